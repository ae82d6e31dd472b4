/** For table checks that count what fails: groups, periods, values or rows. */
import type { Row } from '../common/json';
import { counted, formatCount, printable } from '../common/words';
import type { Column } from '../spec/model';
import { identifier, stringLiteral } from '../sql/quote';
import type { Verdict } from './kind';

const NAMED = 3;

/** SQL for a value as a sentence shows it. */
export function shownSql(value: string): string {
  return `coalesce('"' || left(CAST(${value} AS VARCHAR), 60) || '"', 'NULL')`;
}

/** SQL for `day "2026-03-01", shop "north"`. */
export function labelSql(columns: readonly Column[], otherwise = 'all rows'): string {
  const parts = columns.map(({ name }) => `${stringLiteral(`${name} `)} || ${shownSql(identifier(name))}`);
  return parts.length > 0 ? parts.join(" || ', ' || ") : stringLiteral(otherwise);
}

/** SQL over each candidate row: how many things it stands for, how many of them fail, and the words for a failure. */
export interface Counting {
  readonly checked?: string;
  readonly failed: string;
  readonly words: string;
  /** Further aggregates over the candidates, each with its name. */
  readonly more?: readonly string[];
}

export function offendersQuery(candidates: string, { checked = '1', failed, words, more = [] }: Counting): string {
  const count = `coalesce(CAST(${failed} AS BIGINT), 0)`;
  const first = `min(${words}, ${NAMED}) FILTER (WHERE ${count} > 0) AS first`;
  return `SELECT ${[`sum(${checked}) AS checked`, `sum(${count}) AS failed`, `count(*) FILTER (WHERE ${count} > 0) AS places`, first, ...more].join(', ')}
    FROM (${candidates})`;
}

/** `fails` continues `2 of 7 groups`, and `passes` continues `7 groups`. */
export function offendersVerdict([row]: readonly Row[] = [], noun: string, fails: string, passes: string): Verdict {
  const [checkedRows, failedRows] = [Number(row?.checked ?? 0), Number(row?.failed ?? 0)];
  if (checkedRows === 0) return { outcome: 'skipped', message: `There are no ${noun}s to check.` };
  const counts = { failedRows, checkedRows, measure: failedRows };
  if (failedRows === 0) return { outcome: 'pass', ...counts, message: `${counted(checkedRows, noun)} ${passes}.` };
  const first = (row?.first as string[]).map(printable).join('; ') + (Number(row?.places) > NAMED ? '; …' : '');
  return {
    outcome: 'fail',
    ...counts,
    message: `${formatCount(failedRows)} of ${counted(checkedRows, noun)} ${fails}: ${first}.`,
  };
}
