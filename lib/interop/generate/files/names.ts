/** Names that a dataset takes, and no other. */
import { DAY_MS } from '../../../common/time';
import { posix } from 'node:path';
import { UsageError } from '../../../common/errors';
import { counted, quoted } from '../../../common/words';
import { formatOfName } from '../../../intake/format';
import { takesFile } from '../../../pipeline/route';
import type { Dataset, Model } from '../../../spec/model';
import type { FileFormat } from '../../../spec/source';
import { textsMatching } from '../values/patterns';
import { Random } from '../values/random';

export interface FileName {
  /** Its path within the folder. */
  readonly name: string;
  readonly format: FileFormat;
}

export interface Naming {
  readonly count: number;
  /** Used where the spec leaves the format open. */
  readonly format?: FileFormat;
  readonly now: string;
}

/** The names in the order in which `assay run` loads them. */
export function fileNames(dataset: Dataset, { datasets }: Model, { count, format: asked, now }: Naming): FileName[] {
  const { files: glob, namePattern, format: declared } = dataset.source;
  const wanted = declared ?? asked ?? impliedFormat(dataset);
  const convention = namePattern === undefined ? undefined : new RegExp(`^(?:${namePattern})$`);
  const formatOf = (name: string): FileFormat | undefined => declared ?? formatOfName(name);
  const isTaken = (name: string): boolean =>
    !/(^|\/)(\.|~\$|$)|[\\\p{Cc}]/u.test(name) &&
    (glob === undefined || takesFile(dataset, name)) &&
    !datasets.some((other) => other !== dataset && takesFile(other, name)) &&
    (convention?.test(posix.basename(name)) ?? true);

  const random = new Random(dataset.name);
  const conventional = namePattern === undefined ? undefined : textsMatching(namePattern.replace(/\(\?<\w+>/g, '('));
  const names = new Set<string>();
  for (let n = 1; n <= count; n++) {
    const day = new Date(Date.parse(now) - (count - n) * DAY_MS).toISOString().slice(0, 10);
    const labels = [String(n).padStart(String(count).length, '0'), day, day.replaceAll('-', '')];
    const stems = labels.flatMap((label) => expansions(glob ?? '*', dataset.name, label, count === 1));
    const folder = posix.dirname(stems[0] ?? '').replace(/^\.$/, '');
    const candidates = [
      ...stems.flatMap((stem) => [
        stem,
        `${stem}.${wanted}`,
        stem.replace(/\.[^./]*$/, `.${wanted}`),
        stem.replace(/\.gz$/i, `.${wanted}.gz`),
      ]),
      ...Array.from({ length: conventional ? 200 : 0 }, () => posix.join(folder, conventional?.(random, 6) ?? '')),
    ].filter((name) => isTaken(name) && !names.has(name));
    const name = candidates.find((each) => formatOfName(each) === wanted) ?? candidates.find(formatOf) ?? candidates[0];
    if (name !== undefined) names.add(name);
  }
  const [only] = names;
  // Files that must all have one name go in folders.
  const mayShareName =
    only !== undefined && names.size < count && dataset.load !== 'replaceFile' && isTaken(`1/${only}`);
  const all = mayShareName ? Array.from({ length: count }, (_, n) => `${n + 1}/${only}`) : [...names];
  if (all.length < count) {
    const limits = [glob && `files ${quoted(glob)}`, namePattern && `namePattern ${quoted(namePattern)}`].filter(
      Boolean,
    );
    throw new UsageError(
      `Cannot find ${counted(count, 'file name')} that only ${dataset.name} takes, under its ${limits.join(' and ') || 'source'}. ` +
        (only === undefined
          ? 'Make the globs of the datasets distinct, and namePattern agree with its glob.'
          : 'Ask for fewer with --files.'),
    );
  }
  return all
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name) => ({ name, format: formatOf(name) ?? 'csv' }));
}

function impliedFormat({ source, columns }: Dataset): FileFormat {
  if (source.sheet !== undefined) return 'xlsx';
  if (source.recordsPath !== undefined) return 'json';
  return columns.some(({ from = '' }) => /^\$?[\w.]*\w(\.[a-z_]\w*|\[\d+\])$/i.test(from)) ? 'jsonl' : 'csv';
}

/** Names that a glob may match. The first open place in the file's name gets the label. */
function expansions(glob: string, dataset: string, label: string, isOnlyFile: boolean): string[] {
  const choice = /\{([^{}]*)\}|[@+?*]?\(([^()]*)\)/.exec(glob);
  if (choice) {
    const options = (choice[1] ?? choice[2] ?? '').split(/[,|]|\.\./).slice(0, 8);
    return options.flatMap((option) =>
      expansions(
        glob.replace(choice[0], () => option),
        dataset,
        label,
        isOnlyFile,
      ),
    );
  }
  const path = glob
    .replace(/^\.\//, '')
    .replace(/(^|\/)\*\*$/, '$1*')
    .replaceAll('**/', '');
  const digits = Array.from(label.replace(/\D/g, ''));
  const single = (piece: string): string => {
    if (piece.startsWith('\\')) return piece.slice(1);
    if (piece === '?' || /0-9|:digit:/.test(piece)) return digits.pop() ?? '0';
    return /^\[[!^]/.test(piece) ? 'x' : piece.charAt(1);
  };
  const pieces = path.match(/\\.|\[(?:\[:\w+:\]|[^\]])+\]|[^]/gu) ?? [];
  const fixed = pieces
    .reverse()
    .map((piece) => (piece === '?' || (piece.length > 1 && /^[[\\]/.test(piece)) ? single(piece) : piece))
    .reverse()
    .join('');
  const folder = fixed.slice(0, fixed.lastIndexOf('/') + 1).replace(/\*+/g, dataset);
  const [start = '', ...rest] = fixed.slice(fixed.lastIndexOf('/') + 1).split(/\*+/);
  if (rest.length === 0) return [folder + start];
  const mark = /[a-z\d]$/i.test(start) ? '_' : '';
  const fills = start === '' ? [`${dataset}_${label}`, label] : [mark + label, label];
  const bare = isOnlyFile && (start === '' || mark) ? [start === '' ? dataset : ''] : [];
  return [...bare, ...fills].map((fill) => folder + start + fill + rest.join(''));
}
