import { rm } from 'node:fs/promises';
import { holdsSensitive } from '../../intake/conceal';
import { openCsv } from '../../intake/csv/open-csv';
import { readCsv } from '../../intake/csv/read-csv';
import { bytesAt, checkUnpacked, identify } from '../../intake/format';
import { gunzip } from '../../intake/gzip';
import { readJson } from '../../intake/json/read-json';
import { asUtf8, checkFinalLineEnd, type TextFile } from '../../intake/text-file';
import { readXlsx } from '../../intake/xlsx/read-xlsx';
import type { FileFormat } from '../../spec/source';
import type { Intake, RawFile } from '../engine';
import { intakeOf, type Loaded, ofText } from '../intake-of';
import { type Job, loadStaged } from './read-bronze';
import { loadIfClean } from './read-clean-csv';
import { loadParquet } from './read-parquet';

/** Checks a raw file and writes its records as bronze rows. A bad file gives a failed check; only I/O faults throw. */
export async function readRecords(job: Job, file: RawFile): Promise<Intake> {
  const { session, dataset } = job;
  if (holdsSensitive(dataset)) session.conceal();
  const path = await file.localPath(session.scratchDir);
  return intakeOf(dataset, () => load(job, path, file.name));
}

async function load(job: Job, path: string, name: string): Promise<Loaded> {
  const { dataset, session } = job;
  const { format, gzip } = await identify(path, name, dataset.source);
  if (format === 'parquet') return loadParquet(job, path);
  if (format === 'xlsx') return loadStaged(job, (sink) => readXlsx(path, dataset, sink, session.scratchDir));

  const unpacked = gzip ? await gunzip(path, session.scratchDir) : path;
  if (gzip) await checkUnpacked(unpacked, format);
  const text = await asUtf8(unpacked, dataset.source, session.scratchDir);
  const loaded = await loadText(job, text, format);
  // The batch goes on in this scratch folder, which in Lambda is small.
  for (const copy of new Set([unpacked, text.path])) if (copy !== path) await rm(copy);
  return ofText(loaded, text.encoding, gzip);
}

async function loadText(job: Job, text: TextFile, format: Exclude<FileFormat, 'parquet' | 'xlsx'>): Promise<Loaded> {
  const { dataset } = job;
  if (format !== 'json') checkFinalLineEnd((await bytesAt(text.path, -1, 1))[0], dataset.source);
  if (format === 'json' || format === 'jsonl') return loadStaged(job, (sink) => readJson(text, format, dataset, sink));
  const csv = await openCsv(text, format, dataset);
  return (await loadIfClean(job, csv)) ?? loadStaged(job, (sink) => readCsv(csv, dataset, sink));
}
