/** The end of reading a raw file, which is the same on both engines. */
import { rm } from 'node:fs/promises';
import { nameInFile } from '../intake/column-names';
import { concealedCheck } from '../intake/conceal';
import { checkResult, Refusal } from '../intake/file-checks';
import type { ColumnFindings, Reading } from '../intake/records';
import { verdicts } from '../intake/verdicts';
import { type Dataset, sourceColumns } from '../spec/model';
import type { Intake, WrittenFile } from './engine';
import { rowsIn } from './files';

export interface Loaded extends Pick<Intake, 'files' | 'spellings' | 'viewedRows'> {
  readonly reading: Reading;
  /** Absent for a format that is not text. */
  readonly encoding?: string;
}

/** Adds how a text file was packed. */
export function ofText({ reading, ...rest }: Loaded, encoding: string, gzip: boolean): Loaded {
  const format = gzip ? `${reading.format}, compressed with gzip` : reading.format;
  return { ...rest, reading: { ...reading, format }, encoding };
}

/** The checks of a file that `load` reads or refuses. */
export async function intakeOf(dataset: Dataset, load: () => Promise<Loaded>): Promise<Intake> {
  const intake = await checked(dataset, load);
  const checks = intake.checks.map((check) =>
    check.outcome === 'fail' ? { ...check, message: concealedCheck(check.name, check.message, dataset) } : check,
  );
  return { ...intake, checks };
}

async function checked(dataset: Dataset, load: () => Promise<Loaded>): Promise<Intake> {
  try {
    const { reading, encoding, ...records } = await load();
    const { files, viewedRows } = records;
    const checks = verdicts(reading, viewedRows ?? rowsIn(files), encoding, dataset);
    if (!checks.some(({ action, outcome }) => action === 'reject' && outcome === 'fail')) {
      return { ...records, checks, header: headerOf(reading.columns, dataset) };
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

/** Files in a table's own folder are left to its clean-up. */
export async function discard(files: readonly WrittenFile[]): Promise<void> {
  await Promise.all(files.filter(({ isInPlace }) => !isInPlace).map(({ path }) => rm(path, { force: true })));
}
