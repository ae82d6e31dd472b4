/** Spark reads a raw file itself where it can be proved to give what our own intake gives. */
import { holdsSensitive } from '../../intake/conceal';
import { checkUnpacked, identify } from '../../intake/format';
import { checkFinalLineEnd, encodingOf } from '../../intake/text-file';
import type { Trace } from '../../plan/trace';
import type { Dataset } from '../../spec/model';
import type { Destination, Intake, RawFile } from '../engine';
import { intakeOf, type Loaded, ofText } from '../intake-of';
import { type Job, NotForSpark } from './raw/job';
import { readByOwnIntake } from './raw/own-intake';
import { RawBytes } from './raw/raw-bytes';
import { loadCsv } from './raw/read-csv';
import { loadJsonLines } from './raw/read-json-lines';
import { loadParquet } from './raw/read-parquet';
import type { SparkSession } from './session';

export function sha256(session: SparkSession, file: RawFile): Promise<string> {
  return new RawBytes(session, file).sha256();
}

export async function readRecords(
  session: SparkSession,
  file: RawFile,
  dataset: Dataset,
  trace: Trace,
  destination?: Destination,
): Promise<Intake> {
  if (holdsSensitive(dataset)) session.conceal();
  const job = { session, dataset, trace, destination };
  const raw = new RawBytes(session, file);
  try {
    return await intakeOf(dataset, () => load(job, raw));
  } catch (error) {
    if (!(error instanceof NotForSpark)) throw error;
    return readByOwnIntake(job, raw, error);
  }
}

async function load(job: Job, raw: RawBytes): Promise<Loaded> {
  const { source } = job.dataset;
  const { format, gzip } = await identify((await raw.head()).path, raw.file.name, source);
  if (format === 'xlsx') throw new NotForSpark('it is a workbook', 'Send it as CSV or Parquet');
  if (format === 'parquet') return loadParquet(job, raw);

  if (gzip) await raw.unpack();
  const { path } = await raw.head();
  if (gzip) await checkUnpacked(path, format);
  const { name, label, start } = await encodingOf(path, source);
  if (name !== 'utf8') throw new NotForSpark(`its text is ${label}`, 'Send it as UTF-8');
  if (format !== 'json') checkFinalLineEnd(await raw.lastByte(), source);
  const isJson = format === 'json' || format === 'jsonl';
  const loading = isJson ? loadJsonLines(job, raw, start, format) : loadCsv(job, raw, start, format);
  return ofText(await loading, 'UTF-8', gzip);
}
