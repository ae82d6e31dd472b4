/** The sentences that the page, the terminal and the SNS summary share. */
import { counted, formatCount, listed, printable, shortened } from '../../common/words';
import { ALERT_KINDS } from '../../spec/quality';
import { scoreInWords } from '../scores';
import { daysInWords, shortDay } from './calendar';
import { sumOf } from './groups';
import { REPORT_SEVERITIES, type Report, type ReportIssue } from './types';

const ISSUES_SUMMARISED = 5;

export function titleOf({ kind, table }: ReportIssue): string {
  if (kind === 'halted') return table.startsWith('gold.') ? 'Halted build' : 'Halted file';
  return kind === undefined ? 'Failed rule' : ALERT_KINDS[kind].title;
}

export function headingOf({ name, environment, period }: Report): string {
  return `${name}${environment === undefined ? '' : ` (${environment})`}: ${period} data quality`;
}

/** `the week before`. */
export function periodBefore({ period }: Report): string {
  return period === 'weekly' ? 'the week before' : 'the day before';
}

/** The difference between two scores as they are shown, so that the figures on the page add up. */
export function changeOf(score: number | undefined, earlier: number | undefined): number | undefined {
  if (score === undefined || earlier === undefined) return undefined;
  return Number((Number(scoreInWords(score)) - Number(scoreInWords(earlier))).toFixed(1));
}

/** `The score is 98.2, down 1.3 on the week before.` */
export function scoreSentence(report: Report): string {
  const { overall } = report.current.scores;
  if (overall === undefined) return 'There is nothing to score.';
  const change = changeOf(overall, report.previous.scores.overall);
  const score = `The score is ${scoreInWords(overall)}`;
  if (change === undefined) return `${score}.`;
  if (change === 0) return `${score}, as ${periodBefore(report)}.`;
  return `${score}, ${change > 0 ? 'up' : 'down'} ${Math.abs(change).toFixed(1)} on ${periodBefore(report)}.`;
}

export function rowsInQuarantine({ tables }: Report): number {
  return sumOf(tables, ({ stored }) => stored?.quarantineRows);
}

/** `3 issues are open: 1 critical and 2 high.` */
export function issuesSentence(report: Report): string {
  const { issues } = report;
  const open = issues.filter(({ open }) => open);
  if (open.length === 0) {
    const found =
      issues.length === 0 ? 'No issue was found' : `${counted(issues.length, 'issue')} came up, and none is open`;
    const waiting = rowsInQuarantine(report);
    return `${found}${waiting > 0 ? `, but ${counted(waiting, 'row is', 'rows are')} still in quarantine` : ''}.`;
  }
  const bySeverity = REPORT_SEVERITIES.flatMap((severity) => {
    const count = open.filter((issue) => issue.severity === severity).length;
    return count > 0 ? `${formatCount(count)} ${severity}` : [];
  });
  return `${counted(open.length, 'issue is', 'issues are')} open: ${listed(bySeverity)}.`;
}

/** `shop: weekly report to 15 Mar, score 97.5, 6 open issues`. */
export function subjectLine({ name, environment, period, current, issues }: Report): string {
  const { overall } = current.scores;
  return [
    `${name}${environment === undefined ? '' : ` ${environment}`}: ${period} report ${period === 'daily' ? 'on' : 'to'} ${shortDay(current.lastDay)}`,
    overall === undefined ? 'no score' : `score ${scoreInWords(overall)}`,
    counted(issues.filter(({ open }) => open).length, 'open issue'),
  ].join(', ');
}

/** A few lines of plain text. They have no value from any row. */
export function summaryLines(report: Report): string[] {
  const { files, rows } = report.current;
  const open = report.issues.filter(({ open }) => open);
  const issueLines = open.slice(0, ISSUES_SUMMARISED).map((issue) => {
    const where = [issue.table, issue.rule, issue.latest.file].filter((part) => part !== undefined);
    return `- ${issue.severity}: ${titleOf(issue)}: ${where.map((part) => shortened(part, 100)).join(', ')}`;
  });
  return [
    `${headingOf(report)}, ${daysInWords(report.current)}`,
    ...report.notes,
    scoreSentence(report),
    `${counted(files.delivered, 'file')} came (${files.rejected} rejected, ${files.halted} halted) with ${counted(rows.read, 'row')}, ${formatCount(rows.quarantined)} of them quarantined.`,
    issuesSentence(report),
    ...issueLines,
    ...(open.length > issueLines.length ? [`- and ${formatCount(open.length - issueLines.length)} more`] : []),
  ].map(printable);
}
