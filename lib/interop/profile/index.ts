import { withEngine } from '../../pipeline/with-engine';
import type { Dataset } from '../../spec/model';
import { gather, type Gathered } from './gather';
import { groupFiles, type OutlinedFile } from './group';
import { outlineOf } from './outline';
import { type PlannedDataset, planGroups } from './plan-datasets';
import { profileDataset, type StagedDataset, type Work } from './profile-dataset';
import { Rejected, undeclaredDataset } from './stage';
import type { DatasetProfile, Profile, ProfiledFiles, ProfileOptions } from './types';

export type * from './types';

const DEFAULT_TOP = 10;

/** Profiles files and folders. A file that cannot be read is listed, and stops nothing. */
export function profileFiles(paths: readonly string[], options: ProfileOptions = {}): Promise<Profile> {
  return withProfiledFiles(paths, options, ({ datasets, unreadable, passedOver }) =>
    Promise.resolve({ datasets, unreadable, passedOver }),
  );
}

/** Like `profileFiles`, and keeps the rows for `use` to query. */
export async function withProfiledFiles<Result>(
  paths: readonly string[],
  options: ProfileOptions,
  use: (found: ProfiledFiles) => Promise<Result>,
): Promise<Result> {
  const given = undeclaredDataset(options.source ?? {});
  const gathered = gather(paths, options, given);
  const { files, unreadable, passedOver } = gathered;
  const attempt: Work['attempt'] = (path, read) =>
    read().catch((error: unknown) => {
      if (!(error instanceof Rejected)) throw error;
      unreadable.push({ path, message: error.message });
      return undefined;
    });
  return withEngine({ files: files.map(({ path }) => path) }, (engine) =>
    engine.withSession(async (session) => {
      const work = { session, attempt, top: options.top ?? DEFAULT_TOP, onProgress: options.onProgress };
      const plans = options.model
        ? declared(gathered, options.model.datasets)
        : await discovered(gathered, given, options.dataset, work);
      const staged = new Map<DatasetProfile, StagedDataset>();
      for (const [place, planned] of plans.entries()) {
        const dataset = await profileDataset(planned, `profiled_${place}`, work);
        if (dataset) staged.set(dataset.profile, dataset);
      }
      const stored = new Map<DatasetProfile, Promise<string>>();
      const typedRows = (dataset: DatasetProfile): Promise<string> => {
        const rows = stored.get(dataset) ?? (staged.get(dataset) as StagedDataset).storeTyped();
        stored.set(dataset, rows);
        return rows;
      };
      return use({ datasets: [...staged.keys()], unreadable, passedOver, session, typedRows });
    }),
  );
}

function declared({ files }: Gathered, datasets: readonly Dataset[]): PlannedDataset[] {
  return datasets.map((dataset) => ({ dataset, files: files.filter((file) => file.dataset === dataset), notes: [] }));
}

async function discovered(
  { files, passedOver }: Gathered,
  given: Dataset,
  name: string | undefined,
  work: Work,
): Promise<PlannedDataset[]> {
  const outlined: (OutlinedFile & { isStray: boolean })[] = [];
  for (const file of files) {
    work.onProgress?.(`Looking at ${file.name}`);
    const outline = await work.attempt(file.path, async () => {
      const found = await outlineOf(work.session, file);
      if (found.columns.length === 0) throw new Rejected('The file has no columns and no records. Check the export.');
      return found;
    });
    const isProse = outline?.columns.length === 1 && /\.txt$/i.test(file.name);
    if (outline) outlined.push({ file, outline, isStray: file.isInFolder && (outline.isDocument ?? isProse) });
  }
  // A manifest or a note beside the data is no dataset, but a folder of nothing else is one.
  const isData = ({ isStray }: (typeof outlined)[number]): boolean =>
    !isStray || outlined.every((other) => other.isStray);
  passedOver.push(...outlined.filter((one) => !isData(one)).map(({ file }) => file.path));
  const data = outlined.filter(isData);
  return planGroups(
    name === undefined || data.length === 0 ? groupFiles(data) : [{ words: [], files: data }],
    given,
    name,
  );
}
