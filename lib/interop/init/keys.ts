/** Finds a dataset's key. It takes both a name that fits and values that do not repeat. */
import { counted, listed } from '../../common/words';
import { isTemporal } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { compositeKey } from './composite-keys';
import { isAnothersId, isLastingId, isLikelyOwnId, isOwnId, isRowNumber, snapshotDate, thingOf } from './own-id';
import type { Reference } from './references';
import { ENOUGH_ROWS, type Sample, canIdentify, sqlName } from './sample';
import { isCalled, joined, naming } from './vocabulary';

export interface Key {
  readonly columns: readonly ColumnProfile[];
  readonly evidence: string;
  /** Why rows are not to be merged by it yet. A wrong key would lose rows in a merge. */
  readonly doubt?: string;
  /** The rows that repeat the key of an earlier row of their own file. */
  readonly repeatsInFile: number;
}

/** A column that is named as the dataset's own id is still that with this share of faulty rows. */
const MOST_FAULTY = 0.1;

const FEW_ROWS = 'So few rows could be unique by chance.';
const UNNAMED = 'Its name does not say that it is the id of these rows, so later files may repeat it.';
const LASTING = 'Later files may have several rows for one.';

const isDay = naming('date day week month year period timestamp time datetime');

export function isUnique(sample: Sample, column: ColumnProfile): boolean {
  return column.distinct === sample.rows && sample.rows > 0;
}

export async function findKey(sample: Sample): Promise<Key | undefined> {
  return (await ownId(sample)) ?? leadingId(sample) ?? timeSeries(sample) ?? (await compositeKey(sample));
}

const idsOf = (sample: Sample): ColumnProfile[] =>
  sample.columns.filter((column) => canIdentify(column) && thingOf(column) !== undefined);

async function ownId(sample: Sample): Promise<Key | undefined> {
  const isFirst = (column: ColumnProfile): boolean => column === sample.columns[0];
  // A bare `code` or `number` further along is as likely to be a kind of thing, or another table's id.
  const isPlain = (column: ColumnProfile): boolean =>
    thingOf(column) !== '' || /^(id|pk|uuid|guid)$/.test(joined(column.name));
  const ids = idsOf(sample);
  const candidates = ids.filter((column) => isOwnId(sample, column) && (isPlain(column) || isFirst(column)));
  const unique = candidates.filter((column) => isUnique(sample, column));
  const clean = unique.find((column) => !isRowNumber(sample, column)) ?? unique[0];
  if (clean) {
    const [key, thing = ''] = [uniqueKey(sample, clean, 'is named as the id'), thingOf(clean)];
    const isLasting = isLastingId(sample, clean);
    const dated = isLasting || joined(clean.name) === 'code' ? datedKey(sample, clean) : undefined;
    // The second id of `user_roles` is more likely a role's than its own.
    const isClear = isPlain(clean) && (clean === ids[0] || thing === '' || isCalled(sample.title, thing));
    const doubts = [
      numberingDoubt(sample, clean),
      !isClear && sample.rows < ENOUGH_ROWS && FEW_ROWS,
      isLasting && UNNAMED,
    ];
    return dated ?? { ...key, doubt: doubts.find((doubt) => doubt !== false) };
  }
  for (const column of candidates.filter(isPlain)) {
    const key = await faultyKey(sample, column);
    if (key) return key;
  }
  return undefined;
}

async function faultyKey(sample: Sample, column: ColumnProfile): Promise<Key | undefined> {
  const [values, name] = [sample.valuesIn(column), sqlName(column)];
  const [inFiles = 0] = await sample.measure([`count(DISTINCT (_file, ${name})) FILTER (${name} IS NOT NULL)`]);
  const [missing, repeatsInFile, resent] = [sample.rows - values, values - inFiles, inFiles - column.distinct];
  if (values === 0 || missing + repeatsInFile > Math.max(MOST_FAULTY * sample.rows, sample.rows > 4 ? 1 : 0))
    return undefined;
  // The lines of orders that mostly have one line look like this too.
  const fuller = repeatsInFile > 0 ? await compositeKey(sample, column) : undefined;
  if (fuller) return fuller;
  const faults = [
    repeatsInFile > 0 && `repeats within a file in ${counted(repeatsInFile, 'row')}`,
    resent > 0 && `repeats that of an earlier file in ${counted(resent, 'row')}`,
    missing > 0 && `is missing or unreadable in ${counted(missing, 'row')}, which a run quarantines`,
  ].filter((fault) => fault !== false);
  const superseded = repeatsInFile + resent;
  return {
    columns: [column],
    evidence: `${column.name} is named as the id of these ${counted(sample.rows, 'row')}. It ${listed(faults)}.`,
    doubt: superseded > 0 ? `A merge would supersede ${counted(superseded, 'row')} of the sample.` : undefined,
    repeatsInFile,
  };
}

/** An id of something that the dataset is not named for, as `order_id` in `export.csv`. */
function leadingId(sample: Sample): Key | undefined {
  const [first] = idsOf(sample);
  if (!first || !isUnique(sample, first)) return undefined;
  const [isForeign, isLasting] = [isAnothersId(sample, first), isLastingId(sample, first)];
  const dated = isForeign || isLasting ? datedKey(sample, first) : undefined;
  if (dated) return dated;
  const isLeading = first === sample.columns[0];
  if (sample.rows < ENOUGH_ROWS && (isForeign || isLasting || sample.columns.indexOf(first) > 2)) return undefined;
  const doubts = [
    numberingDoubt(sample, first),
    isForeign && "It is named as another dataset's id, and later files may have several rows for one.",
    isLasting && LASTING,
    sample.rows < ENOUGH_ROWS && FEW_ROWS,
    !isLeading && 'Neither its name nor its place says that it is the id of these rows.',
    !isLikelyOwnId(sample, first) && UNNAMED,
  ];
  const key = uniqueKey(sample, first, `is the first ${isLeading ? 'column, is named as an id' : 'id'}`);
  return { ...key, doubt: doubts.find((doubt) => doubt !== false) };
}

function numberingDoubt(sample: Sample, column: ColumnProfile): string | false {
  return isRowNumber(sample, column) && 'It counts the rows, and may start again in the next file.';
}

/** A file has one day's row for each thing, so the next file has the same ids again. */
function datedKey(sample: Sample, id: ColumnProfile): Key | undefined {
  const date = snapshotDate(sample);
  if (!date) return undefined;
  const { evidence, ...key } = uniqueKey(sample, id, 'is the first id');
  const dated = `${evidence} A file has one ${date.name}, so the next may have the same ids again.`;
  return { ...key, columns: [id, date], evidence: dated, doubt: LASTING };
}

/** A row for each day, with nothing else that could tell rows apart. */
function timeSeries(sample: Sample): Key | undefined {
  const [first, ...rest] = sample.columns;
  if (first?.type !== 'date' || !isDay(first.name) || !isUnique(sample, first)) return undefined;
  if (sample.rows < ENOUGH_ROWS || rest.some((column) => column.type === 'string' || isTemporal(column.type)))
    return undefined;
  return { ...uniqueKey(sample, first, 'is the first column'), doubt: 'Later files may have several rows for a day.' };
}

/** The key of a dataset once another is known to refer to this column of it. */
export function referredKey(reference: Reference, key: Key | undefined): Key | undefined {
  const { parent, parentColumns, child, columns, values } = reference;
  const [column] = parentColumns;
  if (!column) return key;
  // Two lists that each have a value once do not show which of them is its home.
  const isHome = isOwnId(parent, column) || columns.some(({ distinct }) => distinct < values);
  if (!key) {
    const doubt = isHome || parent.rows >= ENOUGH_ROWS ? undefined : FEW_ROWS;
    return { ...uniqueKey(parent, column, `is what ${child.name} refers to`), doubt };
  }
  const isSettled = isHome && (key.doubt === FEW_ROWS || key.doubt === UNNAMED) && key.columns.includes(column);
  return isSettled ? { ...key, evidence: `${key.evidence} ${child.name} refers to it.`, doubt: undefined } : key;
}

function uniqueKey(sample: Sample, column: ColumnProfile, support: string): Key {
  const evidence = `${column.name} ${support}, and has a value of its own in each of ${counted(sample.rows, 'row')}.`;
  return { columns: [column], evidence, repeatsInFile: 0 };
}
