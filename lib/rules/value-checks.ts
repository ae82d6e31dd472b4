import { listed, printable, quoted } from '../common/words';
import { isPlainListItem, parameter } from '../dqdl/print';
import { isWholeNumber } from '../spec/column-type';
import type { Column, Literal } from '../spec/model';
import { identifier, stringLiteral } from '../sql/quote';
import { boundsInWords, limitsOf, outsideSql } from './bounds';
import type { DqdlContext, RowKind } from './kind';
import { duckdbLiteral, sparkLiteral, sparkName } from './literal-sql';

const LISTED_VALUES = 10;

/** Glue's value rules fail NULL, which ours pass. */
function wherePresent(column: Column, context: DqdlContext): string {
  return context.where(`${sparkName(column)} IS NOT NULL`);
}

/** DQDL's numbers are doubles, so only those that a double holds exactly can be stated as DQDL's own. */
function isDqdlNumber(literal: Literal, { type }: Column): boolean {
  return type === 'double' || ((isWholeNumber(type) || type.startsWith('decimal')) && /^-?\d{1,15}$/.test(literal));
}

export const range: RowKind<'range'> = {
  columns: ({ column }) => [column],
  expectation: ({ column, bounds }) => `${column.name} must be ${boundsInWords(bounds)}`,
  failure: ({ column, bounds }) =>
    outsideSql(identifier(column.name), bounds, (limit) => duckdbLiteral(limit, column.type)),
  dqdl({ column, bounds }, context) {
    const limits = limitsOf(bounds);
    if (!limits.every(({ limit }) => isDqdlNumber(limit, column))) {
      return [context.noRowWhere(outsideSql(sparkName(column), bounds, (limit) => sparkLiteral(limit, column.type)))];
    }
    // Each limit is a rule of its own, as DQDL's `between` leaves out both ends.
    return limits.map(
      ({ operator, limit }) =>
        `ColumnValues ${parameter(column.name)} ${operator} ${limit}${wherePresent(column, context)}`,
    );
  },
};

export const oneOf: RowKind<'oneOf'> = {
  columns: ({ column }) => [column],
  expectation({ column, values }) {
    const shown = values.slice(0, LISTED_VALUES).map((value) => (column.type === 'string' ? quoted(value) : value));
    const others = values.length > LISTED_VALUES ? [`one of ${values.length - LISTED_VALUES} more`] : [];
    return `${column.name} must be ${listed([...shown, ...others], 'or')}`;
  },
  failure: ({ column, values }) =>
    `${identifier(column.name)} NOT IN (${values.map((value) => duckdbLiteral(value, column.type)).join(', ')})`,
  dqdl({ column, values }, context) {
    const isText = column.type === 'string';
    if (values.every((value) => (isText ? isPlainListItem(value) : isDqdlNumber(value, column)))) {
      const items = isText ? values.map(parameter) : values;
      return [`ColumnValues ${parameter(column.name)} in [${items.join(', ')}]${wherePresent(column, context)}`];
    }
    const literals = values.map((value) => sparkLiteral(value, column.type));
    return [context.noRowWhere(`${sparkName(column)} NOT IN (${literals.join(', ')})`)];
  },
};

export const matches: RowKind<'matches'> = {
  columns: ({ column }) => [column],
  expectation: ({ column, pattern }) => `${column.name} must match ${printable(pattern)}`,
  failure: ({ column, pattern }) => `NOT regexp_full_match(${identifier(column.name)}, ${stringLiteral(pattern)})`,
  // DQDL's own `matches` fails empty text whatever the pattern, and lets a final line break through.
  dqdl: ({ column, pattern }, context) => [
    context.noRowWhere(`NOT (${sparkName(column)} RLIKE ${sparkLiteral(`\\A(?:${pattern})\\z`, 'string')})`),
  ],
};

export const length: RowKind<'length'> = {
  columns: ({ column }) => [column],
  expectation: ({ column, bounds }) => `${column.name} must have ${boundsInWords(bounds)} characters`,
  failure: ({ column, bounds }) => outsideSql(`length(${identifier(column.name)})`, bounds, String),
  dqdl: ({ column, bounds }, context) =>
    limitsOf(bounds).map(
      ({ operator, limit }) =>
        `ColumnLength ${parameter(column.name)} ${operator} ${limit}${wherePresent(column, context)}`,
    ),
};
