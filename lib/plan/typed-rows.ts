import { type Field, decimalShape, isTemporal, isWholeNumber } from '../spec/column-type';
import { type Column, type Dataset, type Table, sourceColumns } from '../spec/model';
import type { UserSql } from '../spec/rule-types';
import { TRACE_FIELDS } from '../spec/trace';
import { columnsUsedBy, inputsOf, withInputs } from '../spec/user-sql';
import { decimalFromText } from '../sql/duckdb/casts';
import { perEngine } from '../sql/per-engine';
import { identifier, stringLiteral } from '../sql/quote';
import { textCast, unmarked } from './casts';
import { fits } from './casts/sql';
import { TIGHT, usualCast, usualSpelling } from './casts/usual';
import { duckdbType } from './duckdb-types';
import { CARRIED, RECORDS, RESULT } from './relations';
import { RECORD_FIELDS } from './schemas';
import type { Trace } from './trace';
import { expressionSql } from './user-sql';

/** The name under which a fault of the dataset's filter is reported. */
export const FILTER_PART = 'batch.filter';

/** The name under which a fault of a derived column's SQL is reported. */
export function derivationPart({ name }: Column): string {
  return `${name}.type`;
}

export const TRACE_COLUMNS = TRACE_FIELDS.map(({ name }) => name).join(', ');

export function textColumn(column: Column, table: Table): string {
  return `__text_${table.columns.findIndex(({ name }) => name === column.name)}`;
}

/** Where a typed row has one of `RECORD_FIELDS`, which are not for a spec's SQL to read. */
export function recordColumn({ name }: Field): string {
  return `__record${name}`;
}

/** Whether the table's session has `CARRIED`, which is empty in a full build. */
export function carriesRows({ layer, partitionBy }: Table): boolean {
  return layer === 'gold' && partitionBy.length > 0;
}

/** One row that says as `usual_N` whether every text of the Nth column is in the usual spelling, if any can be. */
export function usualSelect(table: Dataset): string | undefined {
  const tests = table.columns.flatMap((column, position) => {
    const spelling = column.sql === undefined ? usualSpelling(column, table) : undefined;
    // To test a string costs as much as to trim it.
    if (spelling === undefined || spelling === TIGHT) return [];
    return `coalesce(bool_and(${fits(identifier(column.name), spelling)}), true) AS usual_${position}`;
  });
  return tests.length > 0 ? `SELECT ${tests.join(', ')} FROM ${RECORDS}` : undefined;
}

/** What is known of a batch's records, and need not be worked out for each. */
export interface Shortcuts {
  /** The columns that need only their short cast. */
  readonly usual?: ReadonlySet<Column>;
  /** What every record has in its trace columns. */
  readonly trace?: Trace;
}

/** The SQL that casts a batch's values, derives its columns and applies its filter. */
export class TypedRows {
  /** @param without the rules, derivations and filter whose SQL is left out because it raises an error */
  constructor(
    readonly table: Table,
    readonly now: string,
    readonly without: ReadonlySet<string> = new Set(),
    readonly shortcuts: Shortcuts = {},
  ) {}

  /**
   * Has each column under its name and its `text`, the trace columns, `_malformed`, and `__kept` for the filter's verdict.
   *
   * @param onText further columns, which are worked out from the text
   */
  select(onText: readonly string[]): string {
    const { table } = this;
    const given = sourceColumns(table);
    const inputs = given.map((column) => `${this.cleaned(column)} AS ${this.input(column)}`);
    const texts = given.map((column) => `CAST(${identifier(column.name)} AS VARCHAR) AS ${textColumn(column, table)}`);
    const record = RECORD_FIELDS.map((field) => `${field.name} AS ${recordColumn(field)}`);
    const rest = [...texts, ...record, TRACE_COLUMNS, '_malformed'];
    const from = `${table.layer === 'silver' ? RECORDS : RESULT} AS ${identifier(table.name)}`;
    let rows = `SELECT ${[...inputs, ...onText, ...rest].join(', ')} FROM ${from}`;
    rows = this.adding(given.map((column) => this.value(column)).join(', '), rows);
    if (carriesRows(table)) {
      // They join after the casts, since the query's types could not hold every stored value.
      const stored = [...given.map(() => 'NULL'), ...rest, ...given.map(({ name }) => identifier(name))];
      rows = `${rows} UNION ALL SELECT ${stored.join(', ')} FROM ${CARRIED}`;
    }
    for (const column of table.columns) {
      if (column.sql === undefined) continue;
      const derived = this.without.has(derivationPart(column))
        ? 'NULL'
        : `CASE WHEN _malformed IS NULL THEN ${expressionSql(column.sql, this.now)} END`;
      rows = this.adding(this.value(column), this.adding(`${derived} AS ${this.input(column)}`, rows));
    }
    return this.adding(`${this.kept} AS __kept`, rows);
  }

  /** The column's value before its cast: cleaned text, or what its SQL gave. */
  input(column: Column): string {
    return `__input_${this.table.columns.indexOf(column)}`;
  }

  /** The text of a column as bronze has it. A derived one has that of its value, or of what did not fit. */
  text(column: Column): string {
    if (column.sql === undefined) return textColumn(column, this.table);
    const misfit = `CASE WHEN ${this.misfit(column)} THEN CAST(${this.input(column)} AS VARCHAR) END`;
    return `coalesce(${misfit}, CAST(${identifier(column.name)} AS VARCHAR))`;
  }

  /** True when the column had a value that did not fit its type, and no other column is to blame. */
  misfit(column: Column): string {
    if (this.alwaysFits(column)) return 'false';
    const own = `${this.input(column)} IS NOT NULL AND ${identifier(column.name)} IS NULL`;
    return column.sql === undefined ? `(${own})` : `(${own} AND NOT ${this.unreadable(inputsOf(column, this.table))})`;
  }

  /** True when any of the columns is NULL only because a value did not fit, or is derived from such a one. */
  unreadable(columns: readonly Column[]): string {
    const fallible = withInputs(columns, this.table).filter((column) => !this.alwaysFits(column));
    const conditions = fallible.map((column) =>
      column.sql !== undefined && this.without.has(derivationPart(column))
        ? 'true'
        : `(${this.input(column)} IS NOT NULL AND ${identifier(column.name)} IS NULL)`,
    );
    return `(${conditions.join(' OR ') || 'false'})`;
  }

  unreadableIn(sql: UserSql): string {
    return this.unreadable(columnsUsedBy(sql, this.table.columns));
  }

  /** For a text that did not fit: SQL for the words that say why. */
  complaint(column: Column, text: string): string {
    const { table } = this;
    if (table.layer === 'gold' || column.sql !== undefined)
      return stringLiteral(`does not fit the type ${column.type}`);
    const cast = textCast(column, table);
    return cast.complaint(`(${cast.clean(text)})`);
  }

  /** A row that the filter cannot judge is kept, so that it is quarantined and not lost from sight. */
  private get kept(): string {
    const filter = this.table.layer === 'silver' && !this.without.has(FILTER_PART) ? this.table.filter : undefined;
    if (filter === undefined) return 'true';
    const wanted = `coalesce(${expressionSql(filter, this.now)}, false)`;
    return `CASE WHEN _malformed IS NOT NULL OR ${this.unreadableIn(filter)} THEN true ELSE ${wanted} END`;
  }

  private alwaysFits({ type, sql }: Column): boolean {
    return this.table.layer === 'silver' && type === 'string' && sql === undefined;
  }

  private cleaned(column: Column): string {
    const { table } = this;
    const name = identifier(column.name);
    if (table.layer === 'gold') return name;
    return this.shortcuts.usual?.has(column) ? unmarked(name, column, table) : textCast(column, table).clean(name);
  }

  private value(column: Column): string {
    const { table } = this;
    const [input, name] = [this.input(column), identifier(column.name)];
    if (table.layer === 'gold' || column.sql !== undefined) return `${computedCast(input, column)} AS ${name}`;
    const isUsual = this.shortcuts.usual?.has(column);
    return `${isUsual ? usualCast(input, column) : textCast(column, table).value(input)} AS ${name}`;
  }

  /** The relation has the table's name, so that a subquery can tell the row's columns from its own. */
  private adding(columns: string, rows: string): string {
    return `SELECT *, ${columns} FROM (${rows}) AS ${identifier(this.table.name)}`;
  }
}

/** What SQL computed is rounded to a decimal's scale, as SQL would. A fraction in a whole number does not fit. */
export function computedCast(value: string, { type }: Column): string {
  const cast = `TRY_CAST(${value} AS ${duckdbType(type)})`;
  const shape = decimalShape(type);
  if (shape) {
    // Spark rounds a double as it prints: 35.175 gives 35.18, although the nearest double is a little less.
    const printed = decimalFromText(`CAST(${value} AS VARCHAR)`, shape.precision, shape.scale);
    const duckdb = `CASE WHEN typeof(${value}) IN ('DOUBLE', 'FLOAT', 'VARCHAR') THEN ${printed} ELSE ${cast} END`;
    return perEngine(duckdb, { sql: cast });
  }
  if (isWholeNumber(type)) return `CASE WHEN TRY_CAST(${value} AS DOUBLE) % 1 = 0 THEN ${cast} END`;
  return type === 'double' || isTemporal(type) ? `CASE WHEN isfinite(${cast}) THEN ${cast} END` : cast;
}
