import type { Session, WrittenFile } from '../engines/engine';
import { rowsIn } from '../engines/files';
import { type AddFile, type Change, logEntry } from '../lake/delta/actions';
import type { Snapshot } from '../lake/delta/snapshot';
import { quarantineSelect } from '../plan/failures';
import type { Publication } from '../plan/publication';
import { type PipelineContext, tableOf } from './context';
import { changedMetadata } from './create-tables';
import type { Batch, Decision, Journal } from './journal';
import { type BatchJudgement, account } from './judge';
import { contentMark } from './marks';
import { bronzeTable, deltaOf, publishedTable, quarantineTable } from './tables';

/** One attempt at a batch: what was judged, and against which versions. */
export interface Attempt {
  readonly journal: Journal;
  readonly number: number;
  readonly batch: Batch;
  readonly publication: Publication;
  readonly base: Snapshot;
  readonly readVersions: Readonly<Record<string, number>>;
  readonly marks?: Change['marks'];
  /** What to publish, where that is not what the `publication` says. */
  readonly rewrite?: Rewrite;
  readonly notes?: Pick<Decision, 'build' | 'incompletePartitions'>;
}

/** The rows that take the place of some of a table's files. */
export interface Rewrite {
  readonly remove: readonly AddFile[];
  readonly select: string;
  /** How many more rows that must be than the batch publishes. */
  readonly surplus: number;
}

export type Verdict = Omit<Decision, 'judgedAt'>;

/** Whose verdict on the batch stands. If none does, another writer has changed the table, and the work must be redone. */
export type Outcome = 'own' | 'theirs' | 'void';

/** Stages the judged rows and puts the verdict forward. Returns whether the batch is decided. */
export async function decide(
  context: PipelineContext,
  session: Session,
  attempt: Attempt,
  judged: BatchJudgement,
): Promise<boolean> {
  const { status, message, rows, rules, profile } = judged;
  const quarantine = quarantineTable(attempt.publication.table);
  const delta = deltaOf(context.store, quarantine);
  const select = failingRowsSelect(judged, attempt.batch.batchId);
  const writeFailing = async (): Promise<WrittenFile[]> =>
    select === undefined ? [] : session.write(select, quarantine.fields, delta.destination(), { layer: 'quarantine' });
  let commit: Decision['commit'];
  let quarantineFiles: AddFile[];
  try {
    const [failing] = await session.both(writeFailing, async () => {
      if (status === 'published') commit = await stageCommit(context, session, attempt, judged);
    });
    account('the rows written to quarantine', rowsIn(failing), rows.quarantined);
    quarantineFiles = await delta.stage(failing);
  } catch (error) {
    // Only here: once the verdict is put forward, its files may be committed whatever error follows.
    const published = deltaOf(context.store, publishedTable(attempt.publication.table));
    await published.discard(commit?.files ?? []).catch(() => undefined);
    throw error;
  }
  const outcome = await putForward(context, attempt, {
    ...{ status, message, rows, rules, profile },
    ...attempt.notes,
    commit,
    quarantineFiles,
  });
  return outcome !== 'void';
}

/** The judged rows that go to quarantine, if any do. */
export function failingRowsSelect({ status, rows, rowJudgement }: BatchJudgement, batchId: string): string | undefined {
  if (rows.quarantined === 0) return undefined;
  return quarantineSelect(rowJudgement.typed, rowJudgement.failed, batchId, status === 'halted');
}

/** Proposes a verdict, and removes its staged files unless it is the one that stands. */
export async function putForward(
  { store, model, now }: PipelineContext,
  { journal, number, readVersions }: Pick<Attempt, 'journal' | 'number' | 'readVersions'>,
  verdict: Verdict,
): Promise<Outcome> {
  const decision = { ...verdict, judgedAt: now, environment: model.environment, readVersions };
  const { decided, isOwn } = await journal.propose(number, decision);
  if (isOwn) return 'own';
  const table = tableOf(model, journal.table);
  await Promise.all([
    deltaOf(store, publishedTable(table)).discard(verdict.commit?.files ?? []),
    deltaOf(store, quarantineTable(table)).discard(verdict.quarantineFiles),
    table.layer === 'silver' && deltaOf(store, bronzeTable(table)).discard(verdict.repairFiles ?? []),
  ]);
  return decided ? 'theirs' : 'void';
}

export async function stageCommit(
  { store }: PipelineContext,
  session: Session,
  { batch, publication, base, readVersions, marks, rewrite }: Attempt,
  { rows, storedFiles, rowJudgement }: BatchJudgement,
): Promise<Decision['commit']> {
  const target = publishedTable(publication.table);
  const delta = deltaOf(store, target);
  const { remove, select, surplus } = rewrite ?? (await rewriteOf(session, publication, base, storedFiles));
  const trace = rewrite === undefined && surplus === 0 ? rowJudgement.typed.shortcuts.trace : undefined;
  const written = await session.write(select, target.fields, delta.destination(target.partitionBy), { trace });
  account('the rows written to the table', rowsIn(written), rows.published + surplus);

  const files = await delta.stage(written);
  const version = base.version + 1;
  const content = publication.isNewContent ? contentMark(publication.table, batch.file) : undefined;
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

/** @param stored the files of `STORED` */
async function rewriteOf(
  session: Session,
  publication: Publication,
  base: Snapshot,
  stored: readonly AddFile[],
): Promise<Rewrite> {
  const touched = stored.length > 0 ? await session.query(publication.touchedFilesSelect) : [];
  const positions = touched.map(({ file }) => Number(file)).sort((a, b) => a - b);
  const [survivors] = positions.length > 0 ? await session.query(publication.survivorCountSelect(positions)) : [];
  return {
    remove: publication.replacesAll ? base.files : positions.flatMap((position) => stored[position] ?? []),
    select: publication.rowsSelect(positions),
    surplus: Number(survivors?.rows ?? 0),
  };
}
