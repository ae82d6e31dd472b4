import type { RowKind, TableKind } from '../kind';

export const dqdlRows: RowKind<'dqdlRows'> = {
  columns: () => [],
  demand: ({ text }) => [text, 'hold'],
  holds: () => 'NULL',
  dqdl: ({ text }) => [text],
};

export const dqdl: TableKind<'dqdl'> = {
  demand: ({ text }) => [text, 'hold'],
  needs: () => ({}),
  judge: () => ({ outcome: 'error', message: 'DQDL rules cannot be evaluated.' }),
  dqdl: ({ text }) => [text],
};
