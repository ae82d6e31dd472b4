import { type ColumnType, parseColumnType } from '../../spec/column-type';

const OTHER_NAMES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^(?:integer|smallint|tinyint|short|byte)$/, 'int'],
  [/^(?:long|hugeint|ubigint)$/, 'bigint'],
  [/^(?:float|real)$/, 'double'],
  [/^(?:var)?char/, 'string'],
  [/^timestamp/, 'timestamp'],
  [/^decimal$/, 'decimal(10,0)'],
];

/** The type of a column that holds a type of Spark or DuckDB. A nested type has none. */
export function sparkColumnType(name: string): ColumnType | undefined {
  const plain = name
    .trim()
    .toLowerCase()
    .replace(/^(?:numeric|dec)\b/, 'decimal')
    .replace(/^decimal\((\d+)\)$/, 'decimal($1,0)');
  return plain.endsWith(']')
    ? undefined
    : (parseColumnType(plain) ?? OTHER_NAMES.find(([pattern]) => pattern.test(plain))?.[1]);
}
