/** The issues of a period, one for each rule and way of going wrong. */
import { columnNamesOf } from '../../rules/scoring';
import type { Rule, Table } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import type { Issue } from '../issues';
import { type Lineage, tablesReached } from '../lineage';
import { auditAdvice, haltAdvice, issueAdvice } from './advice';
import type { Failure } from './failures';
import { type Group, groupedBy, sumOf } from './groups';
import type { CommandLine } from './source';
import type { StandingOf } from './standing';
import { type Advice, REPORT_SEVERITIES, type ReportIssue, type ReportSeverity } from './types';

/** An issue of one batch or build, or a failure that was too small to be one. */
export interface Occurrence extends Omit<Issue, 'kind' | 'severity'> {
  readonly kind?: Issue['kind'];
  readonly severity: ReportSeverity;
  /** As in `Failure`. */
  readonly turn?: number;
  /** Whether Glue Data Quality found it in the published table. */
  readonly isAudit?: boolean;
}

export function urgencyOf(severity: ReportSeverity): number {
  return REPORT_SEVERITIES.length - REPORT_SEVERITIES.indexOf(severity);
}

const isStop = ({ kind }: Occurrence): boolean => kind === 'rejected' || kind === 'halted';
const placeOf = (batchId?: string, rule?: string): string => JSON.stringify([batchId, rule]);

/** The period's issues and lesser failures. */
export function occurrencesOf(issues: readonly Occurrence[], failures: readonly Failure[]): Occurrence[] {
  // The rule that stopped a batch is over its alert's threshold too, which is no news.
  const stops = new Set(issues.filter(isStop).map(({ batchId, rule }) => placeOf(batchId, rule)));
  const raised = issues.filter((issue) => isStop(issue) || !stops.has(placeOf(issue.batchId, issue.rule)));
  const known = new Set(raised.map(({ batchId, rule }) => placeOf(batchId, rule)));
  // A second rule that stopped the batch is in the message of the first.
  const lesser = failures
    .filter(({ result: { outcome, action } }) => outcome === 'fail' && action !== 'halt' && action !== 'reject')
    .filter(({ batchId, result }) => !known.has(placeOf(batchId, result.name)))
    .map(({ table, result: { name: rule, message, failedRows, checkedRows, samples }, ...batch }): Occurrence => ({
      ...batch,
      ...{ table: qualifiedName(table), severity: 'low', rule, message, failedRows, checkedRows, samples },
    }));
  return [...raised, ...lesser];
}

export interface IssueContext {
  readonly tables: readonly Table[];
  readonly standingOf: StandingOf;
  readonly lineage: Lineage;
  readonly commandLine: CommandLine;
}

export function reportIssues(occurrences: readonly Occurrence[], context: IssueContext): ReportIssue[] {
  const wayOf = (each: Occurrence): unknown => (isStop(each) || each.rule === undefined) && each.kind;
  const oldestFirst = occurrences.toSorted(
    (a, b) => Date.parse(a.at) - Date.parse(b.at) || (a.turn ?? 0) - (b.turn ?? 0),
  );
  return groupedBy(oldestFirst, (each) => [each.table, each.rule, wayOf(each), each.isAudit === true])
    .flatMap((group) => {
      const table = context.tables.find((candidate) => qualifiedName(candidate) === group[0].table);
      return table ? issueOf(table, group, context) : [];
    })
    .sort(
      (a, b) =>
        Number(b.open) - Number(a.open) ||
        urgencyOf(b.severity) - urgencyOf(a.severity) ||
        b.waitingRows - a.waitingRows ||
        (b.failedRows ?? 0) - (a.failedRows ?? 0),
    );
}

function issueOf(
  table: Table,
  group: Group<Occurrence>,
  { standingOf, lineage, commandLine }: IssueContext,
): ReportIssue {
  const { kind, severity, threshold } = group.reduce((worst, each) =>
    urgencyOf(each.severity) >= urgencyOf(worst.severity) ? each : worst,
  );
  const { open, waitingRows, isHeld } = standingOf(table, group);
  const { at, file, message, samples = [], rule: name, batchId, isAudit } = open.at(-1) ?? group.at(-1) ?? group[0];
  const rule = isAudit ? undefined : table.rules.find((candidate) => candidate.name === name);
  const columns = rule ? columnNamesOf(rule, table) : [];
  const advice = (): Advice => {
    if (isAudit) return auditAdvice(commandLine);
    return isHeld
      ? haltAdvice(table, commandLine, open.length === 1 ? batchId : undefined)
      : issueAdvice(table, kind, rule, commandLine);
  };
  const counting = group.filter(({ failedRows }) => failedRows !== undefined);
  const isPublished =
    !isStop(group[0]) && (rule?.level === 'table' || rule?.action === 'warn' || rule?.action === 'mark');
  return {
    ...{ table: qualifiedName(table), rule: name, kind, severity, open: open.length > 0, occurrences: group.length },
    ...(counting.length > 0 && {
      failedRows: sumOf(counting, ({ failedRows }) => failedRows),
      checkedRows: sumOf(counting, ({ checkedRows }) => checkedRows),
    }),
    ...{ waitingRows, threshold, columns, description: rule?.description },
    latest: { at, file, message, samples },
    reaches: reachOf(lineage, table, isPublished ? rule : undefined),
    advice: open.length > 0 ? advice() : undefined,
  };
}

/** A bad value that was published goes where its column goes. A missing row is missed by all that is made of its table. */
function reachOf(lineage: Lineage, table: Table, publishedDespite: Rule | undefined): string[] {
  const id = qualifiedName(table);
  const columns = publishedDespite?.level === 'row' ? columnNamesOf(publishedDespite, table) : [];
  const reached =
    columns.length > 0
      ? columns.flatMap((column) => tablesReached(lineage, { table: id, column }))
      : tablesReached(lineage, { table: id }, { references: publishedDespite === undefined });
  return lineage.tables.map((each) => each.id).filter((other) => isPublishedTable(other) && reached.includes(other));
}

export function isPublishedTable(id: string): boolean {
  return /^(silver|gold)\./.test(id);
}
