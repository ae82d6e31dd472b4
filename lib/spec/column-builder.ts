import type { ColumnType } from './column-type';
import type { ColumnOptions } from './types';

/** A column with its type known to the compiler. It is plain data, the same as in YAML. */
export type ColumnDefinition<Type extends ColumnType = ColumnType> = ColumnOptions & { readonly type: Type };

/** The columns of a table by name. */
export type Columns = Readonly<Record<string, ColumnDefinition>>;

type NumberKey = 'decimalMark' | 'groupMark';
type BooleanKey = 'trueValues' | 'falseValues';
type DateKey = 'formats' | 'twoDigitYearsFrom' | 'serial';
type TypeBoundKey = NumberKey | BooleanKey | DateKey | 'repeatedHour' | 'round';

/** The options that suit every type, and those that suit this one. */
type OptionsWith<Own extends TypeBoundKey> = Omit<ColumnOptions, Exclude<TypeBoundKey, Own>>;

/** Declares columns: `column.int({ required: true })`. */
export const column = {
  /** Text, kept letter for letter. */
  string: (options?: OptionsWith<never>): ColumnDefinition<'string'> => ({ type: 'string', ...options }),
  /** True or false. */
  boolean: (options?: OptionsWith<BooleanKey>): ColumnDefinition<'boolean'> => ({ type: 'boolean', ...options }),
  /** A whole number of 32 bits. */
  int: (options?: OptionsWith<NumberKey>): ColumnDefinition<'int'> => ({ type: 'int', ...options }),
  /** A whole number of 64 bits. */
  bigint: (options?: OptionsWith<NumberKey>): ColumnDefinition<'bigint'> => ({ type: 'bigint', ...options }),
  /** A finite floating-point number. */
  double: (options?: OptionsWith<NumberKey>): ColumnDefinition<'double'> => ({ type: 'double', ...options }),
  /** An exact number of `precision` digits, `scale` of them after the point. */
  decimal: (
    precision: number,
    scale: number,
    options?: OptionsWith<NumberKey | 'round'>,
  ): ColumnDefinition<`decimal(${number},${number})`> => ({
    type: `decimal(${precision},${scale})`,
    ...options,
  }),
  /** A day of the calendar. */
  date: (options?: OptionsWith<DateKey>): ColumnDefinition<'date'> => ({ type: 'date', ...options }),
  /** An instant, stored in UTC. */
  timestamp: (options?: OptionsWith<DateKey | 'repeatedHour' | 'round'>): ColumnDefinition<'timestamp'> => ({
    type: 'timestamp',
    ...options,
  }),
} as const;
