import { listed, quoted } from '../common/words';
import { isPlainListItem, parameter } from '../dqdl/print';
import type { Literal, Operand } from '../spec/checks';
import { decimalShape, isNumeric, isWholeNumber } from '../spec/column-type';
import { inZone } from '../spec/literals';
import type { Column } from '../spec/model';
import { columnsUsedBy, sqlInWords } from '../spec/user-sql';
import { COMPARISONS, boundsInWords, limitsOf, nearSql, withinSql } from './bounds';
import { SPARK, portable } from './dialects';
import type { Dialect, DqdlContext, RowKind } from './kind';

const LISTED_VALUES = 10;

/** Glue's value rules fail NULL, which ours pass. */
export function wherePresent(column: Column, context: DqdlContext): string {
  return context.where(`${SPARK.name(column)} IS NOT NULL`);
}

export function valuesInWords(values: readonly Literal[], { type }: Column, conjunction: 'and' | 'or'): string {
  const shown = values.slice(0, LISTED_VALUES).map((value) => (type === 'string' ? quoted(value) : value));
  return listed(
    values.length > LISTED_VALUES ? [...shown, `${values.length - LISTED_VALUES} more`] : shown,
    conjunction,
  );
}

/** DQDL compares as doubles, so its own rules serve only where a double holds both sides exactly. */
function isDqdlNumber(literal: Literal, { type }: Column): boolean {
  const isNarrow = isWholeNumber(type) || (decimalShape(type)?.precision ?? Infinity) <= 15;
  return /^-?\d{1,15}$/.test(literal) && (isNarrow || type === 'double');
}

export const range: RowKind<'range'> = {
  columns: ({ column }) => [column],
  demand: ({ column, bounds }) => [column.name, `be ${boundsInWords(bounds)}`],
  ...portable(({ column, bounds }, dialect) =>
    withinSql(dialect.name(column), bounds, (limit) => dialect.literal(limit, column.type)),
  ),
  dqdl({ column, bounds }, context) {
    const limits = limitsOf(bounds);
    if (!limits.every(({ limit }) => isDqdlNumber(limit, column))) return undefined;
    // Each limit is a rule of its own, as DQDL's `between` leaves out both ends.
    return limits.map(
      ({ operator, limit }) =>
        `ColumnValues ${parameter(column.name)} ${operator} ${limit}${wherePresent(column, context)}`,
    );
  },
};

function operandSql(operand: Operand, own: Column, dialect: Dialect): string {
  if ('sql' in operand) return dialect.expression(operand.sql);
  return 'column' in operand ? dialect.name(operand.column) : dialect.literal(operand.literal, own.type);
}

/** Wide enough that subtracting from it cannot overflow. */
export function widened(value: string, { type }: Column): string {
  const scale = isWholeNumber(type) ? 0 : decimalShape(type)?.scale;
  return scale === undefined
    ? value
    : `CAST(${value} AS DECIMAL(${Math.min(38, Math.max(24 + scale, decimalShape(type)?.precision ?? 0))},${scale}))`;
}

export const compare: RowKind<'compare'> = {
  columns: ({ column, operand }, visible) => [
    column,
    ...('sql' in operand ? columnsUsedBy(operand.sql, visible) : 'column' in operand ? [operand.column] : []),
  ],
  demand({ column, comparison, operand, tolerance }) {
    const other =
      'sql' in operand ? sqlInWords(operand.sql) : 'column' in operand ? operand.column.name : operand.literal;
    if (comparison !== 'equals') return [column.name, `be ${COMPARISONS[comparison].words} ${other}`];
    return [column.name, tolerance ? `be within ${tolerance.text} of ${other}` : `equal ${other}`];
  },
  ...portable(({ column, comparison, operand, tolerance }, dialect) => {
    const [own, other] = [dialect.name(column), operandSql(operand, column, dialect)];
    if (tolerance && isNumeric(column.type)) return nearSql(widened(own, column), other, tolerance, column.type);
    return `${own} ${comparison === 'equals' ? '=' : COMPARISONS[comparison].operator} ${other}`;
  }),
};

export const oneOf: RowKind<'oneOf'> = {
  columns: ({ column }) => [column],
  demand: ({ column, values }) => [column.name, `be ${valuesInWords(values, column, 'or')}`],
  ...portable(
    ({ column, values }, dialect) =>
      `${dialect.name(column)} IN (${values.map((value) => dialect.literal(value, column.type)).join(', ')})`,
  ),
  dqdl({ column, values }, context) {
    const isText = column.type === 'string';
    if (!values.every((value) => (isText ? isPlainListItem(value) : isDqdlNumber(value, column)))) return undefined;
    const items = isText ? values.map(parameter) : values;
    return [`ColumnValues ${parameter(column.name)} in [${items.join(', ')}]${wherePresent(column, context)}`];
  },
};

export const notInFuture: RowKind<'notInFuture'> = {
  columns: ({ column }) => [column],
  demand: ({ column, allowance }) => [column.name, `be no later than now${allowance ? ` plus ${allowance.text}` : ''}`],
  holds({ column, allowance }, context) {
    const limit = Date.parse(context.now) + (allowance?.milliseconds ?? 0);
    // A date is in the future only if it has not yet begun in the spec's zone.
    const latest =
      column.type === 'date'
        ? inZone(limit, context.table.timeZone).toISOString().slice(0, 10)
        : new Date(limit).toISOString().slice(0, -1);
    return `${context.name(column)} <= ${context.literal(latest, column.type)}`;
  },
  dqdl: () => ({ reason: 'It reads the clock of the run.' }),
};
