import { parameter } from '../dqdl/print';
import { portable } from './dialects';
import type { RowKind } from './kind';

export const wellFormed: RowKind<'wellFormed'> = {
  columns: () => [],
  demand: () => ['each record', 'split into the columns of its file'],
  holds: () => '_malformed IS NULL',
  dqdl: () => [],
};

export const type: RowKind<'type'> = {
  columns: ({ column }) => [column],
  demand: ({ column }) => [column.name, `fit the type ${column.type}`],
  holds: ({ column }, context) => `NOT ${context.misfit(column)}`,
  // The table's schema keeps this promise.
  dqdl: () => [],
};

export const required: RowKind<'required'> = {
  columns: ({ column }) => [column],
  demand: ({ column }) => [column.name, 'have a value'],
  ...portable(({ column }, dialect) => `${dialect.name(column)} IS NOT NULL`),
  dqdl: ({ column }, context) => [`IsComplete ${parameter(column.name)}${context.where()}`],
};

export const parsesAs: RowKind<'parsesAs'> = {
  columns: ({ column }) => [column],
  demand: ({ column, as }) => [
    column.name,
    `be readable as ${as.type}${as.formats ? ` in the format ${as.formats.join(' or ')}` : ''}`,
  ],
  holds: ({ column, as }, context) => context.parses(context.name(column), as),
  dqdl: () => ({ reason: "Glue's ColumnDataType takes values that Assay's strict casts refuse." }),
};
