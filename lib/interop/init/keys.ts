/** Finds a dataset's key. It takes both a name that fits and values that do not repeat. */
import { counted, listed } from '../../common/words';
import { isTemporal } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { compositeKey } from './composite-keys';
import { ENOUGH_ROWS, type Sample, canIdentify, sqlName } from './sample';
import { identified, isNamedFor, isPeople, joined, naming } from './vocabulary';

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

const isThing = naming('product item store shop account device sensor company supplier vendor');
const isOftenReferredTo = (name: string): boolean => isPeople(name) || isThing(name);

const isDay = naming('date day week month year period timestamp time datetime');

/** Whether the column's name says that it identifies a row of this very dataset. */
export function isOwnId(dataset: string, { name }: ColumnProfile): boolean {
  const thing = identified(name);
  return thing !== undefined && (thing === '' || isNamedFor(dataset, thing));
}

export function isUnique(sample: Sample, column: ColumnProfile): boolean {
  return column.distinct === sample.rows && sample.rows > 0;
}

export async function findKey(sample: Sample, others: readonly Sample[]): Promise<Key | undefined> {
  return (await ownId(sample)) ?? leadingId(sample, others) ?? timeSeries(sample) ?? (await compositeKey(sample));
}

async function ownId(sample: Sample): Promise<Key | undefined> {
  const isFirst = (column: ColumnProfile): boolean => column === sample.columns[0];
  // A bare `code` or `number` further along is as likely to be a kind of thing, or another table's id.
  const isPlain = (column: ColumnProfile): boolean =>
    identified(column.name) !== '' || /^(id|pk|uuid|guid)$/.test(joined(column.name));
  const candidates = sample.columns.filter(
    (column) => canIdentify(column) && isOwnId(sample.name, column) && (isPlain(column) || isFirst(column)),
  );
  const clean = candidates.find((column) => isUnique(sample, column));
  if (clean) {
    const doubt = isPlain(clean) || sample.rows >= ENOUGH_ROWS ? undefined : FEW_ROWS;
    return { ...uniqueKey(sample, clean, 'is named as the id'), doubt };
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
function leadingId(sample: Sample, others: readonly Sample[]): Key | undefined {
  const isForeign = ({ name }: ColumnProfile): boolean =>
    others.some((other) => isNamedFor(other.name, identified(name) ?? ''));
  const ids = sample.columns.filter((column) => canIdentify(column) && identified(column.name) !== undefined);
  const [first] = ids;
  if (!first || !isUnique(sample, first)) return undefined;
  const isLeading = first === sample.columns[0];
  if (sample.rows < ENOUGH_ROWS && (isForeign(first) || sample.columns.indexOf(first) > 2)) return undefined;
  const doubts = [
    sample.rows < ENOUGH_ROWS && FEW_ROWS,
    isForeign(first) && "It is named as another dataset's id, and later files may have several rows for one.",
    isOftenReferredTo(first.name) && 'Later files may have several rows for one.',
    !isLeading && 'Neither its name nor its place says that it is the id of these rows.',
  ];
  const key = uniqueKey(sample, first, `is the first ${isLeading ? 'column, is named as an id' : 'id'}`);
  return { ...key, doubt: doubts.find((doubt) => doubt !== false) };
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
export function referredKey(parent: Sample, column: ColumnProfile, child: Sample, key: Key | undefined): Key {
  if (!key) return uniqueKey(parent, column, `is what ${child.name} refers to`);
  return key.doubt === FEW_ROWS && key.columns.includes(column) ? { ...key, doubt: undefined } : key;
}

function uniqueKey(sample: Sample, column: ColumnProfile, support: string): Key {
  const evidence = `${column.name} ${support}, and has a value of its own in each of ${counted(sample.rows, 'row')}.`;
  return { columns: [column], evidence, repeatsInFile: 0 };
}
