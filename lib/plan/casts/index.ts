import type { Column, Dataset } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import { duckdbType } from '../duckdb-types';

/**
 * How a column's text in bronze becomes its value. Each step is SQL over the name of the column that holds the
 * previous step's result. A value fails `<column>.type` when `clean` is not NULL and `value` is.
 */
export interface TextCast {
  /** The text without the spaces around it, or NULL when it stands for NULL. */
  clean(text: string): string;
  /** The typed value, or NULL when the cleaned text does not fit. It never raises an error. */
  value(cleaned: string): string;
  /** For a cleaned text that does not fit: why, and the setting that would read it. It continues `"abc" ...`. */
  complaint(cleaned: string): string;
}

export function textCast(column: Column, dataset: Dataset): TextCast {
  const markers = (dataset.source.nulls ?? []).map((marker) => `, ${stringLiteral(marker)}`).join('');
  return {
    clean: (text) => `CASE WHEN trim(${text}) NOT IN (''${markers}) THEN trim(${text}) END`,
    value: (cleaned) => `TRY_CAST(${cleaned} AS ${duckdbType(column.type)})`,
    complaint: () => stringLiteral(`is not a ${column.type}`),
  };
}
