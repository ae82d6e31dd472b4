/**
 * Silver is computed from bronze's text and the spec alone. So a number, boolean or date that JSON, Parquet or a
 * workbook holds as such is written to bronze in a spelling that the column's own settings read as that value.
 */
import { isNumeric, isTemporal } from '../../spec/column-type';
import type { Column } from '../../spec/model';
import type { SourceSpec } from '../../spec/source';
import { booleanSpellings, numberMarks } from '../../spec/source-values';
import { contradictsIso } from './date-spellings';

export interface TypedSpelling {
  readonly decimalMark: string;
  readonly true: string;
  readonly false: string;
  /** What goes before ISO text. ISO 8601 allows a sign before the year, and no declared format reads one. */
  readonly datePrefix: string;
}

export function typedSpelling(column: Column, source: SourceSpec): TypedSpelling {
  const spelt = (value: boolean): string =>
    (column.type === 'boolean' ? booleanSpellings(value, column, source)[0] : undefined) ?? String(value);
  return {
    decimalMark: isNumeric(column.type) ? (numberMarks(column, source).decimalMark ?? '.') : '.',
    true: spelt(true),
    false: spelt(false),
    datePrefix: isTemporal(column.type) && contradictsIso(column) ? '+' : '',
  };
}
