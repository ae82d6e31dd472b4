import { type TrackedAlert, isStanding } from '../quality/alerts/state';
import { track } from '../quality/alerts/track';
import { type Issue, observationOf } from '../quality/issues';
import { type Scorecard, lastDays, scoresIn } from '../quality/scores';
import { type StoredJudgement, judgementsIn } from '../quality/stored-judgements';
import type { Table } from '../spec/model';
import { SEVERITIES } from '../spec/quality';
import { qualifiedName } from '../spec/user-sql';
import type { PipelineContext } from './context';
import { type DatasetSummary, attachQuality, summarise } from './quality-session';
import { lateIssues, unfinishedFiles } from './watch';

/** How a lake stands at one instant. */
export interface LakeStatus {
  readonly at: string;
  readonly scores: Readonly<Record<'lastDay' | 'lastWeek' | 'allTime', Scorecard>>;
  readonly datasets: readonly (DatasetSummary & { readonly lastDelivery?: Delivered })[];
  /** The most urgent first. */
  readonly alerts: readonly OpenAlert[];
}

type Delivered = Pick<StoredJudgement, 'file' | 'batchId' | 'status' | 'at' | 'rows' | 'processingSeconds'>;

/** An alert that is open, or whose files were never loaded, with the latest of its issues that is not put right. */
export interface OpenAlert extends Issue {
  /** Absent for a missing or overdue file, which only the clock raises. */
  readonly since?: string;
  /** Later files were published, and only the ones that it names are still to be dealt with. */
  readonly recovered: boolean;
  /** Every file that it is still about, oldest first. */
  readonly files: readonly string[];
}

/** Works the status out from the quality tables, by the steps that decide which alerts are sent on AWS. */
export function statusOf(context: PipelineContext): Promise<LakeStatus> {
  const { model, engine, now } = context;
  return engine.withSession(async (session) => {
    await attachQuality(context, session);
    const [day, week] = [lastDays(1, now), lastDays(7, now)];
    const [lastDay, lastWeek, allTime] = await scoresIn(session, model, [day, week, { to: day.to }]);
    // Only a rule that has failed, or that measures a table, can open an alert or close one.
    const telling = `outcome IN ('fail', 'error') OR (level = 'table' AND measure IS NOT NULL)
      OR rule IN (SELECT rule FROM quality.results WHERE outcome = 'fail')`;
    const history = await judgementsIn(session, model, { to: day.to }, telling);
    const late = await lateIssues(context, session, await unfinishedFiles(context, true));
    const historyOf = (name: string): StoredJudgement[] => history.filter(({ table }) => table === name);
    const alerts = [...model.datasets, ...model.gold].flatMap((table) => {
      const name = qualifiedName(table);
      const ownLate = late.filter((issue) => issue.table === name);
      // An audit that passes says nothing of the rows that were kept out, so audits are followed apart.
      const [audits, batches] = [true, false].map((isAudit) =>
        historyOf(name).filter((each) => each.isAudit === isAudit),
      );
      return [...openAlertsOf(table, batches ?? [], ownLate, now), ...openAlertsOf(table, audits ?? [], [], now)];
    });
    const datasets = (await summarise(context, session)).map((summary) => {
      const last = historyOf(`silver.${summary.dataset}`)
        .filter(({ kind }) => kind === 'file')
        .sort((a, b) => Date.parse(a.arrivedAt ?? a.at) - Date.parse(b.arrivedAt ?? b.at))
        .at(-1);
      if (!last) return summary;
      const { file, batchId, status, at, rows, processingSeconds } = last;
      return { ...summary, lastDelivery: { file, batchId, status, at, rows, processingSeconds } };
    });
    const rank = ({ severity }: Issue): number => SEVERITIES.indexOf(severity);
    return {
      at: now,
      scores: { lastDay, lastWeek, allTime },
      datasets,
      alerts: alerts.sort((a, b) => rank(a) - rank(b)),
    };
  });
}

function openAlertsOf(
  table: Table,
  history: readonly StoredJudgement[],
  late: readonly Issue[],
  now: string,
): OpenAlert[] {
  const observations = history.map((judged) => observationOf(table, judged));
  const issues = observations.flatMap((observation) => observation.issues);
  const tracked = [...observations, { at: now, issues: late, isWatch: true }].reduce<readonly TrackedAlert[]>(
    (before, observation) => track(before, observation, table.quality, table).alerts,
    [],
  );
  return tracked.flatMap(({ issue: latest, since, state, occurrences }) => {
    if (state !== 'open' && occurrences.length === 0) return [];
    const batchId = occurrences.at(-1)?.batchId;
    const issue = issues.find(
      (each) => each.batchId === batchId && each.kind === latest.kind && each.rule === latest.rule,
    );
    return [
      {
        ...(issue ?? latest),
        since: isStanding(latest) ? undefined : since,
        recovered: state !== 'open',
        files: [...new Set(occurrences.flatMap(({ file }) => file ?? []))],
      },
    ];
  });
}
