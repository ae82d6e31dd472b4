/** What a piece of Spark SQL takes each of its columns for. */
import { plainDigits } from '../../spec/literals';
import { Cursor } from '../../sql/syntax/cursor';
import { expression } from '../../sql/syntax/expression';
import { tokenize } from '../../sql/syntax/lexer';
import { query } from '../../sql/syntax/query';
import type { Expression } from '../../sql/syntax/tree';
import { CHOOSERS, isArithmetic, isLongProduct, termsOf } from './arithmetic';
import type { Use } from './draft-column';

export type ColumnNode = Extract<Expression, { node: 'column' }>;

export interface ColumnUse {
  readonly column: ColumnNode;
  readonly use?: Use;
  /** The column that it is compared with. */
  readonly peer?: { readonly column: ColumnNode; readonly byOrder: boolean };
}

export interface SqlUses {
  readonly uses: readonly ColumnUse[];
  /** The columns of each comparison in which rounding can tip the scale, such as `net + tax = gross`. */
  readonly calculated: ReadonlySet<Expression>;
  /** The columns of each product that would overflow as a decimal. */
  readonly inLongProducts: ReadonlySet<Expression>;
  /** Each table that it reads, by the names that can stand before a column. */
  readonly tables: readonly { readonly parts: readonly string[]; readonly alias?: string }[];
  /** In lower case: the names of subqueries and of computed values. */
  readonly defined: ReadonlySet<string>;
}

type Signature = readonly [names: string, takes: readonly (Use | undefined)[], gives?: Use];

const SIGNATURES: readonly Signature[] = [
  ['length len char_length character_length instr regexp_count', ['text'], 'number'],
  ['upper lower ucase lcase initcap trim ltrim rtrim btrim substr substring left right lpad rpad', ['text'], 'text'],
  ['replace regexp_replace regexp_extract regexp_substr split_part translate reverse', ['text'], 'text'],
  ['like ilike rlike regexp regexp_like contains startswith endswith', ['text'], 'boolean'],
  ['split', ['text']],
  ['concat concat_ws', [], 'text'],
  ['abs round floor ceil ceiling sqrt sign ln log10 exp sum avg mean median percentile', ['number'], 'number'],
  ['std stddev stddev_pop stddev_samp variance var_pop var_samp', ['number'], 'number'],
  ['pow power mod pmod corr try_divide', ['number', 'number'], 'number'],
  ['isnan', ['number'], 'boolean'],
  ['count size', [], 'number'],
  ['count_if', ['boolean'], 'number'],
  ['year quarter month day dayofmonth dayofweek dayofyear weekday weekofyear hour minute second', ['time'], 'number'],
  ['datediff date_diff months_between', ['time', 'time'], 'number'],
  ['date_add date_sub add_months last_day trunc', ['time'], 'time'],
  ['date_trunc', [undefined, 'time'], 'time'],
  ['date_format', ['time'], 'text'],
  ['now current_date current_timestamp curdate to_date to_timestamp try_to_timestamp date timestamp', [], 'time'],
];

const FUNCTIONS = new Map(SIGNATURES.flatMap(([names, ...rest]) => names.split(' ').map((name) => [name, rest])));
const PARSERS = new Set(['to_date', 'to_timestamp', 'try_to_timestamp', 'unix_timestamp']);
const CAST_GIVES = { integer: 'number', decimal: 'number', double: 'number', date: 'time', timestamp: 'time' } as const;

export const isIsoTime = (text: string): boolean => /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d[\d:.Z+-]*)?$/.test(text);

/** @throws SqlError */
export function usesIn(sql: string, form: 'query' | 'condition' | 'value', wanted?: Use): SqlUses {
  const uses = new Map<ColumnNode, ColumnUse>();
  const tables: SqlUses['tables'][number][] = [];
  const defined = new Set<string>();
  const [calculated, inLongProducts] = [new Set<Expression>(), new Set<Expression>()];

  const compare = (operands: readonly Expression[], byOrder: boolean): void => {
    // In `age > '18'` Spark reads the text as a number.
    const isDigits = (operand: Expression): boolean =>
      operand.node === 'string' && plainDigits(operand.text) !== undefined;
    const isColumn = operands.some(({ node }) => node === 'column');
    const use = byOrder && isColumn && operands.some(isDigits) ? 'number' : operands.map(resultOf).find(Boolean);
    const [left, right] = operands;
    for (const operand of operands) visit(operand, use);
    const terms = operands.flatMap(termsOf);
    if (use === 'number' && terms.length > 1 && operands.some(isArithmetic))
      for (const term of terms) calculated.add(term);
    if (use !== undefined || left?.node !== 'column' || right?.node !== 'column') return;
    uses.set(left, { column: left, peer: { column: right, byOrder } });
    uses.set(right, { column: right, peer: { column: left, byOrder } });
  };
  const visitAll = (parts: readonly unknown[], use?: Use): void => {
    for (const part of parts) visit(part, use);
  };
  const visit = (part: unknown, use?: Use): void => {
    if (typeof part !== 'object' || part === null) return;
    const node = part as Expression;
    if (node.node === 'column') uses.set(node, { column: node, use });
    else if (node.node === 'compare') compare([node.left, node.right], /^[<>]=?$/.test(node.operator));
    else if (node.node === 'in') compare([node.operand, ...node.items], false);
    else if (node.node === 'logical') visitAll(node.operands, 'boolean');
    else if (node.node === 'unary') visit(node.operand, node.operator === 'NOT' ? 'boolean' : 'number');
    else if (node.node === 'is') visit(node.operand, node.test === 'NULL' ? undefined : 'boolean');
    else if (node.node === 'binary') {
      const sides = [node.left, node.right];
      if (isLongProduct(node)) for (const term of termsOf(node)) inLongProducts.add(term);
      if (node.operator === '-' && sides.every((side) => side.node === 'column') && !use) compare(sides, true);
      else if (node.operator === '||') visitAll(sides);
      else if (resultOf(node) !== 'time' && use !== 'time') visitAll(sides, 'number');
      else {
        visit(node.left, 'time');
        visit(node.right, resultOf(node.left) === 'time' && use !== 'time' ? undefined : resultOf(node.right));
      }
    } else if (node.node === 'call') {
      const takes = PARSERS.has(node.name) && node.args.length > 1 ? ['text' as const] : FUNCTIONS.get(node.name)?.[0];
      if (CHOOSERS.has(node.name)) visitAll(node.args, use ?? resultOf(node));
      else for (const [place, argument] of node.args.entries()) visit(argument, takes?.[place]);
      visitAll([node.filter, node.over]);
    } else visitClause(part);
  };
  const visitClause = (clause: Clause): void => {
    const { node, parts, alias, columns, ctes } = clause;
    const aliasName = typeof alias === 'object' ? alias.name : alias;
    if (node === 'table') tables.push({ parts: parts ?? [], alias: aliasName });
    const names = [
      node === 'table' ? undefined : aliasName,
      ...(columns ?? []),
      ...(ctes ?? []).map(({ name }) => name),
    ];
    for (const name of names) if (name !== undefined) defined.add(name.toLowerCase());
    for (const [key, inner] of clause instanceof Map ? clause : Object.entries(clause))
      visit(inner, ['where', 'having', 'on', 'when'].includes(key as string) ? 'boolean' : undefined);
  };

  const cursor = new Cursor(tokenize(sql));
  visit(form === 'query' ? query(cursor) : expression(cursor), form === 'condition' ? 'boolean' : wanted);
  return { uses: [...uses.values()], calculated, inLongProducts, tables, defined };
}

/** Any other part of a query's tree. */
interface Clause {
  readonly node?: string;
  readonly parts?: readonly string[];
  readonly alias?: string | { readonly name: string };
  readonly columns?: readonly string[];
  readonly ctes?: readonly { readonly name: string }[];
}

/** What an expression gives, where its text alone shows that. */
export function resultOf(value: Expression): Use | undefined {
  switch (value.node) {
    case 'number':
      return 'number';
    case 'string':
      return isIsoTime(value.text) ? 'time' : 'text';
    case 'typed':
    case 'interval':
      return 'time';
    case 'boolean':
      return 'boolean';
    case 'unary':
      return value.operator === 'NOT' ? 'boolean' : 'number';
    case 'cast':
      return value.type.kind === 'text' || value.type.kind === 'boolean'
        ? value.type.kind
        : CAST_GIVES[value.type.kind];
    case 'binary':
      if (value.operator === '||') return 'text';
      return [value.left, value.right].some((side) => resultOf(side) === 'time') ? 'time' : 'number';
    case 'call':
      return CHOOSERS.has(value.name) ? value.args.map(resultOf).find(Boolean) : FUNCTIONS.get(value.name)?.[1];
    default:
      return undefined;
  }
}
