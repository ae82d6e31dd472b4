import { quoted } from '../../common/words';
import { SqlError, unsupported } from '../error';
import { stringLiteral } from '../quote';
import { groupCount, javaRegexForRe2, looksBack, matchesEmpty, regexProblem } from '../regex';
import { type Call, contextual, type Family, type Form, type Parameter } from './define';
import { lower } from './text';

/** The second argument, which must be a literal so that it can be checked and rewritten. */
function regex(call: Call, use: 'test' | 'capture'): string {
  const pattern = call.text(1);
  const problem = regexProblem(pattern);
  if (problem) throw new SqlError(problem.message, call.at(1), problem.fix);
  return stringLiteral(javaRegexForRe2(pattern, use));
}

/** For finding every match. Java and RE2 differ on an empty match that directly follows another match. */
function repeatedRegex(call: Call): string {
  const sql = regex(call, 'capture');
  if (!matchesEmpty(call.text(1))) return sql;
  throw unsupported(`${call.node.name} with a pattern that can match nothing`, call.at(1), 'Use + in place of *.');
}

function group(call: Call): number {
  const groups = groupCount(call.text(1));
  if (call.args.length > 2) return call.integer(2, 0, Math.min(groups, 9));
  if (groups > 0) return 1;
  throw new SqlError(
    'The pattern has no group to extract',
    call.at(1),
    'Add a third argument, 0, for the whole match.',
  );
}

/** Java's `$1` and `\$` as RE2 writes them. */
function replacement(call: Call): string {
  const groups = groupCount(call.text(1));
  const rewritten = call.text(2).replace(/\\([^])?|\$(\d)?/g, (whole, escaped?: string, digit?: string) => {
    if (escaped !== undefined) return escaped === '\\' ? '\\\\' : escaped;
    if (digit !== undefined && Number(digit) <= groups && groups < 10) return `\\${digit}`;
    const fix = String.raw`Write $1 to $9 for a group of the pattern, and \\$ for a dollar sign.`;
    throw new SqlError(`The replacement has a stray ${quoted(whole)}`, call.at(2), fix);
  });
  return stringLiteral(rewritten);
}

function replaceAll(call: Call, text: string): string {
  const emptyMatchesAgree = call.text(2) === '' || /^(?:\^[^|]*|\$)$/.test(call.text(1));
  const pattern = emptyMatchesAgree ? regex(call, 'capture') : repeatedRegex(call);
  return `regexp_replace(${text}, ${pattern}, ${replacement(call)}, 'g')`;
}

/** DuckDB searches each remainder afresh, so it would see the start of the text after every separator. */
function split(call: Call, text: string): string {
  const pattern = repeatedRegex(call);
  if (!looksBack(call.text(1))) return `string_split_regex(${text}, ${pattern})`;
  throw unsupported('split with ^, \\A, \\b or \\B', call.at(1), 'Match only the separator.');
}

function escapeCharacter(call: Call): string {
  const escape = call.args.length > 2 ? call.text(2) : '\\';
  if (!/^[!-~]$/.test(escape) || /[a-z]/i.test(escape)) {
    throw new SqlError('ESCAPE takes one punctuation mark', call.at(2), "Write, for example, ESCAPE '!'.");
  }
  const characters = Array.from(call.arg(1).literal ?? '');
  for (let index = 0; index < characters.length; index++) {
    if (characters[index] === escape && !['%', '_', escape].includes(characters[++index] ?? '')) {
      const fix = String.raw`It may stand only before %, _ or itself. One backslash is matched by '\\\\'.`;
      throw new SqlError(`The LIKE pattern has a stray ${escape}`, call.at(1), fix);
    }
  }
  return stringLiteral(escape);
}

/** The forms with and without a third, literal argument. */
function withOption(form: (parameters: Parameter[]) => Form): Form[] {
  return [form(['text', 'text']), form(['text', 'text', 'any'])];
}

function like(fold: (text: string) => string): Form[] {
  return withOption((parameters) =>
    contextual(parameters, 'boolean', (call, text, pattern) => {
      return `(${fold(text)} LIKE ${fold(pattern)} ESCAPE ${escapeCharacter(call)})`;
    }),
  );
}

export const PATTERNS: Family = {
  like: like((text) => text),
  ilike: like(lower),
  'rlike regexp regexp_like': contextual(['text', 'any'], 'boolean', (call, text) => {
    return `regexp_matches(${text}, ${regex(call, 'test')})`;
  }),
  regexp_extract: withOption((parameters) =>
    contextual(
      parameters,
      'text',
      (call, text) => `regexp_extract(${text}, ${regex(call, 'capture')}, ${group(call)})`,
    ),
  ),
  regexp_extract_all: withOption((parameters) =>
    contextual(parameters, 'array', (call, text) => {
      const matches = `regexp_extract_all(${text}, ${repeatedRegex(call)}, ${group(call)})`;
      return `list_transform(${matches}, lambda found: coalesce(found, ''))`;
    }),
  ),
  regexp_substr: contextual(['text', 'any'], 'text', (call, text) => {
    return `nullif(regexp_extract(${text}, ${regex(call, 'capture')}), '')`;
  }),
  regexp_count: contextual(['text', 'any'], 'int', (call, text) => {
    return `len(regexp_extract_all(${text}, ${repeatedRegex(call)}))`;
  }),
  regexp_replace: contextual(['text', 'any', 'any'], 'text', replaceAll),
  split: contextual(['text', 'any'], 'array', split),
};
