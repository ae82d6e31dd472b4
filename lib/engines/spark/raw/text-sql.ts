/** Pieces of Spark's SQL and of Java's regular expressions that the readers of raw files share. */
import { sparkString } from '../../../sql/spark/quote';

/** What JavaScript's `trim` removes, as the inside of a character class. */
export const WHITE_SPACE = String.raw`\s\xa0\x{1680}\x{2000}-\x{200a}\x{2028}\x{2029}\x{202f}\x{205f}\x{3000}\x{feff}`;

/** A pattern for exactly this text, which also holds within a character class. */
export function literal(text: string): string {
  return text.replace(/[^a-z\d]/giu, (character) => `\\x{${(character.codePointAt(0) ?? 0).toString(16)}}`);
}

/** Whether the pattern matches at the start of the text. */
export function startsLike(text: string, pattern: string): string {
  const anchored = String.raw`\A(?:${pattern})`;
  // Spark takes quadratic time over the backslashes of an ordinary literal, and a wide header's pattern is long.
  return `(${text} RLIKE r'${anchored.replaceAll("'", literal("'"))}')`;
}

export function isWholly(text: string, pattern: string): string {
  return startsLike(text, String.raw`(?:${pattern})\z`);
}

/** Spark keeps a text's bytes as they are until a function of Java's sees them, which replaces the bad ones. */
export function isNotUtf8(text: string): string {
  return `${text} != regexp_replace(${text}, ${sparkString(String.raw`\A\z`)}, '')`;
}

/** The text without its first and last character. */
export function inner(text: string): string {
  return `substring(${text}, 2, length(${text}) - 2)`;
}

/** A text as a JSON string. NULL stays NULL. */
export function jsonSql(text: string): string {
  const escaped = `regexp_extract(to_json(array(${text})), ${sparkString(String.raw`(?s)\[(.*)\]`)})`;
  const needsEscapes = `${text} RLIKE ${sparkString(String.raw`["\\\x00-\x1f]`)}`;
  return `if(${needsEscapes}, ${escaped}, concat('"', ${text}, '"'))`;
}

/** A JSON object of the members that are not NULL, or NULL if there are none. Each is SQL for a text or an array. */
export function objectSql(members: readonly string[]): string {
  if (members.length === 0) return 'NULL';
  return `concat('{', nullif(concat_ws(',', ${members.join(', ')}), ''), '}')`;
}

export function memberSql(name: string, text: string): string {
  return `concat(${sparkString(`${JSON.stringify(name)}:`)}, ${jsonSql(text)})`;
}

/** The number that a list has for each row's `split`. */
export function bySplit(numbers: readonly (number | undefined)[]): string {
  // One text is far quicker to parse than thousands of literals.
  return `CAST(split('${numbers.join()}', ',') AS ARRAY<BIGINT>)[split]`;
}
