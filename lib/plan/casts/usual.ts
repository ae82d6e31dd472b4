import { isNumeric } from '../../spec/column-type';
import type { Column, Dataset } from '../../spec/model';
import { nullMarkers, numberMarks } from '../../spec/source-values';
import { stringLiteral } from '../../sql/quote';
import { duckdbType } from '../duckdb-types';
import { CLOCK, ISO_DATE } from './dates';
import { commonNumber } from './numbers';
import { fits } from './sql';

/**
 * A short cast for a column whose every text is in the usual spelling. Planning the SQL for the rare spellings takes
 * milliseconds for each column, whether or not a row needs it.
 */
export interface UsualCast {
  /** Whether bronze's text needs no cleaning, and `value` gives for it what the full cast would. NULL for NULL. */
  holds(text: string): string;
  value(text: string): string;
}

/** Nothing if the column's settings leave it no usual spelling. */
export function usualCast(column: Column, dataset: Dataset): UsualCast | undefined {
  const pattern = usualPattern(column, dataset);
  if (pattern === undefined) return undefined;
  const markers = nullMarkers(column, dataset.source).map(stringLiteral);
  return {
    holds: (text) => fits(text, pattern) + (markers.length > 0 ? ` AND ${text} NOT IN (${markers.join(', ')})` : ''),
    value: (text) => `TRY_CAST(${text} AS ${duckdbType(column.type)})`,
  };
}

function usualPattern(column: Column, { source, timeZone }: Dataset): string | undefined {
  const { type, formats = [], trueValues = source.trueValues, falseValues = source.falseValues } = column;
  if (isNumeric(type)) return numberMarks(column, source).decimalMark === ',' ? undefined : commonNumber(column, '.');
  if (type === 'boolean') return (trueValues ?? falseValues) ? undefined : 'true|false|True|False|TRUE|FALSE|1|0';
  if (formats.length > 0) return undefined;
  if (type === 'date') return ISO_DATE;
  return type === 'timestamp' ? `${ISO_DATE}[ T]${CLOCK}${timeZone === 'UTC' ? 'Z?' : 'Z'}` : undefined;
}
