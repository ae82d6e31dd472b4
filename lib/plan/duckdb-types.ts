import { stringLiteral } from '../sql/quote';
import type { StoredType } from '../spec/column-type';

const NAMES: Partial<Record<StoredType, string>> = { string: 'VARCHAR', int: 'INTEGER', 'array<string>': 'VARCHAR[]' };

/** DuckDB's name for a type. Within a plan, a timestamp has no zone and is in UTC. */
export function duckdbType(type: StoredType): string {
  return NAMES[type] ?? type.toUpperCase();
}

/** An ISO instant as a timestamp in UTC. */
export function instantLiteral(iso: string): string {
  return `TIMESTAMP ${stringLiteral(new Date(iso).toISOString().replace('Z', ''))}`;
}

export function isNumberType(duckdbName: string): boolean {
  return /^(\w*INT(EGER)?|DOUBLE|FLOAT|DECIMAL\(.*\))$/.test(duckdbName);
}
