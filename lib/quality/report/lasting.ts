/** What is wrong with the lake although no delivery or build of the period shows it. */
import { counted } from '../../common/words';
import { barringRules } from '../../plan/verdicts';
import { expectationOf } from '../../rules/catalogue';
import { qualifiedName } from '../../spec/user-sql';
import type { Window } from '../scores';
import { troubleIn } from './failures';
import { sumOf } from './groups';
import type { Occurrence } from './issues';
import type { ReportSource } from './source';
import { LATEST_BUILDS_AND_AUDITS } from './standing';
import { type Waiting, waitingFor } from './waiting';

/** @param shown what the period itself has, which is not repeated */
export async function lastingTrouble(
  source: ReportSource,
  waiting: readonly Waiting[],
  shown: readonly Occurrence[],
  window: Window & { readonly from: string },
): Promise<Occurrence[]> {
  return [
    ...haltedFiles(source, shown, window.from),
    ...(await haltedBuilds(source, window.from)),
    ...rejudgedRows(source, waiting, shown, window),
  ];
}

function haltedFiles({ model, halts }: ReportSource, shown: readonly Occurrence[], before: string): Occurrence[] {
  return model.datasets.flatMap((dataset) => {
    const { severity } = dataset.quality.alerts.halted;
    return halts
      .filter((halt) => halt.dataset === dataset.name && halt.arrivedAt < before)
      .filter((halt) => !shown.some(({ batchId }) => batchId === halt.batchId))
      .map(({ batchId, file, arrivedAt: at, message }): Occurrence => ({
        ...{ table: qualifiedName(dataset), kind: 'halted', severity },
        ...{ batchId, file, at, message },
      }));
  });
}

/** A gold table whose last build halted stays stale until its inputs change. */
async function haltedBuilds(source: ReportSource, before: string): Promise<Occurrence[]> {
  const runs = await source.session.query(LATEST_BUILDS_AND_AUDITS);
  const found: Occurrence[] = [];
  for (const run of runs.filter(({ kind, status }) => kind === 'build' && status === 'halted')) {
    const after = (milliseconds: number): string => new Date(Number(run.instant) + milliseconds).toISOString();
    if (after(0) >= before) continue;
    const { issues } = await troubleIn(source, { from: after(0), to: after(1) });
    found.push(
      ...issues.filter(
        ({ kind, table, batchId }) =>
          kind === 'halted' && table === `gold.${run.dataset as string}` && batchId === run.batch_id,
      ),
    );
  }
  return found;
}

/** A replay or a rebuild can quarantine rows for a rule that no delivery has failed. That raises no alert. */
function rejudgedRows(
  { model }: ReportSource,
  waiting: readonly Waiting[],
  shown: readonly Occurrence[],
  { from, to }: Window & { readonly from: string },
): Occurrence[] {
  return model.datasets.flatMap((dataset) =>
    barringRules(dataset).flatMap((rule): Occurrence[] => {
      const table = qualifiedName(dataset);
      const failing = waitingFor(waiting, dataset, rule.name);
      const times = failing.flatMap(({ rejudgedAt = '' }) =>
        rejudgedAt >= from && (to === undefined || rejudgedAt < to) ? rejudgedAt : [],
      );
      const at = times.sort().at(-1);
      const isShown = shown.some((each) => each.table === table && each.rule === rule.name && each.kind !== 'halted');
      if (at === undefined || isShown) return [];
      const rows = counted(
        sumOf(failing, (each) => each.rows),
        'row is',
        'rows are',
      );
      const message = `After a replay or a rebuild, ${rows} in quarantine: ${expectationOf(rule)}.`;
      return [{ table, severity: 'low', rule: rule.name, at, message }];
    }),
  );
}
