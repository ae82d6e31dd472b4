/** The pieces of DuckDB SQL that casts are made of. */
import { stringLiteral } from '../../sql/quote';

/** A condition and its result. */
export type Arm = readonly [condition: string, result: string];

/** The cleaned text of one type as its value, and as the reason why it has none. */
export interface Reader {
  value(text: string): string;
  /** The first arm whose condition holds gives the complaint, in plain words. */
  complaints(text: string): Arm[];
  /** SQL for a complaint that comes before the arms, or for NULL. */
  explain?(text: string): string;
  /** The complaint when no arm holds. */
  readonly otherwise: string;
}

/** DuckDB evaluates an arm only for the rows that reach it, so a rare spelling costs the common one nothing. */
export function firstOf(arms: readonly Arm[], otherwise = 'NULL'): string {
  if (arms.length === 0) return otherwise;
  return `CASE ${arms.map(([condition, result]) => `WHEN ${condition} THEN ${result}`).join(' ')} ELSE ${otherwise} END`;
}

export function fits(text: string, pattern: string): string {
  return `regexp_full_match(${text}, ${stringLiteral(pattern)})`;
}

export function replaced(text: string, pattern: string, replacement: string, flags = ''): string {
  return `regexp_replace(${text}, ${stringLiteral(pattern)}, ${stringLiteral(replacement)}, '${flags}')`;
}

/** Evaluates `value` once for a `body` that uses it often. Within a CASE, DuckDB would repeat the work. */
export function binding(name: string, value: string, body: (bound: string) => string): string {
  return `list_transform([${value}], lambda __${name}: ${body(`__${name}`)})[1]`;
}

/** The groups of `pattern` as a struct of texts, all empty when the whole text does not match. */
export function captured(text: string, pattern: string, names: readonly string[]): string {
  return `regexp_extract(${text}, ${stringLiteral(`^(?:${pattern})$`)}, [${names.map(stringLiteral).join(', ')}])`;
}
