import { REPEATING_COLUMNS } from '../spec/sensitive';
import type { ColumnStatistics } from './engine';

/** The statistics without any bound that would show a sensitive value. */
export function shownStatistics(statistics: ColumnStatistics, conceals: boolean): ColumnStatistics {
  const { field, nulls } = statistics;
  return field.sensitive || (conceals && REPEATING_COLUMNS.includes(field.name)) ? { field, nulls } : statistics;
}
