/** The values that a DQX check names: columns, SQL expressions and literals. */
import { plainDigits, readLiteral } from '../../../spec/literals';
import { Place } from '../../../spec/problems';
import type { Scalar } from '../../../spec/rule-types';

import { sparkString } from '../../../sql/spark/quote';
import { expression } from '../../../sql/syntax/expression';
import { readWhole } from '../../../sql/syntax/statement';
import { isMap } from '../../draft/notes';
import type { DraftColumn, Use } from '../draft-column';
import type { Scope } from '../draft-table';
import { NotCarried } from '../not-carried';
import { rewriteValue } from '../sql-rewrite';
import { isIsoTime, resultOf } from '../sql-uses';

export interface Operand {
  /** Set if it is just a column. */
  readonly column?: DraftColumn;
  /** Set if it is just a value. */
  readonly literal?: Scalar;
  /** What its own text shows it to be. */
  readonly use?: Use;
  sql(use?: Use): string;
}

/** The `column` of a check: a name, a path into a nested field, or SQL. */
export function subjectOf(text: string, scope: Scope): Operand {
  const name = text.trim();
  if (scope.find(name) || !/[`([+*/]| - |\bcase\b/i.test(name)) return columnOperand(scope.column(name));
  return sqlOperand(name, scope);
}

/** A limit or a value to compare with. DQX reads text as SQL, so a bare word is a column. */
export function valueOf(value: unknown, scope: Scope): Operand {
  // That is how DQX saves a Python Decimal.
  if (isMap(value) && typeof value.__decimal__ === 'string') return valueOf(value.__decimal__, scope);
  if (typeof value !== 'string') return literalOf(value);
  if (plainDigits(value) !== undefined) return { literal: value, use: 'number', sql: () => value };
  return isIsoTime(value) ? literalOf(value) : sqlOperand(value, scope);
}

export function literalOf(value: unknown, use?: 'text'): Operand {
  if (typeof value === 'number') return { literal: value, use: 'number', sql: () => String(value) };
  if (typeof value === 'boolean') return { literal: value, use: 'boolean', sql: () => String(value) };
  if (typeof value !== 'string')
    throw new NotCarried(`${JSON.stringify(value)} is not a value to compare with. Correct it in the source.`);
  const isTime = use === undefined && isIsoTime(value);
  const sql = (wanted?: Use): string => `${isTime && wanted !== 'text' ? 'TIMESTAMP ' : ''}${sparkString(value)}`;
  return { literal: value, use: isTime ? 'time' : 'text', sql };
}

export function plainColumn({ column }: Operand): DraftColumn {
  if (column) return column;
  throw new NotCarried(
    'Its rule takes a column, not an expression. Derive a column with "sql", and write the rule on that.',
  );
}

function columnOperand(column: DraftColumn): Operand {
  return { column, sql: (use) => column.sql(use) };
}

function sqlOperand(sql: string, scope: Scope): Operand {
  const [tree] = readWhole(sql, expression);
  if (tree.node === 'string') return literalOf(tree.text, 'text');
  if (tree.node === 'column') return columnOperand(scope.column(tree.parts.join('.')));
  if (tree.node === 'index' || (tree.node === 'call' && /element_at$|^size$|^array_/.test(tree.name))) {
    throw new NotCarried(
      'It looks into an array or a map, which a spec reads as JSON text. Declare the item as a column, with "from: items[0]".',
    );
  }
  const isWhole = tree.node === 'call' || tree.node === 'cast';
  const text = (use?: Use): string => rewriteValue(sql, scope, use);
  return { use: resultOf(tree), sql: (use) => (isWhole ? text(use) : `(${text(use)})`) };
}

export interface Comparison {
  readonly value: string;
  readonly others: readonly string[];
  /** Set if the rule can say it without SQL: a column, and values of its type. */
  readonly plain?: { readonly column: string; readonly literals: readonly Scalar[] };
}

export function compared(subject: Operand, others: readonly Operand[], { byOrder }: { byOrder: boolean }): Comparison {
  const { column } = subject;
  const evident = [...others, subject].find(({ use }) => use !== undefined)?.use;
  if (evident === undefined && column && others.every((other) => other.column)) {
    const peers = others.flatMap((other) => other.column ?? []);
    const use = peers.map((peer) => column.comparedWith(peer, { byOrder })).find(Boolean);
    return { value: column.comparedSql(use), others: peers.map((peer) => peer.comparedSql(use)) };
  }
  const use = others.some((other) => other.use === 'text') ? 'text' : evident;
  const texts = others.map((other) =>
    use === 'text' && other.literal !== undefined ? sparkString(String(other.literal)) : other.sql(use),
  );
  const comparison = { value: subject.sql(use), others: texts };
  const literals = others.flatMap(({ literal }) =>
    use === 'text' && literal !== undefined ? String(literal) : (literal ?? []),
  );
  if (!column?.suits(use) || literals.length < others.length || (use === 'text' && byOrder)) return comparison;
  const fits = literals.every((literal) => readLiteral(literal, column.type, 'UTC', new Place()) !== undefined);
  return fits ? { ...comparison, plain: { column: column.name, literals } } : comparison;
}

/** Whether two values are equal, within DQX's `abs_tolerance` or `rel_tolerance`. */
export function nearlyEqual(a: string, b: string, absolute: number, relative: number): string {
  const allowances = [
    ...(absolute > 0 ? [String(absolute)] : []),
    ...(relative > 0 ? [`${relative} * greatest(abs(${a}), abs(${b}))`] : []),
  ];
  if (allowances.length === 0) return `${a} = ${b}`;
  return allowances.map((allowance) => `abs(${a} - ${b}) <= ${allowance}`).join(' OR ');
}
