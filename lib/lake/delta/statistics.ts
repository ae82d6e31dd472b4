import type { ColumnStatistics, Partition, WrittenFile } from '../../engines/engine';
import { type StoredType, decimalShape, isNumeric, isTemporal } from '../../spec/column-type';
import type { AddFile } from './actions';

/** Longer text is cut for the log, to a value that is still a true bound. */
const TEXT_BOUND_LENGTH = 32;
const HIGHEST_CHARACTER = '\u{10FFFF}';

/** A double keeps this many units of a decimal apart. */
const SURE_IN_A_DOUBLE = 10n ** 15n;

type End = 'min' | 'max';

/** A file's `stats`. It is put together as text, because a 64-bit or decimal bound must not pass through a double. */
export function statisticsJson({ rows, columns }: WrittenFile): string {
  const object = (valueOf: (column: ColumnStatistics) => string | undefined): string => {
    const members = columns.flatMap((column) => {
      const value = column.field.type === 'array<string>' ? undefined : valueOf(column);
      return value === undefined ? [] : [`${JSON.stringify(column.field.name)}:${value}`];
    });
    return `{${members.join(',')}}`;
  };
  const minValues = object((column) => boundJson(column, 'min'));
  const maxValues = object((column) => boundJson(column, 'max'));
  const nullCount = object(({ nulls }) => nulls?.toString());
  return `{"numRecords":${rows},"minValues":${minValues},"maxValues":${maxValues},"nullCount":${nullCount}}`;
}

/** The counts in a file's statistics. Another writer may have left them out. */
export function countsOf({ stats }: AddFile): { numRecords?: number; nullCount?: Readonly<Record<string, number>> } {
  return JSON.parse(stats ?? '{}') as ReturnType<typeof countsOf>;
}

/** The values of a file's rows. To Delta an empty text in the log is NULL, unless the file itself holds the column. */
export function partitionOf(file: AddFile): Partition {
  return Object.fromEntries(
    Object.entries(file.partitionValues).map(([name, value]) => [
      name,
      value === '' && countsOf(file).nullCount?.[name] !== 0 ? null : value,
    ]),
  );
}

export function rowsInFiles(files: readonly AddFile[]): number {
  return files.reduce((sum, file) => sum + (countsOf(file).numRecords ?? 0), 0);
}

/** Whether the file may have this boolean or text in the column, as far as its statistics tell. */
export function mayHold(file: AddFile, name: string, value: string | boolean): boolean {
  return mayOverlap(file, { field: { name, type: 'string' }, min: String(value), max: String(value) });
}

/** Whether all times in the column are known to be before the instant. */
export function endsBefore(file: AddFile, column: string, instant: string): boolean {
  return Date.parse(boundsOf(file, column).max ?? '') < Date.parse(instant);
}

/** Whether the file may have a value in the range, whose ends are as an engine casts them to text. */
export function mayOverlap(file: AddFile, { field: { name, type }, min, max }: ColumnStatistics): boolean {
  const bounds = boundsOf(file, name);
  return !isBelow(type, bounds.max, min) && !isBelow(type, max, bounds.min);
}

/** Numbers stay text, because a double would round them. */
export function boundsOf({ stats }: AddFile, column: string): Partial<Record<End, string>> {
  const exact = (stats ?? '{}').replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*|true|false/gi, (token) =>
    token.startsWith('"') ? token : `"${token}"`,
  );
  const { minValues, maxValues } = JSON.parse(exact) as Partial<
    Record<string, Partial<Record<string, unknown>> | null>
  >;
  const [min, max] = [minValues?.[column], maxValues?.[column]].map((end) =>
    typeof end === 'string' ? end : undefined,
  );
  return { min, max };
}

/** Whether every value that `a` can stand for is below `b`. Other writers cut a text or a time, and round a decimal. */
export function isBelow(type: StoredType, a: string | undefined, b: string | undefined): boolean {
  if (a === undefined || b === undefined) return false;
  if (isTemporal(type)) return millisecondsOf(a) < millisecondsOf(b);
  if (isNumeric(type)) {
    const scale = decimalShape(type)?.scale;
    const [low, high] = [a, b].map((text) => (type === 'double' ? undefined : unitsOf(text, scale ?? 0)));
    if (low === undefined || high === undefined) return false;
    return low + (scale === undefined ? 0n : (low < 0n ? -low : low) / SURE_IN_A_DOUBLE) < high;
  }
  const isCut = a.length >= TEXT_BOUND_LENGTH && b.startsWith(a);
  return !isCut && Buffer.compare(Buffer.from(a), Buffer.from(b)) < 0;
}

function unitsOf(number: string, scale: number): bigint | undefined {
  const [, whole, fraction = ''] = /^(-?\d*)(?:\.(\d+))?$/.exec(number) ?? [];
  return whole === undefined || fraction.length > scale ? undefined : BigInt(whole + fraction.padEnd(scale, '0'));
}

function millisecondsOf(time: string): number {
  const [, date, clock = '00:00:00', fraction = '', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d:\d\d)(\.\d{1,3})?\d*(Z|[+-]\d\d:\d\d)?)?$/.exec(time) ?? [];
  return date === undefined ? NaN : Date.parse(`${date}T${clock}${fraction}${zone}`);
}

function boundJson({ field: { type }, ...bounds }: ColumnStatistics, end: End): string | undefined {
  const text = bounds[end];
  if (text === undefined) return undefined;
  if (isNumeric(type)) return /^-?\d*\.?\d+(e[+-]?\d+)?$/i.test(text) ? text.replace(/^(-?)\./, '$10.') : undefined;
  if (type === 'boolean') return String(text === '1' || text === 'true');
  if (type === 'date') return /^\d{4}-\d\d-\d\d$/.test(text) ? JSON.stringify(text) : undefined;
  return JSON.stringify(type === 'timestamp' ? timestampBound(text, end) : textBound(text, end));
}

/** The log has milliseconds, so the maximum is rounded up. */
function timestampBound(text: string, end: End): string | undefined {
  const [, date, clock, fraction = ''] = /^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d)(?:\.(\d+))?\+00$/.exec(text) ?? [];
  if (date === undefined || clock === undefined) return undefined;
  const microseconds = Number(fraction.padEnd(6, '0'));
  const milliseconds = (end === 'min' ? Math.floor : Math.ceil)(microseconds / 1000);
  const bound = new Date(Date.parse(`${date}T${clock}Z`) + milliseconds).toISOString();
  return bound.startsWith('+') ? '9999-12-31T23:59:59.999Z' : bound;
}

function textBound(text: string, end: End): string | undefined {
  const characters = Array.from(text);
  if (characters.length <= TEXT_BOUND_LENGTH) return text;
  const prefix = characters.slice(0, TEXT_BOUND_LENGTH).join('');
  if (end === 'min') return prefix;
  return characters[TEXT_BOUND_LENGTH] === HIGHEST_CHARACTER ? text : prefix + HIGHEST_CHARACTER;
}
