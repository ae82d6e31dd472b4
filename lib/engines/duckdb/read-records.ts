import { rm } from 'node:fs/promises';
import { nameInFile } from '../../intake/column-names';
import { concealedCheck, holdsSensitive } from '../../intake/conceal';
import { openCsv } from '../../intake/csv/open-csv';
import { readCsv } from '../../intake/csv/read-csv';
import { checkResult, Refusal } from '../../intake/file-checks';
import { bytesAt, checkUnpacked, identify } from '../../intake/format';
import { readJson } from '../../intake/json/read-json';
import type { ColumnFindings } from '../../intake/records';
import { asUtf8, cutShort, gunzip, type TextFile } from '../../intake/text-file';
import { verdicts } from '../../intake/verdicts';
import { readXlsx } from '../../intake/xlsx/read-xlsx';
import { type Dataset, sourceColumns } from '../../spec/model';
import type { FileFormat } from '../../spec/source';
import type { Trace } from '../../plan/trace';
import type { Intake, RawFile, LocalSession } from '../engine';
import { discard, type Job, type Loaded, loadStaged, rowsIn } from './read-bronze';
import { loadIfClean } from './read-clean-csv';
import { loadParquet } from './read-parquet';

/** Checks a raw file and writes its records as bronze rows. A bad file gives a failed check; only I/O faults throw. */
export async function readRecords(
  session: LocalSession,
  file: RawFile,
  dataset: Dataset,
  trace: Trace,
): Promise<Intake> {
  if (holdsSensitive(dataset)) session.conceal();
  const intake = await checkAndLoad(session, file, dataset, trace);
  const checks = intake.checks.map((check) =>
    check.outcome === 'fail' ? { ...check, message: concealedCheck(check.name, check.message, dataset) } : check,
  );
  return { ...intake, checks };
}

async function checkAndLoad(session: LocalSession, file: RawFile, dataset: Dataset, trace: Trace): Promise<Intake> {
  const path = await file.localPath(session.scratchDir);
  try {
    const { reading, files, encoding } = await load({ session, dataset, trace }, path, file.name);
    const checks = verdicts(reading, rowsIn(files), encoding, dataset);
    if (!checks.some(({ action, outcome }) => action === 'reject' && outcome === 'fail')) {
      return { checks, files, header: headerOf(reading.columns, dataset) };
    }
    await discard(files);
    return { checks, files: [] };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return { checks: [checkResult(error.check, dataset, 'fail', error.message.trim())], files: [] };
  }
}

function headerOf({ names, absent, undeclared }: ColumnFindings, dataset: Dataset): Intake['header'] {
  const lacking = absent.map(({ name }) => name);
  const present = sourceColumns(dataset).filter(({ name }) => !lacking.includes(name));
  return { columns: names ?? [...present.map(nameInFile), ...undeclared], absent: lacking };
}

async function load(job: Job, path: string, name: string): Promise<Loaded & { encoding?: string }> {
  const { dataset, session } = job;
  const { format, gzip } = await identify(path, name, dataset.source);
  if (format === 'parquet') return loadParquet(job, path);
  if (format === 'xlsx') return loadStaged(job, (sink) => readXlsx(path, dataset, sink, session.scratchDir));

  const unpacked = gzip ? await gunzip(path, session.scratchDir) : path;
  if (gzip) await checkUnpacked(unpacked, format);
  const text = await asUtf8(unpacked, dataset.source, session.scratchDir);
  const { reading, files } = await loadText(job, text, format);
  // The batch goes on in this scratch folder, which in Lambda is small.
  for (const copy of new Set([unpacked, text.path])) if (copy !== path) await rm(copy);
  const described = gzip ? `${reading.format}, compressed with gzip` : reading.format;
  return { reading: { ...reading, format: described }, files, encoding: text.encoding };
}

async function loadText(job: Job, text: TextFile, format: Exclude<FileFormat, 'parquet' | 'xlsx'>): Promise<Loaded> {
  const { dataset } = job;
  if (dataset.source.requireFinalLineEnd && format !== 'json') {
    const last = (await bytesAt(text.path, -1, 1)).toString('latin1');
    if (/[^\r\n]/.test(last)) throw cutShort('its last line has no line end, which source.requireFinalLineEnd demands');
  }
  if (format === 'json' || format === 'jsonl') return loadStaged(job, (sink) => readJson(text, format, dataset, sink));
  const csv = await openCsv(text, format, dataset);
  return (await loadIfClean(job, csv)) ?? loadStaged(job, (sink) => readCsv(csv, dataset, sink));
}
