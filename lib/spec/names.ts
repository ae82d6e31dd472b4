import { quoted } from '../common/words';
import type { Place } from './problems';

interface NameRule {
  readonly pattern: RegExp;
  readonly expectation: string;
}

const SQL_NAME = 'starts with a letter and has only letters, digits and "_"';

const NAME_RULES = {
  lakehouse: {
    pattern: /^[A-Za-z][\w-]{0,63}$/,
    expectation: 'starts with a letter and has only letters, digits, "_" and "-", at most 64',
  },
  table: { pattern: /^[A-Za-z]\w{0,99}$/, expectation: `${SQL_NAME}, at most 100` },
  column: { pattern: /^[A-Za-z]\w{0,127}$/, expectation: `${SQL_NAME}, at most 128` },
  // Implicit rules have a dot, so they can never clash with a user's.
  rule: { pattern: /^[^.\p{Cc}]{1,128}$/u, expectation: 'has 1 to 128 characters, with no "." and no line break' },
} satisfies Record<string, NameRule>;

export function checkName(kind: keyof typeof NAME_RULES, name: string, place: Place): void {
  const { pattern, expectation } = NAME_RULES[kind];
  if (pattern.test(name)) return;
  const safe = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/\W+/g, '_')
    .replace(/^[^A-Za-z]+|_+$/g, '');
  const example = pattern.test(safe) ? `, such as "${safe}"` : '';
  const mapping = kind === 'column' ? `, and give the file's name for it as from: ${quoted(name)}` : '';
  place.report(name, `A ${kind} name ${expectation}.`, `Choose another name${example}${mapping}.`);
}

/** Checks the keys of a map. SQL and the Glue catalog ignore case, so names must differ by more than that. */
export function checkNames(kind: 'table' | 'column', names: readonly string[], place: Place): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    checkName(kind, name, place.at(name));
    const twin = seen.get(name.toLowerCase());
    if (twin !== undefined) {
      place.at(name).report(name, `SQL cannot tell this ${kind} from ${quoted(twin)}.`, 'Rename one of them.');
    }
    seen.set(name.toLowerCase(), name);
  }
}

export function sameName(a: string, b: string): boolean {
  return a.toLowerCase() === b.toLowerCase();
}
