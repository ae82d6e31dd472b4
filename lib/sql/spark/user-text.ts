/** A user's own Spark SQL runs as it was written, but for the names of tables and the clock. */
import { CLAUSE_WORDS } from '../syntax/query';
import { sparkName } from './quote';

const LEXEME =
  /\s+|--.*|\/\*[^]*?\*\/|r'[^']*'|r"[^"]*"|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`(?:[^`]|``)*`|\w+|[^]/gi;
const ENDS_FROM = /^(?:select|where|group|having|window|order|limit|union|intersect|except|minus)$/;
const TAKE_FROM = ['extract', 'trim', 'substring', 'substr', 'overlay'];

interface Word {
  /** In lower case, and without its backticks. */
  readonly key: string;
  readonly isBare: boolean;
  text: string;
}

/** The SQL for a table of this name, if it is one of the plan's. */
export type FindTable = (name: string) => string | undefined;

export function forPlan(sql: string, findTable: FindTable, now?: string): string {
  const all = (sql.match(LEXEME) ?? []).map((text): Word => {
    const isBare = !text.startsWith('`');
    return { text, isBare, key: (isBare ? text : text.slice(1, -1).replaceAll('``', '`')).toLowerCase() };
  });
  const words = all.filter(({ text }) => !/^(?:\s|--|\/\*)/.test(text));
  replaceTables(words, findTable);
  if (now !== undefined) replaceClock(words, `TIMESTAMP '${new Date(now).toISOString()}'`);
  return all.map(({ text }) => text).join('');
}

function replace(words: readonly Word[], text: string): void {
  for (const [position, word] of words.entries()) word.text = position === 0 ? text : '';
}

function replaceTables(words: readonly Word[], findTable: FindTable): void {
  // For each open bracket, whether its FROM clause is being read.
  const inFrom = [false];
  const callers: string[] = [];
  let expectsTable = false;
  for (const [position, { key, isBare }] of words.entries()) {
    let end = position + 1;
    while (words[end]?.key === '.' && words[end + 1]) end += 2;
    const name = words.slice(position, end);
    const table = expectsTable ? findTable(name.map((word) => word.key).join('')) : undefined;
    if (table !== undefined) {
      replace(name, hasAlias(words[end]) ? table : `${table} AS ${sparkName(name.at(-1)?.key ?? '')}`);
    } else if (!expectsTable && name.length === 5 && findTable(`${key}.${name[2]?.key ?? ''}`) !== undefined) {
      // A column of silver.orders is one of orders now.
      replace(name.slice(0, 2), '');
    }
    const [earlier, before] = [words[position - 2]?.key, words[position - 1]?.key];
    const isOperator = key === 'from' && before === 'distinct' && earlier !== 'select';
    const isArgument = key === 'from' && TAKE_FROM.includes(callers.at(-1) ?? '');
    const word = isBare && before !== '.' && !isOperator && !isArgument ? key : '';
    if (word === '(') callers.push(before ?? '');
    else if (word === ')') callers.pop();
    if (word === '(') inFrom.push(expectsTable);
    else if (word === ')') inFrom.pop();
    else if (word === 'from' || ENDS_FROM.test(word)) inFrom[inFrom.length - 1] = word === 'from';
    expectsTable = ['from', 'join', ',', '('].includes(word) && inFrom.at(-1) === true;
  }
}

function hasAlias(next: Word | undefined): boolean {
  return next !== undefined && (!next.isBare || (/^\w/.test(next.key) && !CLAUSE_WORDS.has(next.key.toUpperCase())));
}

function replaceClock(words: readonly Word[], instant: string): void {
  const clocks = new Map([
    ['now', instant],
    ['current_timestamp', instant],
    ['current_date', `CAST(${instant} AS DATE)`],
    ['curdate', `CAST(${instant} AS DATE)`],
    ['unix_timestamp', `unix_seconds(${instant})`],
  ]);
  for (const [position, { key, isBare }] of words.entries()) {
    const clock = isBare && !['.', 'as'].includes(words[position - 1]?.key ?? '') ? clocks.get(key) : undefined;
    const isCalled = words[position + 1]?.key === '(' && words[position + 2]?.key === ')';
    if (clock !== undefined && (isCalled || key.startsWith('current_')))
      replace(words.slice(position, position + (isCalled ? 3 : 1)), clock);
  }
}
