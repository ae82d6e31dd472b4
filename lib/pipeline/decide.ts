import type { Session, WrittenFile } from '../engines/engine';
import { type AddFile, type Change, logEntry } from '../lake/delta/actions';
import type { Snapshot } from '../lake/delta/snapshot';
import { quarantineSelect } from '../plan/failures';
import type { Publication } from '../plan/publication';
import type { PipelineContext } from './context';
import { changedMetadata } from './create-tables';
import type { Batch, Decision, Journal } from './journal';
import { type BatchJudgement, account } from './judge';
import { contentMark } from './marks';
import { deltaOf, publishedTable, quarantineTable } from './tables';

/** One attempt at a batch: what was judged, and against which versions. */
export interface Attempt {
  readonly journal: Journal;
  readonly number: number;
  readonly batch: Batch;
  readonly publication: Publication;
  readonly base: Snapshot;
  readonly readVersions: Readonly<Record<string, number>>;
  readonly marks?: Change['marks'];
}

/**
 * Stages the judged rows and puts the verdict forward. Returns whether the batch is decided; if it is not, another
 * writer has changed the table and the work must be done again.
 */
export async function decide(
  context: PipelineContext,
  session: Session,
  attempt: Attempt,
  judged: BatchJudgement,
): Promise<boolean> {
  const { store, model, now } = context;
  const { rowJudgement, ...judgement } = judged;
  const { table } = attempt.publication;
  const [published, quarantine] = [deltaOf(store, publishedTable(table)), deltaOf(store, quarantineTable(table))];

  const { quarantined } = judgement.rows;
  const failing =
    quarantined === 0
      ? []
      : await session.write(
          quarantineSelect(rowJudgement.typed, rowJudgement.failed, judgement.status === 'halted'),
          quarantineTable(table).fields,
        );
  account('the rows written to quarantine', rowsIn(failing), quarantined);
  const commit = judgement.status === 'published' ? await stageCommit(context, session, attempt, judged) : undefined;
  const decision: Decision = {
    ...judgement,
    judgedAt: now,
    environment: model.environment,
    quarantineFiles: await quarantine.stage(failing),
    commit,
  };
  const { decided, isOwn } = await attempt.journal.propose(attempt.number, decision);
  if (!isOwn) await Promise.all([published.discard(commit?.files ?? []), quarantine.discard(decision.quarantineFiles)]);
  return decided !== undefined;
}

async function stageCommit(
  { store }: PipelineContext,
  session: Session,
  { batch, publication, base, readVersions, marks }: Attempt,
  { rows }: BatchJudgement,
): Promise<Decision['commit']> {
  const target = publishedTable(publication.table);
  const touched = publication.readsStored ? await session.query(publication.touchedFilesSelect) : [];
  const positions = touched.map(({ file }) => Number(file));
  const remove: AddFile[] = base.files.filter(
    (_file, position) => publication.replacesAll || positions.includes(position),
  );
  const written = await session.write(publication.rowsSelect(positions), target.fields);
  const [survivors] = positions.length > 0 ? await session.query(publication.survivorCountSelect(positions)) : [];
  account('the rows written to the table', rowsIn(written), rows.published + Number(survivors?.rows ?? 0));

  const files = await deltaOf(store, target).stage(written);
  const version = base.version + 1;
  const content = publication.isOutdated ? undefined : contentMark(publication.table, batch.file);
  const entry = logEntry(version, {
    operation: publication.merges && !publication.replacesAll ? 'MERGE' : 'WRITE',
    batchId: batch.batchId,
    readVersions,
    metadata: changedMetadata(target, base),
    add: files,
    remove,
    marks: { ...marks, ...(content === undefined ? {} : { [content]: version }) },
  });
  return { version, entry, files };
}

function rowsIn(files: readonly WrittenFile[]): number {
  return files.reduce((sum, { rows }) => sum + rows, 0);
}
