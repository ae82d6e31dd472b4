/** Changes to which dataset takes a file. */
import { quoted } from '../../common/words';
import { takesFile } from '../../pipeline/route';
import type { Dataset, Model } from '../../spec/model';
import { type Change, type Pair, type Specs, type TableChange, both, changeInWords, inTable, optional } from './change';

const UNMATCHED = 'is refused by assay run, or passed over in a folder, and on AWS raises an "unmatched" alert';

export function globChanges(datasets: Pair<Dataset>, specs: Specs): TableChange[] {
  const globs = both(datasets, ({ source }) => source.files);
  const isOnly = both(specs, (model) => model.datasets.length === 1);
  const common = { kind: 'source.files', path: 'source.files' };
  const others = globs.after === undefined ? 'A file that is not sent to it by name' : 'A file that no glob matches';
  if (globs.before?.toLowerCase() === globs.after?.toLowerCase()) {
    if (!isOnly.before || isOnly.after) return [];
    const summary = `${datasets.after.name} is no longer the only dataset, which takes every file.`;
    const level = globs.after === undefined ? 'warning' : 'safe';
    return [{ ...common, level, summary, effects: { files: `${others} ${UNMATCHED}.` } }];
  }
  const summary = changeInWords('source.files', globs);
  if (isOnly.after) {
    const files =
      'As the only dataset it still takes any file that is named or uploaded. In a folder, the glob picks the files.';
    return [{ ...common, level: 'safe', summary, effects: { files } }];
  }
  const step = optional('resend', 'load files that no dataset took');
  if (globs.before === undefined && !isOnly.before)
    return [{ ...common, level: 'safe', summary, effects: { files: 'Files that match it now come here.' }, step }];
  return [{ ...common, level: 'warning', summary, effects: { files: `${others} ${UNMATCHED}.` }, step }];
}

/** The globs that now take one name, as far as a made-up name for each can show. */
export function overlapChanges(specs: Specs): Change[] {
  const known = new Set(overlapsIn(specs.before).map(({ names }) => names));
  return overlapsIn(specs.after)
    .filter(({ names }) => !known.has(names))
    .map(({ dataset, names, file }) =>
      inTable(dataset, {
        level: 'warning',
        kind: 'source.overlap',
        path: 'source.files',
        summary: `The globs of ${names} now both match a name such as ${quoted(file, 200)}.`,
        effects: {
          files: 'Neither takes such a file: assay run refuses it, and on AWS it raises an "unmatched" alert.',
        },
      }),
    );
}

function overlapsIn({ datasets }: Model): { dataset: Dataset; names: string; file: string }[] {
  return datasets.flatMap((dataset, position) =>
    datasets.slice(0, position).flatMap((other) => {
      const [own, theirs] = [dataset.source.files ?? '', other.source.files ?? ''];
      const candidates = [own, theirs].flatMap((glob) => [nameFor(glob), `${nameFor(glob)}.csv`]);
      const file = candidates.find((name) => takesFile(dataset, name) && takesFile(other, name));
      return file === undefined ? [] : [{ dataset, names: [dataset.name, other.name].sort().join(' and '), file }];
    }),
  );
}

function nameFor(glob: string): string {
  return glob
    .replaceAll('**/', '')
    .replace(/\{([^,}]*)[^}]*\}|\[([^\]])[^\]]*\]/g, '$1$2')
    .replace(/\*+|\?/g, '1');
}
