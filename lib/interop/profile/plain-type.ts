/** The type of values that need no setting to be read. It is all that `assay dqdl` infers, and where a profile starts. */
import { type ColumnType, parseColumnType } from '../../spec/column-type';

export type PlainType = 'bigint' | 'double' | 'boolean' | 'string';

/** A leading zero or plus, or more digits than the type holds, marks an identifier such as a postcode. */
const SPELLINGS = {
  bigint: String.raw`-?(?:0|[1-9]\d*)`,
  double: String.raw`-?(?:0|[1-9]\d{0,14}|(?:0|[1-9]\d*)?\.\d+(?:[eE][+-]?\d+)?|[1-9][eE][+-]\d+)`,
  /** Alone, `1E5` may be a code. Beside a number with a point it is a number. */
  bareExponent: String.raw`-?[1-9]\d*[eE]\d{1,2}`,
  boolean: '(?i:true|false)',
};

type Spelt = keyof typeof SPELLINGS;

const PARQUET_TYPES: readonly (readonly [RegExp, ColumnType])[] = [
  [/^(?:U?TINYINT|U?SMALLINT|INTEGER)$/, 'int'],
  [/^UINTEGER$/, 'bigint'],
  [/^UBIGINT$/, 'decimal(20,0)'],
  [/^FLOAT$/, 'double'],
  [/^TIMESTAMP/, 'timestamp'],
];

/** An aggregate that gives the `PlainType` of all the texts. */
export function plainTypeSql(text: string): string {
  const is = (...types: Spelt[]): string =>
    `regexp_full_match(${text}, ' *(?:${types.map((type) => SPELLINGS[type]).join('|')}) *')`;
  const allAre = (...types: Spelt[]): string => `bool_and(${is(...types)})`;
  // A cast that fails is slow, so only digits are tried.
  const isBigint = `CASE WHEN ${is('bigint')} THEN TRY_CAST(${text} AS BIGINT) IS NOT NULL WHEN ${text} IS NOT NULL THEN false END`;
  return `CASE WHEN bool_and(${isBigint}) THEN 'bigint'
    WHEN ${allAre('double')} OR (${allAre('double', 'bareExponent')} AND bool_or(contains(${text}, '.'))) THEN 'double'
    WHEN ${allAre('boolean')} THEN 'boolean' ELSE 'string' END`;
}

/** The type that a Parquet file states, from DuckDB's name for it. */
export function statedType(duckdbName: string): ColumnType {
  const known = PARQUET_TYPES.find(([pattern]) => pattern.test(duckdbName))?.[1];
  return known ?? parseColumnType(duckdbName.toLowerCase()) ?? 'string';
}
