/** Reads a file through the intake of a run, with no lake. */
import { literalPath } from '../../engines/duckdb/literal-path';
import { type ParquetField, parquetFields } from '../../engines/duckdb/read-parquet-fields';
import type { Intake, LocalSession } from '../../engines/engine';
import { checkDelivery } from '../../intake/delivery-checks';
import type { FoundFile } from '../../pipeline/find-files';
import type { Dataset } from '../../spec/model';
import { resolveSpec } from '../../spec/resolve';
import type { SourceSpec } from '../../spec/source';
import { validateSpec } from '../../spec/validate';
import { stringLiteral } from '../../sql/quote';

/** A file that a run would reject. The message is the cause and the fix, without the file's name. */
export class Rejected extends Error {}

/** A dataset that declares no column, so that intake reads them all. A wrong `source` is a `SpecError`. */
export function undeclaredDataset(source: SourceSpec): Dataset {
  const spec = validateSpec({ name: 'files', datasets: { rows: { source, columns: { placeholder: 'string' } } } });
  const [dataset] = resolveSpec(spec).datasets as [Dataset];
  return { ...dataset, columns: [], rules: [] };
}

/** Writes the file's records as bronze rows in scratch, with `batchId` in `_batch_id`. */
export async function stageFile(session: LocalSession, file: FoundFile, batchId: string): Promise<Intake> {
  throwIfRejected(checkDelivery(file, file.dataset));
  const time = new Date().toISOString();
  const trace = { batchId, runId: batchId, file: file.name, arrivedAt: time, ingestedAt: time };
  const intake = await session.readRecords(file, file.dataset, trace);
  throwIfRejected(intake.checks);
  return intake;
}

export function throwIfRejected(checks: Intake['checks']): void {
  const failed = checks.find(({ action, outcome }) => action === 'reject' && outcome === 'fail');
  if (failed) throw new Rejected(failed.message);
}

/** A message of intake for one who has `--source` in place of a spec. */
export function withSourceFlags(message: string): string {
  // Only a spec has the settings that are about declared columns.
  return message.replace(
    /\bsource\.(?!newColumns|decimalMark|groupMark)(\w+)(: )?/g,
    (_, name: string, colon?: string) => `--source ${name}${colon ? '=' : ''}`,
  );
}

export async function fieldsOfParquet(session: LocalSession, path: string): Promise<ParquetField[]> {
  return parquetFields(session, stringLiteral(await literalPath(path, session.scratchDir)));
}
