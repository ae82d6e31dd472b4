/** The SQL and the words for a rule's `groupBy`. */
import type { Column } from '../spec/model';
import { nameList, namesInWords } from './relation-checks';

/** The grouping columns to put before a select list, and the clause to end it with. */
export function grouping(groupBy: readonly Column[]): { columns: string; clause: string } {
  return groupBy.length > 0
    ? { columns: `${nameList(groupBy)}, `, clause: ` GROUP BY ${nameList(groupBy)}` }
    : { columns: '', clause: '' };
}

export function partitionBy(groupBy: readonly Column[]): string {
  return groupBy.length > 0 ? `PARTITION BY ${nameList(groupBy)}` : '';
}

export function perGroup(groupBy: readonly Column[]): string {
  return groupBy.length > 0 ? ` for each ${namesInWords(groupBy)}` : '';
}
