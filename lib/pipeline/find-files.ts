import { type Stats, closeSync, openSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve, sep } from 'node:path';
import { AssayError, UsageError, codeOf, reasonOf } from '../common/errors';
import { listed, printable, quoted } from '../common/words';
import type { RawFile } from '../engines/engine';
import { namedDataset } from '../spec/find-table';
import type { Dataset, Model } from '../spec/model';
import { datasetFor, takesFile } from './route';

/** A file on this machine, and the dataset that it goes to. */
export interface FoundFile extends RawFile {
  readonly path: string;
  readonly dataset: Dataset;
}

export interface Search {
  readonly model: Model;
  /** The dataset that takes every file. */
  readonly dataset?: string;
  /** Paths that are never data, even inside a folder that was given: the spec and the lake. */
  readonly excluded: readonly string[];
}

/** What systems and people leave beside their data. */
const HIDDEN = /^(\.|~\$|_SUCCESS$|Thumbs\.db$|desktop\.ini$|node_modules$)/i;
const DOCUMENT = /^(readme|licen[cs]e|notice)(\.txt)?$|\.md$/i;

/**
 * The files to load, referenced datasets first and otherwise in the order given, and the files of folders that were
 * passed over. Every file is known to be readable, so that a mistake stops the run before it changes the lake.
 */
export function findFiles(paths: readonly string[], search: Search): { files: FoundFile[]; passedOver: string[] } {
  const { model } = search;
  const chosen = search.dataset === undefined ? undefined : namedDataset(model, search.dataset);
  const excluded = search.excluded.map((path) => resolve(path));
  const files: FoundFile[] = [];
  const passedOver: string[] = [];
  for (const path of paths) {
    if (!statOf(path).isDirectory()) {
      const name = nameOf(path, model);
      files.push(found(path, name, chosen ?? datasetFor(model, name) ?? refuseUnmatched(path, model)));
      continue;
    }
    const before = files.length;
    const names = [...walk(path, '', excluded, [])];
    // A glob such as "orders/*.csv" needs the name of the very folder that was given.
    const takesAny = (dataset: Dataset): boolean => names.some((name) => takesFile(dataset, name));
    const needsPath = !chosen && model.datasets.every((it) => it.source.files !== undefined && !takesAny(it));
    for (const inner of names) {
      const file = join(path, inner);
      const name = needsPath ? nameOf(file, model) : inner;
      const dataset = chosen ?? datasetFor(model, name);
      const isWanted =
        dataset &&
        (takesFile(dataset, name) ||
          ((chosen ?? dataset.source.files === undefined) && !DOCUMENT.test(basename(name))));
      // What a file replaces must not depend on whether it, or a folder above it, was given.
      if (isWanted) files.push(found(file, dataset.load === 'replaceFile' ? nameOf(file, model) : name, dataset));
      else passedOver.push(file);
    }
    refuseNamesakes(files.slice(before));
    if (files.length === before)
      throw new UsageError(`The folder ${printable(path)} has no file to load. ${routingHelp(model)}`);
  }
  return { files: model.datasets.flatMap((dataset) => files.filter((file) => file.dataset === dataset)), passedOver };
}

/** A file's own name, or as much of its path as a glob with a slash needs. */
export function nameOf(path: string, { datasets }: Model): string {
  const parts = resolve(path).split(sep).slice(1);
  const endings = parts.map((_part, count) => parts.slice(-1 - count).join('/'));
  return endings.find((name) => datasets.some((dataset) => takesFile(dataset, name))) ?? basename(path);
}

function refuseNamesakes(files: readonly FoundFile[]): void {
  const seen = new Map<string, string>();
  for (const { dataset, name, path } of files) {
    const twin = seen.get(`${dataset.name}/${name}`);
    if (twin !== undefined) {
      throw new UsageError(
        `${printable(path)} would replace ${printable(twin)}, as ${dataset.name} is loaded by file name. ` +
          'To keep both, make their folder part of the name with a glob such as "*/*.csv" in source.files.',
      );
    }
    seen.set(`${dataset.name}/${name}`, path);
  }
}

function refuseUnmatched(path: string, model: Model): never {
  throw new UsageError(`No dataset takes ${printable(path)}. ${routingHelp(model)}`);
}

function routingHelp({ datasets }: Model): string {
  const globs = datasets.flatMap(({ name, source: { files } }) =>
    files === undefined ? [] : `${name} takes ${quoted(files)}`,
  );
  const known = globs.length > 0 ? `${listed(globs)}. ` : '';
  return `${known}Set a dataset's source.files, or name the dataset with --dataset.`;
}

type OnFailure = (path: string, error: unknown) => void;

/** The files of a folder that could be data, by their paths within it. With `onFailure`, a bad entry stops nothing. */
export function dataFilesIn(folder: string, excluded: readonly string[], onFailure?: OnFailure): string[] {
  const others = excluded.map((path) => resolve(path));
  return [...walk(folder, '', others, [], onFailure)].filter((name) => !DOCUMENT.test(basename(name)));
}

function* walk(
  root: string,
  folder: string,
  excluded: readonly string[],
  ancestors: readonly string[],
  onFailure?: OnFailure,
): Generator<string> {
  const path = join(root, folder);
  const real = reading(path, () => realpathSync(path));
  if (ancestors.includes(real)) return;
  const naturalOrder = new Intl.Collator('en', { numeric: true }).compare;
  for (const entry of reading(path, () => readdirSync(path)).sort(naturalOrder)) {
    if (HIDDEN.test(entry) || excluded.includes(resolve(path, entry))) continue;
    try {
      if (statOf(join(path, entry)).isDirectory())
        yield* walk(root, `${folder}${entry}/`, excluded, [...ancestors, real], onFailure);
      else yield folder + entry;
    } catch (error) {
      if (!onFailure) throw error;
      onFailure(join(path, entry), error);
    }
  }
}

export function found(path: string, name: string, dataset: Dataset): FoundFile {
  return { ...localFile(path, name), dataset };
}

export function localFile(path: string, name: string): Omit<FoundFile, 'dataset'> {
  const stats = statOf(path);
  if (!stats.isFile()) throw new UsageError(`${printable(path)} is not a regular file. Save its content to one first.`);
  closeSync(reading(path, () => openSync(path, 'r')));
  const localPath = (): Promise<string> => {
    const { size, mtimeMs } = statOf(path);
    if (size === stats.size && mtimeMs === stats.mtimeMs) return Promise.resolve(path);
    return Promise.reject(
      new AssayError(`${printable(path)} changed during the run. Run again once it is fully written.`),
    );
  };
  return { path, name, size: stats.size, localPath };
}

export function statOf(path: string): Stats {
  return reading(path, () => statSync(path));
}

/** A path that leads nowhere is the caller's slip. Any other failure is the machine's. */
export function reading<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    const Failure = ['ENOENT', 'ENOTDIR'].includes(codeOf(cause) ?? '') ? UsageError : AssayError;
    throw new Failure(`Cannot read ${printable(path)}: ${reasonOf(cause)}`, { cause });
  }
}
