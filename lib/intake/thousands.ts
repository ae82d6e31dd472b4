/** Where a point stands between thousands, 1.500 would fit its type as 1.5, so no row would show the misreading. */
import { formatCount, quoted } from '../common/words';
import { decimalShape, isNumeric, isWholeNumber } from '../spec/column-type';
import { type Column, type Dataset, sourceColumns } from '../spec/model';
import { nullMarkers, numberMarks } from '../spec/source-values';
import { Refusal } from './file-checks';

const SHAPES = [
  ['whole', String.raw`\d+`],
  ['thousands', String.raw`[1-9]\d{0,2}\.000`],
  ['hundreds', String.raw`[1-9]\d{0,2}\.\d00`],
  ['tens', String.raw`[1-9]\d{0,2}\.\d\d0`],
  ['ones', String.raw`[1-9]\d{0,2}\.\d{3}`],
  ['point', String.raw`[\d,]*\.\d+`],
  ['grouped', String.raw`[1-9]\d{0,2}(?:\.\d{3})+(?:,\d+)?`],
  ['eitherComma', String.raw`[1-9]\d{0,2},\d{3}`],
  ['comma', String.raw`\d+,\d+`],
] as const;

export type NumberShape = (typeof SHAPES)[number][0] | 'other';

/** A text has the first shape whose pattern it matches whole, in JavaScript or SQL. A sign or unit may be beside it. */
export const NUMBER_SHAPES = [
  ...SHAPES.map(([shape, digits]) => [shape, `[^\\d.,]*${digits}[^\\d,]*`] as const),
  ['other', String.raw`\s*\S[\s\S]*`] as const,
];

const EXPRESSIONS = NUMBER_SHAPES.map(([shape, pattern]) => [shape, new RegExp(`^${pattern}$`)] as const);

/** The shapes with two readings, by the decimal places that they need if the point stands before decimals. */
const DOUBTFUL: readonly NumberShape[] = ['thousands', 'hundreds', 'tens', 'ones'];

/** Only a text that holds this can have two readings. */
export const HAS_THREE_PLACES = String.raw`\.\d\d\d(?:\D|$)`;

/** The first text of a shape in a column, and how many there are. */
export interface Sighting {
  readonly text: string;
  readonly record: number;
  count: number;
}

export interface WatchedColumn {
  readonly column: Column;
  /** No setting says what a point means in it. */
  readonly undeclared: boolean;
  readonly markers: readonly string[];
  readonly seen: Map<NumberShape, Sighting>;
}

/** Gathers how a whole file spells the numbers that it holds as text. */
export class ThousandsWatch {
  /** By the place of the source column. Empty if no column can be misread. */
  readonly columns = new Map<number, WatchedColumn>();

  /** @param commaIsDecimal whether the file leaves the comma free for decimals, as one with semicolons does */
  constructor(
    dataset: Dataset,
    private readonly commaIsDecimal = false,
  ) {
    sourceColumns(dataset).forEach((column, place) => {
      if (!isNumeric(column.type)) return;
      const { decimalMark, groupMark } = numberMarks(column, dataset.source);
      const markers = nullMarkers(column, dataset.source);
      this.columns.set(place, { column, undeclared: !decimalMark && !groupMark, markers, seen: new Map() });
    });
    if (![...this.columns.values()].some(({ undeclared }) => undeclared)) this.columns.clear();
  }

  see(place: number, text: string, record: number): void {
    const watched = this.columns.get(place);
    if (!watched || watched.markers.includes(text)) return;
    const shape = EXPRESSIONS.find(([, expression]) => expression.test(text))?.[0];
    if (shape !== undefined) this.note(place, shape, { text, record, count: 1 });
  }

  note(place: number, shape: NumberShape, sighting: Sighting): void {
    const seen = this.columns.get(place)?.seen;
    const known = seen?.get(shape);
    if (known && known.record <= sighting.record) known.count += sighting.count;
    else seen?.set(shape, { ...sighting, count: sighting.count + (known?.count ?? 0) });
  }

  /** Refuses the file if a number would be published with a decimal point where the file speaks against one. */
  finish(): void {
    const columns = [...this.columns.values()];
    const ofFile = columns.map((watched) => this.witnessIn(watched, 'file')).find(Boolean);
    for (const watched of columns.filter(({ undeclared }) => undeclared)) {
      const { column, seen } = watched;
      const [doubtful] = sightings(watched, DOUBTFUL.slice(0, placesOf(column) + 1));
      // An export that writes 2 as 2.000 does not write 850 bare.
      const bare = isWholeNumber(column.type) ? seen.get('whole') : undefined;
      const witness = this.witnessIn(watched, 'column') ?? (seen.has('point') ? undefined : (ofFile ?? bare));
      if (!doubtful || !witness) continue;
      const where = ({ text, record }: Sighting): string => `${quoted(text.trim())} in record ${formatCount(record)}`;
      throw new Refusal(
        'file.format',
        `${where(doubtful)} has two readings: beside ${where(witness)}, the point in ${column.name} may stand between ` +
          'thousands. If it does, set source.decimalMark: "," and source.groupMark: ".". If it stands before decimals, ' +
          'set source.decimalMark: ".".',
      );
    }
  }

  /** A number that speaks for points between thousands, if most of the column's telling numbers do. */
  private witnessIn(watched: WatchedColumn, scope: 'column' | 'file'): Sighting | undefined {
    const { column, seen } = watched;
    const isWhole = isWholeNumber(column.type);
    // As a whole number, 1,234 is far more likely to have a comma between thousands.
    const eitherCounts = this.commaIsDecimal && !(isWhole && scope === 'file');
    const against = sightings(watched, [
      'grouped',
      'comma',
      ...(eitherCounts ? (['eitherComma'] as const) : []),
      ...(isWhole && seen.has('thousands') ? DOUBTFUL.slice(1) : []),
    ]);
    const count = against.reduce((sum, sighting) => sum + sighting.count, 0);
    // One comma is a mistake that fails its own row, unless the delimiter speaks for it too.
    const isSingle = !this.commaIsDecimal && count === 1 && against[0]?.text.includes(',');
    if (isSingle && (seen.has('other') || (scope === 'file' && seen.has('whole')))) return undefined;
    return count > (seen.get('point')?.count ?? 0) ? against[0] : undefined;
  }
}

function sightings({ seen }: WatchedColumn, shapes: readonly NumberShape[]): Sighting[] {
  return shapes.flatMap((shape) => seen.get(shape) ?? []).sort((a, b) => a.record - b.record);
}

/** A number with more decimal places than this fails its type, and needs no refusal. */
function placesOf({ type, round }: Column): number {
  return isWholeNumber(type) ? 0 : round ? Infinity : (decimalShape(type)?.scale ?? Infinity);
}
