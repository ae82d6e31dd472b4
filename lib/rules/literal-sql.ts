import { type ColumnType, isTemporal } from '../spec/column-type';
import type { Column, Literal } from '../spec/model';
import { stringLiteral } from '../sql/quote';

export function duckdbLiteral(literal: Literal, type: ColumnType): string {
  if (type === 'string') return stringLiteral(literal);
  if (type === 'double') return `CAST('${literal}' AS DOUBLE)`;
  return isTemporal(type) ? `${type.toUpperCase()} '${literal}'` : literal;
}

/** A Spark SQL literal with no double quote or line break, so that DQDL can hold it. */
export function sparkLiteral(literal: Literal, type: ColumnType): string {
  if (type === 'timestamp') return `TIMESTAMP '${literal}Z'`;
  if (type !== 'string') return duckdbLiteral(literal, type);
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `'${literal.replace(/['"\\$\p{Cc}]/gu, escape)}'`;
}

export function sparkName({ name }: Column): string {
  return `\`${name}\``;
}
