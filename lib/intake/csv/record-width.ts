/** How many fields a well-formed CSV record has, where only the header or only the records end with a delimiter. */
import { type Dataset, sourceColumns } from '../../spec/model';
import { cellText, type GridRow, isBlankCell, usualWidth } from '../grid';

/** With fewer records, all of them may by chance have one unquoted delimiter and an empty last value. */
const CONVINCING_RECORDS = 10;

/** `sample` is the first records, and `positions` are those of the source columns. */
export function recordWidth(
  names: readonly string[],
  sample: readonly GridRow[],
  positions: readonly (number | undefined)[],
  dataset: Dataset,
): number {
  const { trailingDelimiter } = dataset.source;
  if (trailingDelimiter) return names.at(-1) === '' ? names.length : names.length + 1;
  const usual = usualWidth(sample, names.length);
  if (usual <= names.length) return names.slice(usual).every(isBlankCell) ? usual : names.length;
  const records = sample.filter(({ cells }) => cells.length === usual);
  const isHabit =
    trailingDelimiter === undefined &&
    !sample.some(({ cells }) => cells.length === names.length) &&
    records.every(({ cells }) => cells.slice(names.length).every(isBlankCell));
  return isHabit && !mayBeShifted(records, textFields(names.length, positions, dataset)) ? usual : names.length;
}

/** The same for a file with no header, whose declared columns take `declared` fields. */
export function headlessWidth(
  declared: number,
  sample: readonly GridRow[],
  positions: readonly number[],
  dataset: Dataset,
): number {
  const { trailingDelimiter } = dataset.source;
  const usual = usualWidth(sample, declared);
  const records = sample.filter(({ cells }) => cells.length === usual);
  if (declared === 0 || usual <= declared || trailingDelimiter) return usual;
  if (!records.every(({ cells }) => cells.slice(declared).every(isBlankCell))) return usual;
  return trailingDelimiter === false || mayBeShifted(records, textFields(declared, positions, dataset))
    ? declared
    : usual;
}

/** For each field, whether it can hold any text. */
function textFields(width: number, positions: readonly (number | undefined)[], dataset: Dataset): boolean[] {
  const types = new Map(sourceColumns(dataset).map(({ type }, place) => [positions[place], type]));
  return Array.from({ length: width }, (_, position) => (types.get(position) ?? 'string') === 'string');
}

/** Whether the surplus field could as well be the empty last value, pushed out by a delimiter within an earlier one. */
function mayBeShifted(records: readonly GridRow[], isText: readonly boolean[]): boolean {
  const values = records.map(({ cells }) => cells.slice(1, isText.length).map(cellText));
  // As in "Smith, John", where the file's own delimiters have no space after them.
  const isProse = (texts: readonly string[]): boolean =>
    texts.some((text) => /^ \S/.test(text)) && texts.some((text) => /^\S/.test(text));
  if (records.length === 1 || values.every(isProse)) return true;
  if (records.length >= CONVINCING_RECORDS || !isText.at(-1)) return false;
  return isText.slice(0, -1).includes(true) || values.every((texts) => /^\s*\d/.test(texts.at(-1) ?? ''));
}
