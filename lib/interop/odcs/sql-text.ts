/** A contract's SQL, with the names and the quoting of a spec's. */
import { sameName } from '../../spec/names';
import { BATCH_TABLE } from '../../spec/rule-reading';
import { qualifiedName } from '../../spec/user-sql';
import { sparkName, sparkString } from '../../sql/spark/quote';
import { NotCarried } from '../import/not-carried';
import { type KnownTable, type Setting, called } from './tables';

const PLACEHOLDER = String.raw`\$?\{\w+\}`;
const BARE = String.raw`${PLACEHOLDER}|[\p{L}_][\p{L}\p{N}_]*|\x60[^\x60]+\x60`;
const SYNTAX = {
  ansi: { name: `${BARE}|"(?:[^"]|"")+"`, text: "'(?:[^']|'')*'" },
  snowflake: { name: `${BARE}|"(?:[^"]|"")+"`, text: String.raw`'(?:[^'\\]|''|\\[^])*'` },
  spark: { name: BARE, text: String.raw`[rR]'[^']*'|'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"` },
};
const ENDS_TABLE_LIST = /^(select|where|on|using|group|having|order|limit|union|intersect|except|window|\))$/i;
const RESERVED =
  /^(all|and|any|as|asc|both|case|cast|check|column|create|cross|current_\w+|default|desc|distinct|else|end|except|false|for|from|full|group|having|in|inner|intersect|interval|into|is|join|left|like|limit|not|null|offset|on|or|order|outer|right|select|some|table|then|to|true|union|unique|user|using|when|where|window|with)$/i;

/** A column's name in SQL that other tools read too: in backticks where a common dialect reserves it. */
export function portableName(name: string): string {
  return RESERVED.test(name) ? sparkName(name) : name;
}

interface Piece {
  readonly text: string;
  /** The parts of a dotted name, as written. */
  readonly parts?: readonly string[];
  /** Whether a table can stand here. */
  readonly isTablePlace: boolean;
  readonly before: string;
}

function piecesOf(sql: string, dialect: Setting['dialect']): Piece[] {
  const { name, text: string } = SYNTAX[dialect];
  const pattern = String.raw`(\s+|--.*|/\*[^]*?\*/)|${string}|\d\w*|((?:${name})(?:\.(?:${name}))*)|[^]`;
  let [before, inTableList] = ['', false];
  return [...sql.matchAll(new RegExp(pattern, 'gu'))].map(([text, blank, dotted]) => {
    if (blank !== undefined) return { text: /^\s/.test(blank) ? blank : ' ', isTablePlace: false, before };
    const isTablePlace = /^(from|join)$/i.test(before) || (inTableList && before === ',');
    const piece = { text, parts: dotted?.match(new RegExp(name, 'gu')) ?? undefined, isTablePlace, before };
    inTableList = /^from$/i.test(text) || (inTableList && !ENDS_TABLE_LIST.test(text));
    before = text;
    return piece;
  });
}

/** A query in which the rule's own object is `batch`, and every other name is that of the spec. */
export function specSql(sql: string, setting: Setting): string {
  const pieces = piecesOf(sql, setting.dialect);
  const tableOf = ({ parts = [], isTablePlace }: Piece): KnownTable | undefined =>
    isTablePlace ? tableCalled(parts.map((part) => plain(part, setting)).join('.'), setting.tables) : undefined;
  const words = pieces.filter(({ text }) => text.trim() !== '' && !/^as$/i.test(text));
  const aliases = new Map<string, KnownTable>();
  words.forEach((word, position) => {
    const [table, next] = [tableOf(word), words[position + 1]];
    if (table && next?.parts) aliases.set(plain(next.text, setting).toLowerCase(), table);
  });
  const inScope = [...new Set([setting.table, ...words.flatMap((word) => tableOf(word) ?? [])])];
  const rewritten = pieces.map((piece, position) => {
    const [{ text, parts, before }, table] = [piece, tableOf(piece)];
    if (table) return table === setting.table ? BATCH_TABLE : qualifiedName(table);
    if (!parts) return /^['"]./s.test(text) ? stringIn(text, setting) : text;
    const next = pieces.slice(position + 1, position + 3).find((each) => each.text.trim() !== '')?.text ?? '';
    const isNoColumn = /^\w+$/.test(text) && (RESERVED.test(text) || /^[(']/.test(next) || /^as$/i.test(before));
    return isNoColumn ? text : columnIn(parts, inScope, aliases, setting);
  });
  return rewritten.join('').trim().replace(/\s*;$/, '');
}

/** The query and the contract may each put a database and a schema before the name. */
function tableCalled(name: string, tables: readonly KnownTable[]): KnownTable | undefined {
  const [long, short] = [`.${name.toLowerCase()}`, name.replace(/^.*\./, '')];
  const isEndOf = (alias: string): boolean => `.${alias.toLowerCase()}`.endsWith(long);
  const endsWith = (alias: string): boolean => long.endsWith(`.${alias.toLowerCase()}`);
  const alike = tables.filter(({ aliases }) => aliases.some((alias) => isEndOf(alias) || endsWith(alias)));
  return called(tables, name) ?? (alike.length === 1 ? alike[0] : called(tables, short));
}

function plain(part: string, { table, column }: Setting): string {
  const name = /^["`]/.test(part) ? part.slice(1, -1).replaceAll('""', '"') : part;
  if (/^\$?\{(object|table|model)\}$/.test(name)) return table.aliases[0] ?? '';
  if (!/^\$?\{(property|column|field)\}$/.test(name)) return name;
  if (!column) throw new NotCarried(`The query has ${name}, but stands under no property. Write the column's name.`);
  return column.aliases[0] ?? '';
}

function stringIn(text: string, { dialect }: Setting): string {
  if (dialect === 'snowflake')
    return `'${text.slice(1, -1).replace(/\\[^]|''/g, (item) => (item === "''" ? "\\'" : item))}'`;
  return dialect === 'ansi' ? sparkString(text.slice(1, -1).replaceAll("''", "'")) : text;
}

function columnIn(
  parts: readonly string[],
  inScope: readonly KnownTable[],
  aliases: ReadonlyMap<string, KnownTable>,
  setting: Setting,
): string {
  const names = parts.map((part) => plain(part, setting));
  const [first = '', ...rest] = names;
  const asWritten = (name: string, n = 0): string =>
    /^\w+$/.test(parts[n] ?? '') || (/^[a-z]\w*$/i.test(name) && !RESERVED.test(name)) ? name : sparkName(name);
  const [aliased, named] = [aliases.get(first.toLowerCase()), tableCalled(first, inScope)];
  const owner = rest.length > 0 ? (aliased ?? named) : undefined;
  const path = (owner ? rest : names).join('.');
  const column = called(owner ? owner.columns : inScope.flatMap(({ columns }) => columns), path);
  if (!column) return names.map(asWritten).join('.');
  const name = sameName(column.name, path) ? portableName(path) : portableName(column.name);
  if (!owner) return name;
  return `${aliased ? asWritten(first) : owner === setting.table ? BATCH_TABLE : owner.name}.${name}`;
}

/** SQL over one table, without that table's name before its columns. */
export function unqualified(sql: string, table: string): string {
  const pieces = piecesOf(sql, 'spark').map(({ text, parts = [] }) =>
    parts.length > 1 && sameName(parts[0] ?? '', table) ? parts.slice(1).join('.') : text,
  );
  return pieces.join('');
}

/** A spec's query over `batch`, as a query over the contract's object. */
export function contractSql(sql: string): string {
  const pieces = piecesOf(sql, 'spark').map(({ text, parts = [], isTablePlace }) =>
    sameName(parts[0] ?? '', BATCH_TABLE) && (isTablePlace || parts.length > 1)
      ? ['{object}', ...parts.slice(1)].join('.')
      : text,
  );
  return pieces.join('').trim();
}
