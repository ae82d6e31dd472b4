/** Says which files make which dataset, and how their text is read. */
import { foldedName } from '../../common/words';
import { unnamed } from '../../intake/grid-layout';
import type { FoundFile } from '../../pipeline/find-files';
import type { Column, Dataset } from '../../spec/model';
import type { ColumnReading } from '../../spec/source';
import { Names, safeName } from '../import/names';
import { globFor } from './globs';
import { columnKey, type Group, isNameless, namePattern, type OutlinedFile, sharedSource, splitName } from './group';
import type { OutlinedColumn } from './outline';
import { headerWords, SHEET_ERRORS } from './vocabulary';

export interface PlannedDataset {
  /** Without a spec, its columns have the type that the files state, or else are text. */
  readonly dataset: Dataset;
  readonly files: readonly FoundFile[];
  readonly notes: readonly string[];
  /** What is to be inferred. Absent when a spec declares the columns. */
  readonly unknown?: {
    readonly columns: readonly (OutlinedColumn & { readonly found: ColumnReading })[];
    readonly hasSemicolons: boolean;
  };
}

/** `given` is a dataset with no columns, whose settings overrule those that were found. */
export function planGroups(groups: readonly Group[], given: Dataset, chosenName?: string): PlannedDataset[] {
  const names = new Names('table');
  return groups.map((group) => {
    const files = group.files.map(({ file }) => file);
    const others = groups.flatMap((other) => (other === group ? [] : other.files.map(({ file }) => file)));
    const name = names.take(chosenName ?? wantedName(datasetName(group, groups)) ?? 'data');
    const source = { files: globFor(files, others), ...sharedSource(group.files), ...given.source };
    const columns = namedColumns(group.files);
    const dataset: Dataset = {
      ...given,
      name,
      source,
      // Listing the errors keeps them as text, where they would make their records malformed.
      columns: columns.map(({ name, found, stated }): Column => ({
        ...found,
        name,
        type: stated ?? 'string',
        required: false,
        nulls: SHEET_ERRORS,
      })),
    };
    return {
      dataset,
      files: files.map((file) => ({ ...file, dataset })),
      notes: [
        ...new Map(
          group.files.flatMap(({ outline }) => outline.notes).map((note) => [note.replace(/".*"|\d+/g, ''), note]),
        ).values(),
      ],
      unknown: { columns, hasSemicolons: group.files.some(({ outline }) => outline.hasSemicolons) },
    };
  });
}

function datasetName(group: Group, all: readonly Group[]): string {
  const [only, ...others] = group.files.map(({ file }) => file.name);
  const shared = group.words.join('_');
  if (only === undefined || others.length > 0 || isNameless(only)) return shared;
  const { stem } = splitName(only);
  const hasNamesake = all.some((other) => other !== group && other.words.join('_') === shared);
  return headerWords(hasNamesake ? stem : namePattern(stem, true)).join('_');
}

/** The columns of all the files, each with its name and the settings that find it. */
function namedColumns(files: readonly OutlinedFile[]): (OutlinedColumn & { name: string; found: ColumnReading })[] {
  const all = new Map<string, OutlinedColumn[]>();
  for (const { outline } of files) {
    const own = new Set<string>();
    for (const column of outline.columns) {
      // JSON can have both `id` and `ID`.
      const folded = foldedName(columnKey(column));
      const key = own.has(folded) ? `\0${column.header}` : folded;
      own.add(key);
      if (!all.get(key)?.push(column)) all.set(key, [column]);
    }
  }
  const names = new Names('column');
  // Where some headers must become snake_case, all do, so that `Amount` does not stand beside `order_id`.
  const isSpaced = [...all.values()].some(([first]) => first?.header.trim().includes(' '));
  // Where two fields are spelt alike, only the exact name tells them apart.
  const twins = new Set([...all.keys()].filter((key) => key.startsWith('\0')).map((key) => foldedName(key.slice(1))));
  return [...all.values()].map((sightings, place) => {
    const [{ header, position }] = sightings as [OutlinedColumn];
    const [stated, ...otherTypes] = new Set(sightings.map((column) => column.stated));
    const name = names.take(wantedName(header, isSpaced) ?? unnamed((position ?? place + 1) - 1));
    const isFoundByName =
      name === header || (foldedName(name) === foldedName(header) && !twins.has(foldedName(header)));
    const found = {
      ...(position === undefined ? !isFoundByName && { from: header } : { position }),
      ...(sightings.length < files.length && { mayBeAbsent: true }),
    };
    return { name, header, found, stated: otherTypes.length === 0 ? stated : undefined };
  });
}

/** A header that is valid stays as it is, unless `inSnakeCase`. Nothing if no letter or digit of it can be part of a name. */
function wantedName(header: string, inSnakeCase = false): string | undefined {
  if (safeName('column', header) === header && !(inSnakeCase && /[A-Z]/.test(header))) return header;
  // Paths such as Insured.InsuredName repeat themselves.
  const words = headerWords(header).filter((word, at, all) => word !== all[at - 1] || /\d/.test(word));
  const snake = words.join('_').replaceAll('ß', 'ss');
  return /[a-z\d]/.test(snake.normalize('NFKD')) ? snake : undefined;
}
