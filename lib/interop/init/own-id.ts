/** Whose id a column is. To merge by another thing's id would lose rows as soon as a later file repeats it. */
import { isTemporal, isWholeNumber } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { type Sample, titleOf } from './sample';
import { identified, isArticleCode, isCalled, isNamedFor, isPeople, joined, naming, rowNames } from './vocabulary';

const isThing = naming(`product item store shop account device sensor company supplier vendor meter station machine
  vehicle warehouse branch site location`);

const CATALOG =
  /^(product|item|article|book|title|copy|part|asset|device|vehicle|car|account|patient|airport|airline|company|security|instrument)$/;
const ROW_NUMBER = /^(?!id$)(s|sr|sl|row|line|record|seq|serial)?(no|nr|num|number|id)?$/;
const isEvent = naming('order invoice transaction txn trx trans payment event ticket claim booking trip message');

/** What the column is the id of: empty for a bare `id`, nothing if it is no id. */
export const thingOf = (column: ColumnProfile): string | undefined => identified(titleOf(column));

/** Whether the column's name says that it identifies a row of this very dataset. */
export function isOwnId(sample: Sample, column: ColumnProfile): boolean {
  const thing = thingOf(column);
  if (thing === undefined) return false;
  if (thing === '' || isCalled(sample.title, thing)) return true;
  // The `author_id` of `book_authors` is that of `authors`.
  return isNamedFor(sample.title, thing) && !sample.otherTitles.some((other) => isCalled(other, thing));
}

export function isAnothersId(sample: Sample, column: ColumnProfile): boolean {
  const thing = thingOf(column);
  return !!thing && !isOwnId(sample, column) && sample.otherTitles.some((other) => isNamedFor(other, thing));
}

/** The id of something that outlasts a row, as `customer_id` in `payments` or `ticker` in `prices`. */
export function isLastingId(sample: Sample, column: ColumnProfile): boolean {
  const [title, row = ''] = [titleOf(column), ...rowNames(sample.title)];
  if (isArticleCode(title)) return !CATALOG.test(row);
  if (isOwnId(sample, column)) return false;
  return isPeople(title) ? rowNames(sample.title).length > 1 || !isPeople(row) : isThing(title);
}

/** `appt_id` in `appointments`, or `invoice_no` in a file whose name says nothing. */
export function isLikelyOwnId(sample: Sample, column: ColumnProfile): boolean {
  const [thing = '', rows] = [thingOf(column), rowNames(sample.title)];
  const row = rows.at(-1);
  if (row === undefined) return isEvent(thing);
  if (rows.length === 1 && isPeople(row) && isPeople(thing)) return true;
  const letters = new RegExp(`^${Array.from(thing.replace(/^t[xr][nx]$/, 'trn')).join('.*')}`, 'u');
  return thing.length > 2 && letters.test(row);
}

/** A spreadsheet's `No`, which starts at 1 again in the next file. */
export function isRowNumber(sample: Sample, { name, type, minimum, maximum }: ColumnProfile): boolean {
  return isWholeNumber(type) && ROW_NUMBER.test(joined(name)) && Number(minimum) <= 1 && Number(maximum) <= sample.rows;
}

/** The date that all the rows of a file share, as in a day's prices or stock levels. */
export function snapshotDate(sample: Sample): ColumnProfile | undefined {
  return sample.columns.find(
    (column) =>
      isTemporal(column.type) &&
      sample.valuesIn(column) === sample.rows &&
      column.distinct <= sample.profile.files.length &&
      column.distinct < sample.rows,
  );
}
