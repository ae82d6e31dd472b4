import { quoted } from '../common/words';
import { SqlError } from './error';
import { sparkName, sparkString } from './spark/quote';
import type { Token } from './syntax/lexer';

const UNSAFE = /["\p{Cc}\u2028\u2029]/gu;

function tokenText({ kind, text, at }: Token): string {
  if (kind === 'string') return sparkString(text);
  if (kind !== 'name') return text;
  if (text.search(UNSAFE) >= 0 || text.includes('${')) {
    throw new SqlError(`The name ${quoted(text)} has a double quote, a control character or \${`, at, 'Rename it.');
  }
  return sparkName(text);
}

/** Tokens as Spark SQL on one line, with no comments and no double quote. */
export function sparkText(tokens: readonly Token[]): string {
  return tokens
    .filter(({ kind, text }) => kind !== 'end' && !(kind === 'symbol' && text === ';'))
    .map((token, index, all) => {
      const spaced = index > 0 && (token.spaced || (token.kind === 'string' && all[index - 1]?.kind === 'string'));
      return (spaced ? ' ' : '') + tokenText(token);
    })
    .join('');
}
