/** Glue's limits on one ruleset. */
export const MAX_RULES = 2000;
export const MAX_RULESET_LENGTH = 65_536;

export function printRuleset(rules: readonly string[]): string {
  return `Rules = [\n${rules.map((rule) => `    ${rule}`).join(',\n')}\n]\n`;
}

/**
 * Text as a DQDL parameter: a column, a pattern or SQL. Glue keeps a parameter as written, escapes included, so the
 * text must hold no double quote or line break.
 */
export function parameter(text: string): string {
  if (/["\r\n]/.test(text)) throw new Error(`DQDL cannot hold this parameter: ${text}`);
  return `"${text}"`;
}

/** Whether Glue reads the text in an `in [...]` list as just that text, and not as a date, a time or a keyword. */
export function isPlainListItem(text: string): boolean {
  return /^\p{L}[\p{L}\p{N} _.,/&+-]*$/u.test(text) && !/^(null|empty|whitespaces_only)$/i.test(text);
}
