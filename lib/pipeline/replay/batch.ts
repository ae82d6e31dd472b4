import type { Session } from '../../engines/engine';
import { CONFLICT, untilNoConflict } from '../../lake/conflicts';
import type { AddFile } from '../../lake/delta/actions';
import { mayHold } from '../../lake/delta/statistics';
import { recordsSelect } from '../../plan/bronze-rows';
import { Publication } from '../../plan/publication';
import { RECORDS, REMAINING, VERDICTS } from '../../plan/relations';
import { repairedSelect } from '../../plan/repairs';
import * as replayed from '../../plan/replayed-rows';
import { FAILING_NOW, REOPENED, REVISION, revisionSelect } from '../../plan/revision';
import type { BatchReport } from '../../quality/judgement';
import type { Dataset } from '../../spec/model';
import { withTableSession } from '../choose-engine';
import type { PipelineContext } from '../context';
import { baseFor } from '../create-tables';
import { type Attempt, type Outcome, type Verdict, failingRowsSelect, putForward, stageCommit } from '../decide';
import { evaluate } from '../evaluate';
import { versionsOf } from '../inputs';
import { type Batch, type Journal, replayId } from '../journal';
import { type BatchJudgement, account, judge } from '../judge';
import { REBUILD_MARK } from '../marks';
import { attachQuarantine } from '../quarantine';
import { journalOf } from '../receive';
import { readBatchReport, rollForward } from '../record';
import { forReplay } from '../second-look';
import { tableOfRows } from '../session-tables';
import { attachTables, isOutdated } from '../silver';
import { attachRecords } from '../stored-records';
import { type LakeTable, bronzeTable, deltaOf, publishedTable, quarantineTable } from '../tables';
import type { Repairs } from './read-repairs';

/** Which open rows of which batch to judge again. */
export interface Replay {
  readonly dataset: Dataset;
  readonly batchId: string;
  /** Take only the rows that waited for a parent. */
  readonly onlyWaiting?: boolean;
  readonly repairs?: Repairs;
  /** For a rebuild: leave out the stored repairs after this number. */
  readonly lastRepair?: number;
}

/** The next replay of a batch: its number, and the attempt that is to be made. */
interface Turn {
  readonly number: number;
  readonly journal: Journal;
  readonly attempt: number;
}

/**
 * Judges a published batch's open rows again, and reports each replay that this finished: none if nothing changes.
 * A batch's replays are numbered, and one starts only when the one before has closed its rows, so no row is published
 * twice.
 */
export async function replayBatch(context: PipelineContext, replay: Replay): Promise<BatchReport[]> {
  const dataset = replay.dataset.name;
  const reports: BatchReport[] = [];
  const finish = async (journal: Journal): Promise<void> => {
    if (await rollForward(context, journal))
      reports.push(await readBatchReport(context, { dataset, batchId: journal.batchId }));
  };
  let number = 1;
  const nextTurn = async (): Promise<Turn> => {
    for (; ; number++) {
      const journal = journalOf(context, { dataset, batchId: replayId(replay.batchId, number) });
      if ((await journal.finishedBy()) !== undefined) continue;
      const { decision, attempt } = await journal.standing();
      if (!decision) return { number, journal, attempt };
      await finish(journal);
    }
  };

  await rollForward(context, journalOf(context, { dataset, batchId: replay.batchId }));
  await untilNoConflict(`silver.${dataset}`, async () => {
    const turn = await nextTurn();
    const outcome = await withTableSession(context, replay.dataset, (session) =>
      tryReplay(context, session, replay, turn),
    );
    if (outcome === 'own') await finish(turn.journal);
    else if (outcome !== 'unchanged') return CONFLICT;
    else if (turn.attempt > 0) await turn.journal.clearPending();
    return true;
  });
  return reports;
}

async function tryReplay(
  context: PipelineContext,
  session: Session,
  { dataset, batchId, onlyWaiting = false, repairs, lastRepair }: Replay,
  turn: Turn,
): Promise<Outcome | 'unchanged'> {
  const { store, runId, now } = context;
  const base = await baseFor(store, publishedTable(dataset));
  if (base.hasBatch(turn.journal.batchId)) return 'theirs';
  // Until a rebuild is finished, quarantine has rows open that it has published.
  const rebuildId = base.batchAt(base.marks.get(REBUILD_MARK));
  if (rebuildId !== undefined)
    await rollForward(context, journalOf(context, { dataset: dataset.name, batchId: rebuildId }));

  await attachQuarantine(context, session, dataset, (file) => mayHold(file, '_batch_id', batchId));
  const choice = onlyWaiting ? replayed.isWaitingSql(dataset) : undefined;
  const reopened = await tableOfRows(session, REOPENED, replayed.reopenedSelect(batchId, choice));
  if (reopened === 0) return 'unchanged';
  const origin = journalOf(context, { dataset: dataset.name, batchId });
  const { staged, fields, moved } = await attachRecords(context, session, dataset, origin, lastRepair);
  await repairs?.attachTo(session);
  await session.table(replayed.REPAIRED, repairedSelect(repairs?.columns ?? [], moved, turn.number));
  await session.view(RECORDS, recordsSelect(replayed.replayedRecords(batchId), dataset, moved));

  const delivered = await origin.batch();
  const { file, arrivedAt, size, sha256 } = delivered;
  const batch: Batch = {
    batchId: turn.journal.batchId,
    revisit: { kind: 'replay', of: batchId },
    ...{ runId, file, arrivedAt, ingestedAt: now, size, sha256, checks: [], resends: [] },
  };
  const outdated = await isOutdated(context, dataset, delivered, base);
  const publication = new Publication(forReplay(dataset), file, outdated, true);
  const inputs = await attachTables(context, session, publication, base, batch.batchId);
  const amongItsBatch = evaluatingAmong(batchId, publication);
  const judged = await judge(
    context,
    session,
    { publication, batch, base },
    { checks: [], header: staged.header },
    amongItsBatch,
  );
  account('the rows replayed', judged.rows.read, reopened);

  const attempt = { ...turn, number: turn.attempt, batch, publication, base, readVersions: versionsOf(inputs) };
  const verdict = await stageReplay(context, session, { ...bronzeTable(dataset), fields }, attempt, judged, dataset);
  if (!verdict) return 'unchanged';
  await turn.journal.open(batch);
  return putForward(context, attempt, {
    ...verdict,
    replay: { number: turn.number, onlyWaiting },
  });
}

/** An outlier or a copy is one only beside its neighbours, so the whole batch is judged, and the open rows are kept. */
function evaluatingAmong(batchId: string, publication: Publication): typeof evaluate {
  return async (session, table, now) => {
    await session.view(REMAINING, replayed.storedByOthersSelect(batchId));
    const gone = publication.rulesReadStored ? replayed.goneRecordsSelect(batchId) : undefined;
    const evaluation = await evaluate(session, table, now, { gone });
    await session.table(VERDICTS, replayed.REOPENED_VERDICTS_SELECT);
    await session.view(REMAINING, publication.remainingSelect);
    return evaluation;
  };
}

/**
 * The verdict with its files, or nothing if no row would change. A halted replay changes none. Any other commits to
 * silver, even with no row to add, to take its place in line.
 */
async function stageReplay(
  context: PipelineContext,
  session: Session,
  bronze: LakeTable,
  attempt: Attempt,
  judged: BatchJudgement,
  dataset: Dataset,
): Promise<Verdict | undefined> {
  const { store, now } = context;
  const { batchId } = attempt.batch;
  const { status, message, rows, rules } = judged;
  const failing = failingRowsSelect(judged, batchId) ?? `FROM ${REOPENED} WHERE false`;
  await session.view(FAILING_NOW, failing);
  const revision = revisionSelect(dataset, { batchId, now, because: replayed.outcomeSql(attempt.publication) });
  const changes = await tableOfRows(session, REVISION, revision);
  if (changes === 0 && rules.every(({ outcome }) => outcome !== 'error')) return undefined;
  if (status === 'halted') return { status, message, rows, rules, quarantineFiles: [] };

  const stage = async (table: LakeTable, relation: string): Promise<AddFile[]> => {
    const delta = deltaOf(store, table);
    return delta.stage(await session.write(`FROM ${relation}`, table.fields, delta.destination()));
  };
  return {
    status,
    rows,
    rules,
    commit: await stageCommit(context, session, attempt, judged),
    quarantineFiles: await stage(quarantineTable(dataset), REVISION),
    repairFiles: await stage(bronze, replayed.REPAIRED),
  };
}
