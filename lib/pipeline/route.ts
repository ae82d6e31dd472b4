import { posix } from 'node:path';
import picomatch from 'picomatch';
import { UsageError } from '../common/errors';
import { listed, quoted } from '../common/words';
import type { Dataset, Model } from '../spec/model';

/** Whether the dataset's glob takes a file, whose `name` may be a path. Letter case does not count. */
export function takesFile({ source: { files } }: Dataset, name: string): boolean {
  if (files === undefined) return false;
  const subject = files.includes('/') ? name : posix.basename(name);
  return picomatch(files.normalize(), { nocase: true, dot: true, windows: false })(subject.normalize());
}

/** The dataset whose glob takes the file, or else the only dataset. */
export function datasetFor({ datasets }: Model, name: string): Dataset | undefined {
  const takers = datasets.filter((dataset) => takesFile(dataset, name));
  if (takers.length > 1) {
    const globs = takers.map((dataset) => `${dataset.name} (${dataset.source.files ?? ''})`);
    throw new UsageError(
      `${quoted(name, 200)} matches the datasets ${listed(globs)}. Make their "files" globs distinct.`,
    );
  }
  return takers[0] ?? (datasets.length === 1 ? datasets[0] : undefined);
}
