import { printable } from '../common/words';
import { parameter } from '../dqdl/print';
import type { TextFormat } from '../spec/row-check-types';
import { perEngine } from '../sql/per-engine';
import { verbatim } from '../sql/quote';
import { boundsInWords, limitsOf, withinSql } from './bounds';
import { SPARK, portable } from './dialects';
import type { RowKind } from './kind';
import { valuesInWords, wherePresent } from './value-checks';

export const matches: RowKind<'matches'> = {
  columns: ({ column }) => [column],
  demand: ({ column, pattern }) => [column.name, `match ${printable(pattern)}`],
  ...portable(({ column, pattern }, dialect) => dialect.fullMatch(dialect.name(column), pattern)),
  // Glue's `matches` fails empty text whatever the pattern. It wraps it in a bare ^ and $, which need the group and \z.
  dqdl: ({ column, pattern }, context) =>
    /["\p{Cc}]/u.test(pattern) || mayMatchEmpty(pattern)
      ? undefined
      : [
          `ColumnValues ${parameter(column.name)} matches ${parameter(`(?:${pattern})\\z`)}${wherePresent(column, context)}`,
        ],
};

function mayMatchEmpty(pattern: string): boolean {
  try {
    return new RegExp(`^(?:${pattern})$`, 'u').test('');
  } catch {
    // Java's syntax goes beyond JavaScript's.
    return true;
  }
}

export const length: RowKind<'length'> = {
  columns: ({ column }) => [column],
  demand: ({ column, bounds }) => [column.name, `have ${boundsInWords(bounds)} characters`],
  ...portable(({ column, bounds }, dialect) => withinSql(`length(${dialect.name(column)})`, bounds, String)),
  dqdl: ({ column, bounds }, context) =>
    limitsOf(bounds).map(
      ({ operator, limit }) =>
        `ColumnLength ${parameter(column.name)} ${operator} ${limit}${wherePresent(column, context)}`,
    ),
};

const SPACES = String.raw`[\s\p{Z}]*`;

export const notBlank: RowKind<'notBlank'> = {
  columns: ({ column }) => [column],
  demand: ({ column, placeholders }) => [
    column.name,
    `be other than blank${placeholders.length > 0 ? ` or ${valuesInWords(placeholders, column, 'or')}` : ''}`,
  ],
  ...portable(({ column, placeholders }, dialect) => {
    const words = placeholders.map((text) => verbatim(text.trim().toLowerCase()));
    const pattern = words.length > 0 ? `${SPACES}(?:${words.join('|')})?${SPACES}` : SPACES;
    return `NOT (${dialect.fullMatch(`lower(${dialect.name(column)})`, pattern)})`;
  }),
};

const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const IPV4 = String.raw`${OCTET}(?:\.${OCTET}){3}`;
const HEX = '[0-9a-fA-F]';
const GROUP = `${HEX}{1,4}`;
const LAST_TWO = `(?:${GROUP}:${GROUP}|${IPV4})`;

/** Eight groups, or `::` in place of at least one, with each split of the rest before and after it. */
const IPV6 = [
  `(?:${GROUP}:){6}${LAST_TWO}`,
  ...[7, 6, 5, 4, 3, 2, 1, 0].map((after) => {
    const before = after === 7 ? '' : `(?:(?:${GROUP}:){0,${6 - after}}${GROUP})?`;
    return `${before}::${after === 0 ? '' : after === 1 ? GROUP : `(?:${GROUP}:){${after - 2}}${LAST_TWO}`}`;
  }),
].join('|');

const LABEL = String.raw`[\p{L}\p{N}](?:[\p{L}\p{M}\p{N}-]*[\p{L}\p{M}\p{N}])?`;
const ATOM = String.raw`[\p{L}\p{M}\p{N}!#$%&'*+/=?^_\x60{|}~-]+`;
const VISIBLE = String.raw`[^\s\p{Z}\p{Cc}<>]`;

const FORMATS: Readonly<Record<TextFormat, readonly [words: string, pattern?: string]>> = {
  email: [
    'an e-mail address',
    String.raw`${ATOM}(?:\.${ATOM})*@(?:${LABEL}\.)+\p{L}[\p{L}\p{M}\p{N}-]*[\p{L}\p{M}\p{N}]`,
  ],
  url: [
    'a URL',
    String.raw`[A-Za-z][A-Za-z0-9+.-]*://(?:[^\s/?#@]+@)?(?:${LABEL}(?:\.${LABEL})*\.?|\[(?:${IPV6})\])(?::\d{1,5})?(?:[/?#]${VISIBLE}*)?`,
  ],
  ip: ['an IP address', `${IPV4}|${IPV6}`],
  ipv4: ['an IPv4 address', IPV4],
  ipv6: ['an IPv6 address', IPV6],
  uuid: ['a UUID', `${HEX}{8}(?:-${HEX}{4}){3}-${HEX}{12}`],
  json: ['valid JSON'],
};

/** The regular expression that a whole text of this format matches. */
export function formatPattern(format: Exclude<TextFormat, 'json'>): string {
  return FORMATS[format][1] ?? '';
}

export const format: RowKind<'format'> = {
  columns: ({ column }) => [column],
  demand: (check) => [check.column.name, `be ${FORMATS[check.format][0]}`],
  holds(check, context) {
    const [text, pattern] = [context.name(check.column), FORMATS[check.format][1]];
    if (pattern !== undefined) return context.fullMatch(text, pattern);
    // DuckDB also takes trailing commas, NaN and Infinity, which are looked for outside the strings.
    const bare = String.raw`regexp_replace(${text}, '"(?:[^"\\]|\\.)*"', '""', 'g')`;
    const duckdb = String.raw`json_valid(${text}) AND NOT regexp_matches(${bare}, '(?i),\s*[\]}]|nan|inf')`;
    return perEngine(duckdb, { sql: `assay_is_json(${SPARK.name(check.column)})` });
  },
  spark: (check, dialect) => dialect.fullMatch(dialect.name(check.column), FORMATS[check.format][1] ?? ''),
  dqdl: (check) =>
    check.format === 'json' ? { reason: "Spark's JSON parser takes text that is not JSON." } : undefined,
};
