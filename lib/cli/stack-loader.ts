import { tmpdir } from 'node:os';
import type { RemoteLakehouse } from '../aws/remote-lakehouse';
import { AssayError, UsageError } from '../common/errors';
import type { Row } from '../common/json';
import { printable, quoted } from '../common/words';
import { type PipelineContext, type Receipt, datasetFor, readBatchReport, readGoldReport } from '../pipeline';
import { attachQuality } from '../pipeline/quality-session';
import { journalOf } from '../pipeline/receive';
import { stringLiteral } from '../sql/quote';
import type { FoundFile } from '../pipeline/find-files';
import type { Loader } from './loader';

/**
 * Uploads each file and follows it through the stack's workflow. The execution that an upload starts cannot be named
 * beforehand, and a stack on a schedule starts none, so this starts its own. A repeated event counts once.
 */
export function stackLoader(remote: RemoteLakehouse, context: PipelineContext, files: readonly FoundFile[]): Loader {
  for (const file of files) assertRoutedByName(context, file);
  const executions = remote.executionsOf(remote.deployed.workflow);
  // By the stack's clock, not this machine's.
  let since: string | undefined;

  // Either execution may have done what followed a file, so the quality tables are asked and not the histories.
  const judgedSince = (select: (condition: string) => string): Promise<Row[]> =>
    context.engine.withSession(async (session) => {
      await attachQuality(context, session, { batches: since, results: since });
      return session.query(select(`judged_at >= CAST(${stringLiteral(since ?? context.now)} AS TIMESTAMPTZ)`));
    });

  return {
    async load(file, show) {
      show('uploading');
      const event = await remote.upload(file.name, await file.localPath(tmpdir()));
      show('in the workflow');
      const execution = await executions.start(event);
      const { receipt } = (await executions.outputOf(execution)) as { receipt?: Receipt };
      if (!receipt) throw new AssayError(`The workflow took no batch from ${printable(file.name)}. See ${execution}`);
      since ??= (await journalOf(context, receipt).batch()).ingestedAt;
      return readBatchReport(context, receipt);
    },
    async release() {
      const rows = await judgedSince(
        (isNew) => `SELECT dataset, batch_id FROM quality.batches
          WHERE kind IN ('replay', 'retry') AND ${isNew} ORDER BY judged_at, arrived_at`,
      );
      const pointers = rows.map((row) => ({ dataset: row.dataset as string, batchId: row.batch_id as string }));
      return Promise.all(pointers.map((pointer) => readBatchReport(context, pointer)));
    },
    async gold() {
      const rows = await judgedSince(
        (isNew) => `SELECT dataset, arg_max(batch_id, judged_at) AS id FROM quality.results
          WHERE kind = 'build' AND ${isNew} GROUP BY dataset`,
      );
      const builds = context.model.gold.flatMap(({ name }) => rows.filter(({ dataset }) => dataset === name));
      return Promise.all(builds.map(({ dataset, id }) => readGoldReport(context, dataset as string, id as string)));
    },
    closing: `The lake is the deployed ${remote.deployed.name}.`,
  };
}

/** A stack knows a file only by its key. */
function assertRoutedByName({ model }: PipelineContext, { name, dataset }: FoundFile): void {
  if (datasetFor(model, name) === dataset) return;
  const glob = dataset.source.files;
  const fix = glob === undefined ? `Give ${dataset.name} a source.files.` : `Rename it to match ${quoted(glob)}.`;
  throw new UsageError(
    `A stack goes by a file's name, and would not send ${printable(name)} to ${dataset.name}. ${fix}`,
  );
}
