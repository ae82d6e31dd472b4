import type { ColumnType } from './column-type';
import type { ColumnOptions } from './types';

/** A column with its type known to the compiler. It is plain data, the same as in YAML. */
export type ColumnDefinition<Type extends ColumnType = ColumnType> = ColumnOptions & { readonly type: Type };

/** The columns of a table by name. */
export type Columns = Readonly<Record<string, ColumnDefinition>>;

type UndatedOptions = Omit<ColumnOptions, 'formats'>;

/** Declares columns: `column.int({ required: true })`. */
export const column = {
  /** Text, kept letter for letter. */
  string: (options?: UndatedOptions): ColumnDefinition<'string'> => ({ type: 'string', ...options }),
  /** True or false. */
  boolean: (options?: UndatedOptions): ColumnDefinition<'boolean'> => ({ type: 'boolean', ...options }),
  /** A whole number of 32 bits. */
  int: (options?: UndatedOptions): ColumnDefinition<'int'> => ({ type: 'int', ...options }),
  /** A whole number of 64 bits. */
  bigint: (options?: UndatedOptions): ColumnDefinition<'bigint'> => ({ type: 'bigint', ...options }),
  /** A finite floating-point number. */
  double: (options?: UndatedOptions): ColumnDefinition<'double'> => ({ type: 'double', ...options }),
  /** An exact number of `precision` digits, `scale` of them after the point. */
  decimal: (
    precision: number,
    scale: number,
    options?: UndatedOptions,
  ): ColumnDefinition<`decimal(${number},${number})`> => ({
    type: `decimal(${precision},${scale})`,
    ...options,
  }),
  /** A day of the calendar. */
  date: (options?: ColumnOptions): ColumnDefinition<'date'> => ({ type: 'date', ...options }),
  /** An instant, stored in UTC. */
  timestamp: (options?: ColumnOptions): ColumnDefinition<'timestamp'> => ({ type: 'timestamp', ...options }),
} as const;
