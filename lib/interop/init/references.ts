/** Finds the references between datasets. Small numbers are among any table's ids, so the names must agree too. */
import { counted, formatCount, listed } from '../../common/words';
import { areComparable, isWholeNumber } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { type Key, isUnique } from './keys';
import { isAnothersId, isLastingId, isOwnId, thingOf } from './own-id';
import { type Support, isMeasure, supportFor } from './reference-names';
import { type Sample, allPresent, canIdentify, sqlList, sqlName, titleOf } from './sample';
import { identified, isGeneric, isIdentifier, joined } from './vocabulary';

interface Target {
  readonly parent: Sample;
  readonly parentColumns: readonly ColumnProfile[];
  readonly isKey: boolean;
}

export interface Reference extends Target {
  readonly child: Sample;
  readonly columns: readonly ColumnProfile[];
  readonly support: Support;
  /** The child's rows that have a value, and those of them whose value the parent has. */
  readonly values: number;
  readonly found: number;
}

/** The least share of a child's values that its parent must have. */
const LEAST_FOUND: Record<Support, number> = { named: 0.5, hinted: 0.98, none: 0.98 };
const RANK: Record<Support, number> = { named: 2, hinted: 1, none: 0 };

export interface FoundReferences {
  readonly references: readonly Reference[];
  /** What the names speak for, and the values or the types do not. */
  readonly refused: readonly Reference[];
}

export async function findReferences(
  samples: readonly Sample[],
  keys: ReadonlyMap<Sample, Key | undefined>,
): Promise<FoundReferences> {
  const targets = samples.flatMap((parent) => targetsIn(parent, keys.get(parent)));
  const [references, refused]: [Reference[], Reference[]] = [[], []];
  for (const child of samples) {
    const own = keys.get(child)?.columns ?? [];
    const byColumns = new Map<string, Reference[]>();
    for (const candidate of targets.flatMap((target) => candidatesIn(child, own, target))) {
      const group = sqlList(candidate.columns);
      byColumns.set(group, [...(byColumns.get(group) ?? []), await measured(candidate)]);
    }
    for (const tried of byColumns.values()) {
      // A column that names its dataset refers to no other, whatever the values.
      const named = tried.filter(({ support }) => support === 'named');
      const ranked = (named.length > 0 ? named : tried).toSorted(byStrength);
      const best = ranked.find(holds);
      if (best) references.push(best);
      else if (ranked[0]?.support === 'named' && !isWholeKey(ranked[0].columns, own)) refused.push(ranked[0]);
    }
  }
  return { references: references.filter((reference) => !isReverse(reference, references)), refused };
}

/** The key, and the other columns that a row is known by: a product's `sku`, or the first column of a list of names. */
function targetsIn(parent: Sample, key: Key | undefined): Target[] {
  const others = parent.columns.filter(
    (column, position) =>
      canIdentify(column) &&
      isUnique(parent, column) &&
      !key?.columns.includes(column) &&
      (isOwnId(parent, column) || (!key && position === 0 && isListOf(parent, column))),
  );
  const alternates = others.map((column) => ({ parent, parentColumns: [column], isKey: false }));
  // Those who have a third dataset's id refer to that one, and two snapshots of one day do not refer to each other.
  const [first, second] = key?.columns ?? [];
  const isBorrowed = second
    ? second.distinct <= parent.profile.files.length && first?.distinct === parent.rows
    : first && isAnothersId(parent, first);
  return key && !isBorrowed ? [{ parent, parentColumns: key.columns, isKey: true }, ...alternates] : alternates;
}

/** Whether a first column that was not taken for an id may still be what its rows are known by. */
function isListOf(parent: Sample, column: ColumnProfile): boolean {
  if (thingOf(column) !== undefined) return !isAnothersId(parent, column) && !isLastingId(parent, column);
  return column.type === 'string' || !isMeasure(column.name);
}

type Candidate = Omit<Reference, 'values' | 'found'>;

function candidatesIn(child: Sample, ownKey: readonly ColumnProfile[], target: Target): Candidate[] {
  const { parent, parentColumns, isKey } = target;
  const [to] = parentColumns;
  if (!to || parentColumns.length > 1) {
    const columns = parentColumns.flatMap(
      (part) => child.columns.find((it) => sameColumn(titleOf(it), titleOf(part))) ?? [],
    );
    const isAlike =
      columns.length === parentColumns.length &&
      columns.map(titleOf).every((name) => isIdentifier(name) || !isGeneric(name));
    return isAlike && child !== parent && !isWholeKey(columns, ownKey)
      ? [{ ...target, child, columns, support: 'named' }]
      : [];
  }
  return child.columns.flatMap((column) => {
    if (column === to || column.distinct === 0 || !canIdentify(column) || !canIdentify(to)) return [];
    const support = supportFor(
      { dataset: child.title, column: titleOf(column) },
      { dataset: parent.title, column: titleOf(to) },
    );
    // A dataset's own id refers to nothing. Another key can, where the two datasets have a row for each thing.
    if (isWholeKey([column], ownKey) && (isOwnId(child, column) || support !== 'named' || !isKey)) return [];
    if (support !== 'named' && !areComparable(column.type, to.type)) return [];
    // Two datasets may both hold a third one's ids, so the values alone speak only for a parent's own.
    const isOwn = isOwnId(parent, to) || thingOf(to) === undefined;
    if (support === 'none' && !(isOwn && child !== parent && isDistinctive(column, to))) return [];
    // A hint needs a good part of the parent's values, or a 1 in a flag would do.
    if (support === 'hinted' && child !== parent && column.distinct < Math.min(3, to.distinct)) return [];
    return { ...target, child, columns: [column], support };
  });
}

function sameColumn(a: string, b: string): boolean {
  return joined(a) === joined(b) || (!!identified(a) && identified(a) === identified(b));
}

function isWholeKey(columns: readonly ColumnProfile[], key: readonly ColumnProfile[]): boolean {
  return columns.length === key.length && columns.every((column) => key.includes(column));
}

/** Whether values like these would not be among the parent's by accident. */
function isDistinctive(column: ColumnProfile, to: ColumnProfile): boolean {
  if (column.distinct < 3 || column.distinct > 2 * to.distinct || isMeasure(column.name)) return false;
  if (column.length && to.length) {
    const { minimum, mean } = column.length;
    const isAsLong = mean >= to.length.minimum - 1 && mean <= to.length.maximum + 1;
    return minimum >= 3 && isAsLong && /[Aa]/.test(column.patterns[0]?.pattern ?? '');
  }
  const density = to.distinct / (Number(to.maximum) - Number(to.minimum) + 1);
  return column.distinct >= 5 && density < 0.05 && Number(column.minimum) >= 1000;
}

async function measured(candidate: Candidate): Promise<Reference> {
  const { child, columns, parent, parentColumns } = candidate;
  const matches = columns.map((column, position) => {
    const other = parentColumns[position] ?? column;
    const cast = areComparable(column.type, other.type) ? '' : '::VARCHAR';
    return `p.${sqlName(other)}${cast} = c.${sqlName(column)}${cast}`;
  });
  const isFound = `EXISTS (SELECT 1 FROM ${parent.table} AS p WHERE ${matches.join(' AND ')})`;
  const from = `(SELECT ${isFound} AS is_found FROM ${child.table} AS c WHERE ${allPresent(columns)})`;
  const [values = 0, found = 0] = await child.measure(['count(*)', 'count(*) FILTER (is_found)'], from);
  return { ...candidate, values, found };
}

function holds(reference: Reference): boolean {
  const { found, values, support, isKey } = reference;
  return found > 0 && found >= values * Math.max(LEAST_FOUND[support], isKey ? 0 : 0.9) && haveLikeTypes(reference);
}

/** A child's whole numbers can be read as text where its parent has text, since any number is a text. */
function haveLikeTypes({ columns, parentColumns }: Reference): boolean {
  return columns.every(({ type }, position) => {
    const wanted = parentColumns[position]?.type ?? type;
    return areComparable(type, wanted) || (columns.length === 1 && isWholeNumber(type) && wanted === 'string');
  });
}

/** Among parents with much the same share, the one that the key is named for wins, and then the smaller. */
function byStrength(a: Reference, b: Reference): number {
  const tenths = ({ found, values }: Reference): number => Math.round((10 * found) / (values || 1));
  const isHome = ({ parent, parentColumns }: Reference): number =>
    Number(parentColumns.some((column) => isOwnId(parent, column)));
  return (
    RANK[b.support] - RANK[a.support] ||
    tenths(b) - tenths(a) ||
    isHome(b) - isHome(a) ||
    b.found - a.found ||
    a.parent.rows - b.parent.rows
  );
}

/** Of two datasets with one key, only that with the fewer rows refers to the other. */
function isReverse(reference: Reference, all: readonly Reference[]): boolean {
  const { child, parent, columns, parentColumns } = reference;
  const twin = all.find(
    (other) => isWholeKey(other.columns, parentColumns) && isWholeKey(other.parentColumns, columns),
  );
  if (!twin) return false;
  return child.rows === parent.rows ? all.indexOf(reference) < all.indexOf(twin) : child.rows > parent.rows;
}

export function targetNames({ parent, parentColumns }: Reference): string[] {
  return parentColumns.map(({ name }) => `${parent.name}.${name}`);
}

export function whyRefused(reference: Reference): string {
  const { found, values, parentColumns } = reference;
  const reason = haveLikeTypes(reference)
    ? `that matched only ${formatCount(found)} of ${counted(values, 'value')}`
    : `that has the type ${listed(parentColumns.map(({ type }) => type))}`;
  return `It is named like ${listed(targetNames(reference))}, but ${reason}, so no reference is suggested.`;
}
