import type { LocalSession } from '../../engines/engine';
import { batchMark, logEntry } from '../../lake/delta/actions';
import type { Snapshot } from '../../lake/delta/snapshot';
import { rowsInFiles } from '../../lake/delta/statistics';
import { QUARANTINED } from '../../plan/closing';
import { instantLiteral } from '../../plan/duckdb-types';
import { FILE_COLUMN, STORED } from '../../plan/relations';
import { IS_REPLAYABLE } from '../../plan/replayed-rows';
import { FAILING_NOW, REOPENED, revisionSelect } from '../../plan/revision';
import type { Dataset } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import type { PipelineContext } from '../context';
import { changedMetadata } from '../create-tables';
import { type Attempt, putForward } from '../decide';
import type { Batch } from '../journal';
import { REBUILD_MARK, isContentMark } from '../marks';
import { attachQuarantine, hasOpenRows } from '../quarantine';
import { journalOf } from '../receive';
import { rollForward } from '../record';
import { tableOfRows } from '../session-tables';
import { deltaOf, publishedTable, quarantineTable } from '../tables';
import type { Shadow } from './shadow';

/** A dataset's rows in silver, and its open ones in quarantine but for those of halted batches. */
export interface Sizes {
  readonly published: number;
  readonly quarantined: number;
}

/**
 * Puts the shadow's silver table in place of `base` by one commit, and revises quarantine to match. Returns the sizes
 * before and after, or nothing if another writer has changed the table since.
 */
export function swapIn(
  context: PipelineContext,
  shadow: Shadow,
  dataset: Dataset,
  { batch, base, readVersions }: Pick<Attempt, 'batch' | 'base' | 'readVersions'>,
): Promise<{ before: Sizes; after: Sizes } | undefined> {
  const { store, engine } = context;
  const [silver, quarantine] = [publishedTable(dataset), quarantineTable(dataset)];
  return engine.withSession(async (session) => {
    const rebuiltTable = deltaOf(shadow.context.store, silver);
    const rebuilt = await rebuiltTable.snapshot();
    await session.attach(STORED, silver.fields, rebuiltTable.inputs(rebuilt.files));
    const delta = deltaOf(store, silver);
    const files = await delta.stage(
      await session.write(`FROM ${STORED}`, silver.fields, delta.destination(silver.partitionBy)),
    );
    const before = {
      published: rowsInFiles(base.files),
      quarantined: await copyOpenRows(context, session, dataset, REOPENED),
    };
    const after = {
      published: rowsInFiles(files),
      quarantined: await copyOpenRows(shadow.context, session, dataset, FAILING_NOW),
    };
    const revision = await session.write(await revisionOf(session, dataset, batch), quarantine.fields);

    const version = base.version + 1;
    const entry = logEntry(version, {
      operation: 'WRITE',
      batchId: batch.batchId,
      metadata: changedMetadata(silver, base),
      add: files,
      remove: base.files,
      marks: { ...contentMarks(rebuilt, base), [REBUILD_MARK]: version },
    });
    const { read, dropped } = shadow.totalsOf(dataset);
    const superseded = read - dropped - after.published - after.quarantined;
    const journal = journalOf(context, { dataset: dataset.name, batchId: batch.batchId });
    await journal.open(batch);
    const outcome = await putForward(
      context,
      { journal, number: 0, readVersions },
      {
        status: 'published',
        rows: { read, ...after, dropped, superseded, held: 0 },
        rules: [],
        commit: { version, entry, files },
        quarantineFiles: await deltaOf(store, quarantine).stage(revision),
      },
    );
    await (outcome === 'own' ? rollForward(context, journal) : journal.clearPending());
    return outcome === 'own' ? { before, after } : undefined;
  });
}

async function copyOpenRows(
  context: PipelineContext,
  session: LocalSession,
  dataset: Dataset,
  name: string,
): Promise<number> {
  await attachQuarantine(context, session, dataset, hasOpenRows);
  return tableOfRows(session, name, `SELECT * EXCLUDE (${FILE_COLUMN}) FROM ${QUARANTINED} WHERE ${IS_REPLAYABLE}`);
}

async function revisionOf(
  session: LocalSession,
  dataset: Dataset,
  { batchId, ingestedAt: now }: Batch,
): Promise<string> {
  await session.execute(
    `UPDATE ${FAILING_NOW} SET _quarantined_by = ${stringLiteral(batchId)}, _quarantined_at = ${instantLiteral(now)}`,
  );
  return revisionSelect(dataset, { batchId, now, because: stringLiteral('Its table was rebuilt.') });
}

/** A new load mode has marks that the table lacks. Each must name its batch by the version that it has in `base`. */
function contentMarks(rebuilt: Snapshot, base: Snapshot): Record<string, number> {
  return Object.fromEntries(
    [...rebuilt.marks].flatMap(([name, version]) => {
      const original = isContentMark(name) ? base.marks.get(batchMark(rebuilt.batchAt(version) ?? '')) : undefined;
      return original === undefined ? [] : [[name, original]];
    }),
  );
}
