import type { RuleResult } from '../../../lib/rules/result';
import type { RuleSpec } from '../../../lib/spec';
import type { TestTable } from './tables';

export interface DeequAnswer {
  readonly passed: boolean;
  readonly reason: string | null;
  readonly metrics: Readonly<Record<string, number | string>>;
  /** Null when Deequ gives the rule no row-level outcome. */
  readonly failing: readonly number[] | null;
}

/** A rule on a table, with Assay's answer and Deequ's answer to each DQDL rule that states it. */
export interface Case {
  readonly table: TestTable;
  readonly spec: RuleSpec;
  readonly dqdl: readonly string[];
  readonly ours: RuleResult;
  /** Every failing row, for a rule that can mark rows. */
  readonly marked?: readonly number[];
  readonly theirs: DeequAnswer[];
}

export type Aspect = 'verdict' | 'measure' | 'rows';

/** For each aspect of a case on which both sides say something, whether they agree. */
export function compare(each: Case): Partial<Record<Aspect, boolean>> {
  const { ours, theirs } = each;
  const verdict = ours.outcome !== 'error' && (ours.outcome !== 'fail') === theirs.every(({ passed }) => passed);
  return { verdict, measure: sameMeasure(each), rows: sameRows(each) };
}

function measureOf(rule: string, { metrics, reason }: DeequAnswer): number | string | undefined {
  // Within a ruleset such rules overwrite each other's metric, so only the reason of a failure has their own.
  if (/^CustomSql "[^"]*" (?!with)|^ColumnValues .* matches /.test(rule)) {
    const value = /^Value: (\S+)/.exec(reason ?? '')?.[1];
    return value === undefined ? undefined : Number(value);
  }
  // For a bound on each value Deequ reports the extremes, where Assay reports the share that passes.
  const comparable = Object.entries(metrics).filter(([name]) => !/imum/.test(name));
  return (comparable.find(([name]) => name.endsWith('Uniqueness')) ?? comparable[0])?.[1];
}

function sameMeasure({ spec, dqdl: [rule], ours, theirs: [answer] }: Case): boolean | undefined {
  const measure = measureOf(rule, answer);
  if (typeof measure !== 'number' || rule.startsWith('(')) return undefined;
  if (spec.dqdl !== undefined || /^(?:RowCount|Entropy)/.test(rule))
    return Math.abs((ours.measure ?? NaN) - measure) < 1e-9;
  return rule.startsWith('CustomSql "SELECT count(*) FROM primary WHERE') ? ours.failedRows === measure : undefined;
}

function sameRows({ ours, marked, theirs }: Case): boolean | undefined {
  if (theirs.some(({ failing }) => failing === null)) return undefined;
  const failing = [...new Set(theirs.flatMap((answer) => answer.failing ?? []))].sort((a, b) => a - b);
  const sampled = (ours.samples ?? []).map(({ row }) => row);
  const isCounted = ours.failedRows === failing.length && sampled.join() === failing.slice(0, 5).join();
  return isCounted && (marked ?? failing).join() === failing.join();
}
