import { parameter } from '../dqdl/print';
import { identifier } from '../sql/quote';
import type { RowKind } from './kind';

export const wellFormed: RowKind<'wellFormed'> = {
  columns: () => [],
  expectation: () => 'each record must split into the columns of its file',
  failure: () => '_malformed IS NOT NULL',
  dqdl: () => [],
};

export const type: RowKind<'type'> = {
  columns: ({ column }) => [column],
  expectation: ({ column }) => `${column.name} must fit the type ${column.type}`,
  failure: ({ column }, context) => context.misfit(column),
  // The table's schema keeps this promise.
  dqdl: () => [],
};

export const required: RowKind<'required'> = {
  columns: ({ column }) => [column],
  expectation: ({ column }) => `${column.name} must have a value`,
  failure: ({ column }) => `${identifier(column.name)} IS NULL`,
  dqdl: ({ column }) => [`IsComplete ${parameter(column.name)}`],
};
