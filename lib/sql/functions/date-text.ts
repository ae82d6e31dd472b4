// Spark's datetime patterns, for printing and for parsing.
import { type DatePatternLetter, type DatePatternPart, parseDatePattern } from '../date-pattern';
import { cast } from '../duckdb/value';
import { SqlError, unsupported } from '../error';
import { stringLiteral } from '../quote';
import type { Call } from './define';

/** The strftime code for each run length of a letter. The zone is always UTC. */
const CODES: Record<Exclude<DatePatternLetter, 'S' | 'Q'>, readonly string[]> = {
  y: ['%Y', '%y', '', '%Y'],
  M: ['%-m', '%m', '%b', '%B'],
  d: ['%-d', '%d'],
  D: ['%-j', '', '%j'],
  E: ['%a', '%a', '%a', '%A'],
  H: ['%-H', '%H'],
  h: ['%-I', '%I'],
  m: ['%-M', '%M'],
  s: ['%-S', '%S'],
  a: ['%p'],
  X: ['Z', 'Z', 'Z'],
  x: ['+00', '+0000', '+00:00'],
  Z: ['+0000', '+0000', '+0000'],
};

const OFFSETS = [String.raw`[+-]\d\d(?:\d\d)?`, String.raw`[+-]\d{4}`, String.raw`[+-]\d\d:\d\d`];

/** The pattern in an argument, with any error placed at that argument. */
export function patternArgument(call: Call, index: number): DatePatternPart[] {
  const pattern = call.text(index);
  try {
    return parseDatePattern(pattern);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    throw new SqlError(error.reason, call.at(index), error.fix);
  }
}

export function formatted(timestamp: string, parts: readonly DatePatternPart[]): string {
  const pieces: string[] = [];
  let format = '';
  const flush = (): void => {
    if (format !== '') pieces.push(`strftime(${timestamp}, ${stringLiteral(format)})`);
    format = '';
  };
  for (const part of parts) {
    if ('literal' in part) format += part.literal.replaceAll('%', '%%');
    else if (part.letter === 'Q' || part.letter === 'S') {
      flush();
      const fraction = `left(strftime(${timestamp}, '%f000'), ${part.count})`;
      pieces.push(part.letter === 'S' ? fraction : cast(`quarter(${timestamp})`, 'VARCHAR'));
    } else format += CODES[part.letter][part.count - 1] ?? '';
  }
  flush();
  return pieces.length > 0 ? `(${pieces.join(' || ')})` : `left(${cast(timestamp, 'VARCHAR')}, 0)`;
}

interface Field {
  /** A regular expression with one group. */
  readonly grammar: string;
  readonly code: string;
  readonly prefix?: string;
}

function field(letter: DatePatternLetter, count: number): Field | undefined {
  const digits = count === 1 ? String.raw`(\d\d?)` : String.raw`(\d\d)`;
  switch (letter) {
    case 'y':
      return count === 2 ? { grammar: digits, code: '%Y', prefix: '20' } : { grammar: String.raw`(\d{4})`, code: '%Y' };
    case 'M':
      if (count < 3) return { grammar: digits, code: '%m' };
      return count === 3 ? { grammar: '([a-z]{3})', code: '%b' } : { grammar: '([a-z]{3,9})', code: '%B' };
    case 'd':
    case 'H':
    case 'h':
    case 'm':
    case 's':
      return { grammar: digits, code: CODES[letter][1] ?? '' };
    case 'S':
      return { grammar: String.raw`(\d{1,${Math.min(count, 6)}})\d{0,${Math.max(count - 6, 0)}}`, code: '%f' };
    case 'a':
      return { grammar: '([ap]m)', code: '%p' };
    case 'X':
    case 'x':
      return { grammar: `(${letter === 'X' ? 'Z|' : ''}${OFFSETS[count - 1] ?? ''})`, code: '%z' };
    case 'Z':
      return { grammar: String.raw`([+-]\d{4})`, code: '%z' };
    default:
      return undefined;
  }
}

/**
 * Text as a timestamp, or NULL if it does not follow the pattern in the second argument. strptime alone is too lax, so
 * a regular expression checks the text and hands over only the fields.
 */
export function parsed(text: string, call: Call): string {
  const fields: Field[] = [];
  const grammar = patternArgument(call, 1).map((part) => {
    if ('literal' in part) return part.literal.replace(/[!-/:-@[-`{-~]/g, '\\$&');
    const found = field(part.letter, part.count);
    if (!found || fields.some(({ code }) => code === found.code) || fields.length === 9) {
      const advice = 'Use each of y, M, d, H or h, m, s, S, a and X at most once.';
      throw unsupported(`Parsing with ${part.letter.repeat(part.count)} in this pattern`, call.at(1), advice);
    }
    fields.push(found);
    return found.grammar;
  });
  const has = (code: string): boolean => fields.some((found) => found.code === code);
  if (has('%I') !== has('%p')) {
    throw new SqlError(
      'The pattern has only one of h and a',
      call.at(1),
      'Write HH for 0 to 23, or hh with a for AM and PM.',
    );
  }
  const values = fields.map(({ prefix = '' }, index) => `${prefix}\\${index + 1}`);
  const codes = fields.map(({ code }) => code);
  if (!has('%Y')) {
    values.push('1970');
    codes.push('%Y');
  }
  const whole = stringLiteral(`(?i)^${grammar.join('')}$`);
  const canonical = `regexp_replace(nullif(regexp_extract(${text}, ${whole}), ''), ${whole}, '${values.join('|')}')`;
  const withOffset = has('%z') ? `replace(upper(${canonical}), 'Z', '+00')` : canonical;
  return cast(`try_strptime(${withOffset}, '${codes.join('|')}')`, 'TIMESTAMP');
}
