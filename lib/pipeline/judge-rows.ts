import { counted, formatCount, printable } from '../common/words';
import type { Row } from '../common/json';
import { SQL_FAILED } from '../engines/error-words';
import type { QueryError, Session } from '../engines/engine';
import { samplesSelect } from '../plan/failures';
import { failureTallySelect, failuresSelect, tallySelect } from '../plan/judged-rows';
import { type ColumnProfile, profileOf } from '../plan/profile';
import { FAILURES } from '../plan/relations';
import { FILTER_PART, TypedRows } from '../plan/typed-rows';
import { FATES, type Fate, enabledRowRules } from '../plan/verdicts';
import { overLimitWords } from '../rules/bounds';
import { columnsOf } from '../rules/catalogue';
import { identityOf } from '../rules/identity';
import type { RuleResult } from '../rules/result';
import type { RowRule, Table } from '../spec/model';
import { evaluate } from './evaluate';

export interface RowJudgement {
  readonly typed: TypedRows;
  readonly fates: Readonly<Record<Fate, number>>;
  readonly results: readonly RuleResult[];
  /** The rules that some row failed. */
  readonly failed: readonly RowRule[];
  /** The names of the rules that failed more rows than their `haltAbove`. */
  readonly overLimit: readonly string[];
  readonly profile: readonly ColumnProfile[];
}

/** Evaluates every row rule on the session's records, and leaves the judged rows and the failures in the session. */
export async function judgeRows(
  session: Session,
  table: Table,
  now: string,
  evaluateRules = evaluate,
): Promise<RowJudgement> {
  const { typed, errors } = await evaluateRules(session, table, now);
  let tally: Row = {};
  const [, failures] = await session.both(
    async () => ([tally = {}] = await session.query(tallySelect(table))),
    // An engine that works in turn knows by now whether there are any.
    async () => (Number(tally.failing) === 0 ? NO_FAILURES : keepFailures(session, typed)),
  );
  const fates = Object.fromEntries(FATES.map((fate) => [fate, Number(tally[fate])])) as Record<Fate, number>;
  const keptRows = fates.quarantined + fates.dropped + fates.passed;
  const tallies = enabledRowRules(table).map((rule, position) => ({
    rule,
    checkedRows: Number(tally[`checked_${position}`] ?? keptRows),
    failedRows: failures.counts[position] ?? 0,
  }));
  const { failed } = failures;

  const results: RuleResult[] = [];
  const overLimit: string[] = [];
  for (const { rule, checkedRows, failedRows } of tallies) {
    const identity = identityOf(rule);
    const counts = { failedRows, checkedRows, measure: checkedRows > 0 ? failedRows / checkedRows : undefined };
    const error = errors.get(rule.name);
    if (error) {
      results.push({ ...identity, ...errorOutcome(error) });
    } else if (failedRows === 0) {
      results.push({
        ...identity,
        outcome: 'pass',
        ...counts,
        message: `${counted(checkedRows, 'row')} passed.`,
      });
    } else {
      const samples = failures.samples.filter((sample) => failed[Number(sample.rule)] === rule);
      const limit = overLimitWords(rule, counts);
      if (limit) overLimit.push(rule.name);
      const share = `${formatCount(failedRows)} of ${counted(checkedRows, 'row')} failed`;
      const message = `${share}${limit ? `, which is ${limit}` : ''}. ${firstFailure(samples)}`;
      results.push({
        ...identity,
        outcome: 'fail',
        ...counts,
        message,
        samples: samplesOf(samples, rule, table),
      });
    }
  }
  const filterError = errors.get(FILTER_PART);
  if (filterError) results.push({ name: FILTER_PART, layer: 'silver', action: 'halt', ...errorOutcome(filterError) });
  return { typed, fates, results, failed, overLimit, profile: profileOf(table, tally, keptRows) };
}

interface Failures {
  /** For each enabled row rule, the rows that failed it. */
  readonly counts: readonly number[];
  readonly failed: readonly RowRule[];
  readonly samples: readonly Row[];
}

const NO_FAILURES: Failures = { counts: [], failed: [], samples: [] };

async function keepFailures(session: Session, typed: TypedRows): Promise<Failures> {
  const { table } = typed;
  await session.table(FAILURES, failuresSelect(table));
  const [tally = {}] = await session.query(failureTallySelect(table));
  const rules = enabledRowRules(table);
  const counts = rules.map((_rule, position) => Number(tally[`failed_${position}`]));
  const failed = rules.filter((_rule, position) => counts[position]);
  return { counts, failed, samples: failed.length > 0 ? await session.query(samplesSelect(failed, typed)) : [] };
}

export function errorOutcome(error: QueryError): Pick<RuleResult, 'outcome' | 'message'> {
  return { outcome: 'error', message: SQL_FAILED + printable(error.detail().split('\n')[0] ?? '') };
}

function firstFailure([first]: readonly Row[]): string {
  // A replay can take a group's rows without the one at fault.
  if (!first) return 'Another row of their group is at fault.';
  const row =
    typeof first.label === 'string' ? `The row with ${printable(first.label)}` : `Row ${Number(first.position)}`;
  return `${row}: ${printable(first.reason as string).replace(/\.?$/, '.')}`;
}

function samplesOf(rows: readonly Row[], rule: RowRule, table: Table): RuleResult['samples'] {
  const names = columnsOf(rule, table).map(({ name }) => name);
  const positionOf = (name: string): number => table.columns.findIndex((column) => column.name === name);
  return rows.map((row) => ({
    row: Number(row.position),
    values: Object.fromEntries(names.map((name) => [name, row[`value_${positionOf(name)}`] as string | null])),
  }));
}
