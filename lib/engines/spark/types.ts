import type { Field, StoredType } from '../../spec/column-type';
import { sparkName } from '../../sql/spark/quote';

/** The spec's names for types are Spark's own. */
export function sparkType(type: StoredType): string {
  return type.toUpperCase();
}

export function schemaOf(fields: readonly Field[]): string {
  return fields.map(({ name, type }) => `${sparkName(name)} ${sparkType(type)}`).join(', ');
}
