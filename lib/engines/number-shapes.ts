/** What both engines need to show a ThousandsWatch the numbers of records that do not pass through JavaScript. */
import type { Row } from '../common/json';
import type { NumberShape, ThousandsWatch } from '../intake/thousands';
import { isWholeNumber } from '../spec/column-type';
import type { Column } from '../spec/model';

/** Whether a text could speak for points between thousands. In an ordinary file none does, and that is cheap to find. */
export function hintSql(text: string, { type }: Column): string {
  const inWhole = isWholeNumber(type) ? ` OR contains(${text}, '.000')` : '';
  return `contains(${text}, ',') OR ${text} LIKE '%.%.%'${inWhole}`;
}

/** Each row has a column's `place`, a `shape`, its `count`, and the `first` text of it with its `record`. */
export function noteSightings(watch: ThousandsWatch, rows: readonly Row[]): void {
  for (const { place, shape, count, record, first } of rows) {
    const sighting = { text: first as string, record: Number(record), count: Number(count) };
    watch.note(Number(place), shape as NumberShape, sighting);
  }
}
