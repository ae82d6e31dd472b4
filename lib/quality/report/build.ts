import { tablesOf } from '../../spec/flows';
import { qualifiedName } from '../../spec/user-sql';
import { commandLine as commandOn } from '../alerts/next-steps';
import { lineageOf } from '../lineage';
import { DAYS_IN, spanUpTo, spansUpTo, windowOf } from './calendar';
import { type Coverage, formerDatasetNotes } from './coverage';
import { troubleIn } from './failures';
import { checksIn, figuresOf } from './figures';
import { fixesOf } from './fixes';
import { isPublishedTable, occurrencesOf, reportIssues } from './issues';
import { lastingTrouble } from './lasting';
import { punctualityIn } from './punctuality';
import { recurringIssues } from './recurring';
import type { CommandLine, ReportOptions, ReportSource } from './source';
import { standingIn } from './standing';
import type { Days, Figures, Period, Report } from './types';
import { waitingRows } from './waiting';

const MOST_WEEKS = 6;

/** All days whose results a report reads. */
export function daysRead(period: Period, lastDay: string): Days {
  return spanUpTo(lastDay, period === 'weekly' ? 7 * MOST_WEEKS : 7);
}

export async function buildReport(
  source: ReportSource,
  { period, date, target }: ReportOptions,
  { lastDay, notes }: Coverage,
  madeAt: string,
): Promise<Report> {
  const { model, session } = source;
  const { name, description, environment, timeZone } = model;
  const tables = tablesOf(model);
  const commandLine: CommandLine = (command, ...args) => commandOn(target, command, ...args);
  const isWeekly = period === 'weekly';
  const length = DAYS_IN[period];
  const window = windowOf(spanUpTo(lastDay, length), timeZone);
  const bothPeriods = windowOf(spanUpTo(lastDay, 2 * length), timeZone);

  const spans = {
    periods: spansUpTo(lastDay, length, isWeekly ? MOST_WEEKS : 2),
    days: spansUpTo(lastDay, 1, isWeekly ? 14 : 7),
  };
  const measured = await figuresOf(session, model, [...spans.periods, ...spans.days]);
  const figures = measured.map(({ whole }) => whole);
  const periods = figures.slice(0, spans.periods.length);
  const [previous, current] = periods.slice(-2) as [Figures, Figures];
  const tableScores = measured[periods.length - 1]?.tables ?? {};

  const lineage = lineageOf(model);
  const waiting = await waitingRows(source);
  const { failures, issues } = await troubleIn(source, isWeekly ? bothPeriods : window);
  // Without a date the report is about the lake as it is, even where its days end at an earlier delivery.
  const until = date === undefined ? undefined : window.to;
  const punctuality = await punctualityIn(source, spanUpTo(lastDay, length), madeAt, until);
  const ofPeriod = occurrencesOf(
    [...issues.filter(({ at }) => at >= window.from), ...punctuality.missing],
    failures.filter(({ at }) => at >= window.from),
  );
  const occurrences = [
    ...(await lastingTrouble(source, waiting, ofPeriod, { from: window.from, to: until })),
    ...ofPeriod,
  ];
  const standingOf = await standingIn(source, waiting);

  return {
    ...{ name, description, environment, period, timeZone, madeAt },
    notes: [...notes, ...(await formerDatasetNotes(session, model, window))],
    ...{ current, previous },
    days: figures.slice(periods.length),
    issues: reportIssues(occurrences, { tables, standingOf, lineage, commandLine }),
    tables: tables.map((table) => ({
      table: qualifiedName(table),
      description: table.description,
      scores: tableScores[qualifiedName(table)] ?? {},
      stored: table.layer === 'silver' ? source.stored.get(table.name) : undefined,
    })),
    checks: await checksIn(session, window),
    weekly: isWeekly
      ? {
          weeks: sinceFirstDelivery(periods),
          recurring: await recurringIssues(source, failures, bothPeriods, window.from),
          fixes: await fixesOf(source, waiting, commandLine),
          sla: punctuality.datasets,
          lineage: lineage.tableEdges.filter(({ from, to }) => isPublishedTable(from) && isPublishedTable(to)),
        }
      : undefined,
  };
}

/** The last two weeks always stay. */
function sinceFirstDelivery(weeks: readonly Figures[]): Figures[] {
  return weeks.slice(weeks.findIndex(({ files }, position) => files.delivered > 0 || position === weeks.length - 2));
}
