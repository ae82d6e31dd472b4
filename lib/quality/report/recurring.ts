/** The rules that keep failing, traced to their files, columns and values. */
import { instantLiteral } from '../../plan/duckdb-types';
import { columnNamesOf } from '../../rules/scoring';
import { qualifiedName } from '../../spec/user-sql';
import { type Window, inWindowSql } from '../scores';
import { badValuesAmong, badValuesIn } from './bad-values';
import type { Failure } from './failures';
import { type Group, groupedBy, sumOf } from './groups';
import type { ReportSource } from './source';
import type { BadValues, RecurringIssue } from './types';

const FILES_LISTED = 3;

/** `orders_2026-03-02.csv` gives `orders_*.csv`. */
function patternOf(file: string): string {
  return file.replace(/\d+(?:[-_.:T/ ]\d+)*/g, '*');
}

const failedRowsOf = (failures: readonly Failure[]): number => sumOf(failures, ({ result }) => result.failedRows);

/** `failures` are those of the `fortnight`, whose second week starts at `weekStart`. */
export async function recurringIssues(
  source: ReportSource,
  failures: readonly Failure[],
  fortnight: Required<Window>,
  weekStart: string,
): Promise<RecurringIssue[]> {
  const deliveries = await source.session.query(
    `SELECT dataset, file FROM quality.batches WHERE kind = 'file' AND status <> 'duplicate' AND ${inWindowSql(fortnight)}`,
  );
  const issues: RecurringIssue[] = [];
  for (const group of groupedBy(failures, ({ table, result }) => [qualifiedName(table), result.name])) {
    const thisWeek = group.filter(({ at }) => at >= weekStart);
    if (group.length < 2 || thisWeek.length === 0) continue;
    const [{ table, result }] = group;
    const delivered = deliveries.filter(({ dataset }) => dataset === table.name).map(({ file }) => file as string);
    issues.push({
      table: qualifiedName(table),
      rule: result.name,
      occurrences: group.length,
      failedRows: { thisWeek: failedRowsOf(thisWeek), weekBefore: failedRowsOf(group) - failedRowsOf(thisWeek) },
      sources: sourcesOf(group, delivered),
      badValues: await badValuesOf(source, group, fortnight),
    });
  }
  const harm = ({ occurrences, failedRows }: RecurringIssue): number => occurrences * (failedRows.thisWeek || 1);
  return issues.sort((a, b) => harm(b) - harm(a));
}

function sourcesOf(failures: readonly Failure[], delivered: readonly string[]): RecurringIssue['sources'] {
  const files = failures.flatMap(({ file, result }) =>
    file === undefined ? [] : { file, failedRows: result.failedRows ?? 0 },
  );
  const worstFirst = (a: { failedRows: number }, b: { failedRows: number }): number => b.failedRows - a.failedRows;
  return groupedBy(files, ({ file }) => patternOf(file))
    .map((alike) => {
      const pattern = patternOf(alike[0].file);
      return {
        pattern,
        delivered: delivered.filter((file) => patternOf(file) === pattern).length,
        failing: alike.length,
        failedRows: sumOf(alike, ({ failedRows }) => failedRows),
        worstFiles: alike.toSorted(worstFirst).slice(0, FILES_LISTED),
      };
    })
    .sort(worstFirst);
}

async function badValuesOf(
  { session, quarantines }: ReportSource,
  failures: Group<Failure>,
  { from, to }: Required<Window>,
): Promise<BadValues> {
  const [{ table, result }] = failures;
  const rule = table.rules.find(({ name }) => name === result.name);
  if (rule?.level !== 'row')
    return { columns: rule ? columnNamesOf(rule, table) : [], source: 'samples', commonest: [] };
  const quarantine = quarantines.get(table);
  if (quarantine === undefined || failures.some((failure) => failure.result.action !== 'quarantine')) {
    return badValuesAmong(
      failures.flatMap((failure) => failure.result.samples ?? []),
      table,
      rule,
    );
  }
  // A row that a replay sent back is there again, and counts once.
  const delivered = `SELECT * FROM ${quarantine} WHERE _quarantined_by = _batch_id
    AND _quarantined_at >= ${instantLiteral(from)} AND _quarantined_at < ${instantLiteral(to)}
    AND _batch_id NOT IN (SELECT batch_id FROM quality.batches WHERE kind <> 'file')`;
  return badValuesIn(session, delivered, table, rule);
}
