/** What `parseJson` takes for an object, as Java's regular expressions and Spark's SQL. */
import { LIMITS } from '../../../intake/limits';
import { sparkString } from '../../../sql/spark/quote';
import { inner, isWholly, jsonSql, WHITE_SPACE } from './text-sql';

/** A pattern doubles with each level. A deeper record is odd. */
const LEVELS = 6;

const SPACE = String.raw`[ \t]*+`;
const CODE = String.raw`u(?i:d[89ab]\p{XDigit}{2}(?-i:\\u)d[c-f]\p{XDigit}{2}|(?!d[89a-f])\p{XDigit}{4})`;
const STRING = String.raw`"(?:[^"\\\x00-\x1f]++|\\(?:["\\/bfnrt]|${CODE}))*+"`;
const SCALAR = String.raw`${STRING}|-?+(?:(?:0|[1-9]\d*+)(?:\.\d++)?+(?:[eE][+-]?+\d++)?+|Infinity)|true|false|null|NaN`;

function valuePattern(levels: number): string {
  if (levels === 0) return `(?>${SCALAR})`;
  const array = String.raw`\[${SPACE}(?:${valuePattern(levels - 1)}${SPACE}(?:,${SPACE}(?!\])|(?=\])))*+\]`;
  return `(?>${SCALAR}|${objectPattern(levels)}|${array})`;
}

function objectPattern(levels: number): string {
  return String.raw`\{${SPACE}(?:${STRING}${SPACE}:${SPACE}${valuePattern(levels - 1)}${SPACE}(?:,${SPACE}(?=")|(?=\})))*+\}`;
}

/** For text that is known to be valid, the brackets are all that need following. */
const KNOWN_STRING = String.raw`"(?:[^"\\]++|\\.)*+"`;
const KNOWN_CONTAINER = Array.from({ length: LEVELS }).reduce<string>(
  (deeper) => String.raw`[\[{](?:[^"\[\]{}]++|${KNOWN_STRING}|${deeper})*+[\]}]`,
  '(?!)',
);
const KNOWN_VALUE = String.raw`${KNOWN_STRING}|${KNOWN_CONTAINER}|[^ \t,\]}]++`;
const MEMBER = String.raw`\G${SPACE}[{,]${SPACE}(${KNOWN_STRING})${SPACE}:${SPACE}(${KNOWN_VALUE})`;
const ITEM = String.raw`\G[\[,]${SPACE}(${KNOWN_VALUE})${SPACE}`;

/** Each value but the first takes two characters, so a line of this length is within every limit. */
const IS_SHORT = `octet_length(text) < ${2 * LIMITS.jsonValues}`;

export const IS_OBJECT = `(${IS_SHORT} AND ${isWholly('text', SPACE + objectPattern(LEVELS) + SPACE)})`;
export const IS_EMPTY = `(${isWholly('text', `[${WHITE_SPACE}]*+(?:\`\`\`\\w*+[${WHITE_SPACE}]*+)?+`)} AND ${IS_SHORT})`;

/** The keys of a valid object as they are written, with their quotes. */
export function keysSql(object: string): string {
  return `regexp_extract_all(${object}, ${sparkString(MEMBER)}, 1)`;
}

/** Its values as they are written. */
export function valuesSql(object: string): string {
  return `regexp_extract_all(${object}, ${sparkString(MEMBER)}, 2)`;
}

export function itemsSql(array: string): string {
  return `regexp_extract_all(${array}, ${sparkString(ITEM)}, 1)`;
}

export function isString(value: string): string {
  return `startswith(${value}, '"')`;
}

/** The text that a JSON string stands for. */
export function decodedSql(string: string): string {
  return `if(${hasEscape(string)}, from_json(concat('[', ${string}, ']'), 'ARRAY<STRING>')[0], ${inner(string)})`;
}

/** A value as `_extra` has it, where a string has no more escapes than it needs. */
export function keptSql(value: string): string {
  return `if(${isString(value)} AND ${hasEscape(value)}, ${jsonSql(decodedSql(value))}, ${value})`;
}

function hasEscape(string: string): string {
  return `contains(${string}, ${sparkString('\\')})`;
}
