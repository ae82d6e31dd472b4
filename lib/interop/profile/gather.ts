/** The files that the paths lead to. Unlike a run, this stops for no single file. */
import { basename, join, resolve } from 'node:path';
import { AssayError, reasonOf } from '../../common/errors';
import { formatOfName } from '../../intake/format';
import { dataFilesIn, found, type FoundFile, nameOf, statOf } from '../../pipeline/find-files';
import { datasetFor, takesFile } from '../../pipeline/route';
import { namedDataset } from '../../spec/find-table';
import type { Dataset } from '../../spec/model';
import type { ProfileOptions, UnreadableFile } from './types';

export interface Gathered {
  readonly files: (FoundFile & { readonly isInFolder: boolean })[];
  readonly unreadable: UnreadableFile[];
  readonly passedOver: string[];
}

/** These hold data that cannot be read, which is worth a message even within a folder. */
const OTHER_DATA = /\.(xls|xlsb|ods|zip|zst|bz2|xz|avro|orc)$/i;
const NO_DATASET = "No dataset of the spec takes it. Set a dataset's source.files, or name the dataset with --dataset.";

/** Without a `model` every file gets the dataset `given`. A path that leads nowhere is a `UsageError`. */
export function gather(paths: readonly string[], options: ProfileOptions, given: Dataset): Gathered {
  const { model, excluded = [] } = options;
  const chosen = model && options.dataset !== undefined ? namedDataset(model, options.dataset) : undefined;
  const gathered: Gathered = { files: [], unreadable: [], passedOver: [] };
  const seen = new Set<string>();
  const fail = (path: string, error: unknown): void => {
    if (!(error instanceof AssayError)) throw error;
    const { cause, message } = error;
    gathered.unreadable.push({
      path,
      message: cause === undefined ? message : `It cannot be opened: ${reasonOf(cause)}`,
    });
  };
  const add = (path: string, name: string, isInFolder: boolean): void => {
    if (seen.size === seen.add(resolve(path)).size) return;
    try {
      const dataset = model ? (chosen ?? datasetFor(model, name)) : given;
      if (isInFolder && !(dataset && isWanted(dataset, name, chosen !== undefined))) gathered.passedOver.push(path);
      else if (dataset) gathered.files.push({ ...found(path, name, dataset), isInFolder });
      else gathered.unreadable.push({ path, message: NO_DATASET });
    } catch (error) {
      fail(path, error);
    }
  };
  for (const path of paths) {
    if (!statOf(path).isDirectory()) add(path, model ? nameOf(path, model) : basename(path), false);
    else for (const name of dataFilesIn(path, excluded, fail)) add(join(path, name), name, true);
  }
  return gathered;
}

function isWanted(dataset: Dataset, name: string, isChosen: boolean): boolean {
  const { files, format } = dataset.source;
  if (files !== undefined && (!isChosen || takesFile(dataset, name))) return takesFile(dataset, name);
  return (format ?? formatOfName(name)) !== undefined || OTHER_DATA.test(name);
}
