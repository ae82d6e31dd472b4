import { isNumeric, isWholeNumber } from '../../spec/column-type';
import type { Column, Dataset } from '../../spec/model';
import { nullMarkers, numberMarks } from '../../spec/source-values';
import { verbatim } from '../../sql/quote';
import { duckdbType } from '../duckdb-types';
import { CLOCK, ISO_DATE } from './dates';
import { commonNumber } from './numbers';

/** The spelling of a string that has no space to trim. Every other spelling is a pattern for the whole text. */
export const TIGHT = 'tight';

/** By name, the columns whose every text is known to be in the usual spelling, and what that was at the time. */
export type Spellings = Readonly<Record<string, string>>;

/** Without `.000`, which may be thousands. */
const WHOLE_NUMBER = String.raw`-?\d{1,38}(?:\.00?)?`;

/**
 * The texts that need no trimming, and that are null markers or get from `usualCast` what the full cast would give.
 * Planning the SQL for the rare spellings takes milliseconds for each column, whether or not a row needs it.
 * A pattern means the same in SQL and in JavaScript, and matches no comma, semicolon, tab, pipe or quote.
 */
export function usualSpelling(column: Column, dataset: Dataset): string | undefined {
  if (column.type === 'string') return dataset.source.normalize ? undefined : TIGHT;
  const pattern = valuePattern(column, dataset);
  if (pattern === undefined) return undefined;
  // No text may match in two ways, or a record's pattern would take exponential time to fail.
  const markers = [...new Set(nullMarkers(column, dataset.source))].filter(
    (marker) => /^[\w\\/.#?-]+$/.test(marker) && !new RegExp(`^(?:${pattern})$`).test(marker),
  );
  return [pattern, ...markers.map(verbatim)].join('|');
}

export function usualCast(text: string, { type }: Column): string {
  return `TRY_CAST(${text} AS ${duckdbType(type)})`;
}

function valuePattern(column: Column, { source, timeZone }: Dataset): string | undefined {
  const { type, formats = [], trueValues = source.trueValues, falseValues = source.falseValues } = column;
  if (isNumeric(type)) {
    if (numberMarks(column, source).decimalMark === ',') return undefined;
    return isWholeNumber(type) ? WHOLE_NUMBER : commonNumber(column, '.');
  }
  if (type === 'boolean') return (trueValues ?? falseValues) ? undefined : 'true|false|True|False|TRUE|FALSE|1|0';
  if (formats.length > 0) return undefined;
  if (type === 'date') return ISO_DATE;
  return `${ISO_DATE}[ T]${CLOCK}${timeZone === 'UTC' ? 'Z?' : 'Z'}`;
}
