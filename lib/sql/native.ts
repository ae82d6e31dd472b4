import { quoted } from '../common/words';
import { positionIn, SqlError } from './error';
import { blockCommentLength, matchAt } from './syntax/lexer';
import { CLAUSE_WORDS } from './syntax/query';

type Engine = 'duckdb' | 'spark';

interface Lexeme {
  readonly kind: 'name' | 'other';
  readonly text: string;
  readonly offset: number;
}

const BLANK = /\s+|--[^\r\n]*/y;
const LITERAL = /[eE]'(?:[^'\\]|\\[^]|'')*'|'(?:[^']|'')*'|(\$(?:[A-Za-z_]\w*)?\$)[^]*?\1|\d\w*/y;
const NAME = /"((?:[^"]|"")*)"|[A-Za-z_\P{ASCII}][\w$\P{ASCII}]*/uy;
const SPARK_LITERAL = /[rR]'[^']*'|[rR]"[^"]*"|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|\d\w*/y;
const SPARK_NAME = /`((?:[^`]|``)*)`|\w+/y;
const CLOSERS: Partial<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const LAYERS = ['silver', 'gold'];

function lexemes(text: string, engine: Engine = 'duckdb'): Lexeme[] {
  const [literals, names] = engine === 'spark' ? [SPARK_LITERAL, SPARK_NAME] : [LITERAL, NAME];
  const found: Lexeme[] = [];
  let offset = 0;
  while (offset < text.length) {
    const blank =
      matchAt(BLANK, text, offset)?.[0].length ?? blockCommentLength(text, offset, () => positionIn(text, offset));
    offset += blank;
    if (blank > 0) continue;
    const literal = matchAt(literals, text, offset);
    const name = literal ? null : matchAt(names, text, offset);
    const written = (literal ?? name)?.[0] ?? text.charAt(offset);
    if (written === "'" || written === '"') {
      throw new SqlError('A quote is never closed', positionIn(text, offset), `Close it with ${written}.`);
    }
    found.push({ kind: name ? 'name' : 'other', text: name?.[1]?.replaceAll('""', '"') ?? written, offset });
    offset += written.length;
  }
  return found;
}

function checkOneStatement(text: string, found: readonly Lexeme[]): void {
  const refuse = (cause: string, { offset }: Lexeme, fix: string): SqlError =>
    new SqlError(cause, positionIn(text, offset), fix);
  const open: Lexeme[] = [];
  for (const lexeme of found.filter(({ kind }) => kind === 'other')) {
    if (lexeme.text === ';' && lexeme !== found.at(-1)) {
      throw refuse('There is more than one statement', lexeme, 'Write a single query or expression.');
    }
    if (CLOSERS[lexeme.text] !== undefined) open.push(lexeme);
    if (')]}'.includes(lexeme.text) && CLOSERS[open.pop()?.text ?? ''] !== lexeme.text) {
      throw refuse(`The bracket ${quoted(lexeme.text)} closes nothing`, lexeme, 'Balance the brackets.');
    }
  }
  const unclosed = open.pop();
  if (unclosed) throw refuse(`The bracket ${quoted(unclosed.text)} is never closed`, unclosed, 'Balance the brackets.');
}

/** Whether DuckDB SQL can take columns without naming them: by `*`, `COLUMNS(...)`, a FROM with no SELECT, or a whole row. */
export function takesUnnamedColumns(text: string): boolean {
  const words = lexemes(text).map((lexeme) => lexeme.text.toLowerCase());
  return words.some((word, index) => {
    const [earlier, before = '(', after] = [words[index - 2], words[index - 1], words[index + 1]];
    if (word === '*') return ['select', 'distinct', 'all', ',', '.', '('].includes(before) && earlier !== 'count';
    if (before === '.' && LAYERS.includes(earlier ?? '')) return isTakenWhole(words, index);
    if (word === 'from' && before === ')') return !words.slice(index).includes('select') && words[0] === 'with';
    return (word === 'columns' && after === '(') || (['from', 'pivot', 'unpivot'].includes(word) && before === '(');
  });
}

/** Whether the table at this position has its columns renamed, or its name or alias used as a value. */
function isTakenWhole(words: readonly string[], table: number): boolean {
  const next = words[table + 1] === 'as' ? table + 2 : table + 1;
  const hasAlias = /^\w/.test(words[next] ?? '') && !CLAUSE_WORDS.has(words[next]?.toUpperCase() ?? '');
  const own = hasAlias ? next : table;
  const isValue = (word: string, index: number): boolean =>
    word === words[own] && index !== own && words[index + 1] !== '.' && !['.', 'as'].includes(words[index - 1] ?? '');
  return (hasAlias && words[own + 1] === '(') || words.some(isValue);
}

/** The `silver.x` and `gold.x` tables and all the names in one engine's own SQL, which is scanned but not parsed. */
export function scanNativeSql(text: string, engine?: Engine): { tables: string[][]; names: string[] } {
  const found = lexemes(text, engine);
  if (found.length === 0) throw new SqlError('The SQL is empty', positionIn(text, 0), 'Write a query or expression.');
  checkOneStatement(text, found);
  const tables = new Map<string, string[]>();
  for (const [index, layer] of found.entries()) {
    const [dot, table] = found.slice(index + 1, index + 3);
    if (LAYERS.includes(layer.text.toLowerCase()) && dot?.text === '.' && table?.kind === 'name') {
      tables.set(`${layer.text}.${table.text}`.toLowerCase(), [layer.text, table.text]);
    }
  }
  const names = found.filter(({ kind }) => kind === 'name').map((name) => name.text);
  return { tables: [...tables.values()], names: [...new Set(names)] };
}
