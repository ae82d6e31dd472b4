import { quoted } from '../common/words';
import type { ForeignColumn, RowCheck, TableCheck } from './checks';
import { type ColumnType, areComparable, isNumeric, isTemporal } from './column-type';
import type { Column, TableRef } from './model';
import type { Place } from './problems';
import type { TableColumns } from './resolve-columns';
import type { RuleSpec, UserSql } from './rule-types';
import { TRACE_FIELDS } from './trace';
import { checkExpression, checkQuery, qualifiedName, tableFix } from './user-sql';

/** What the rules of one table can refer to. */
export interface RuleScope {
  /** The table's own columns. For a bronze rule they are those of the file, all as strings. */
  readonly columns: TableColumns;
  /** The tables that it may read. */
  readonly tables: readonly TableColumns[];
  /** Every rule of the table. */
  readonly rules: Readonly<Record<string, RuleSpec>>;
  readonly timeZone: string;
}

export type ResolvedCheck = { readonly suffix?: string } & (
  | { readonly level: 'row'; readonly check: RowCheck }
  /** `counts` says that it has a number of failing groups, values or rows, which `haltAbove` can limit. */
  | { readonly level: 'table'; readonly check: TableCheck; readonly counts: boolean }
);

/** Turns some keys of a rule into checks. It is asked when the rule has any of its `keys`. */
export interface CheckReader {
  readonly keys: readonly (keyof RuleSpec)[];
  read(rule: RuleReading): ResolvedCheck | readonly ResolvedCheck[] | undefined;
}

/** The types that a check suits, and those in words. */
export type Suits = readonly [(type: ColumnType) => boolean, string];

export const TEXT: Suits = [(type) => type === 'string', 'a string'];
export const NUMBER: Suits = [isNumeric, 'a number'];
export const TIME: Suits = [isTemporal, 'a date or timestamp'];
export const NUMBER_OR_TIME: Suits = [(type) => isNumeric(type) || isTemporal(type), 'a number, date or timestamp'];

/** The name under which a rule's query reads the rows being judged. */
export const BATCH_TABLE = 'batch';

/** One rule of a spec while its checks are read. It notes which keys were used and which tables are read. */
export class RuleReading {
  readonly reads: TableRef[] = [];
  readonly used = new Set<keyof RuleSpec>();
  /** The key of the check that is being read. */
  checkKey: keyof RuleSpec = 'column';
  /** False when a key was removed for its shape, which must not be reported again as missing. */
  readonly wasWhole: boolean;

  constructor(
    readonly spec: RuleSpec,
    readonly scope: RuleScope,
    readonly place: Place,
  ) {
    this.wasWhole = !place.hasProblems;
  }

  use<Key extends keyof RuleSpec>(key: Key): RuleSpec[Key] {
    this.used.add(key);
    return this.spec[key];
  }

  report(key: keyof RuleSpec, message: string, fix: string): void {
    this.place.at(key).report(this.spec[key], message, fix);
  }

  /** The rule's `column`, which may belong to another table. */
  column(suits?: Suits, owner = this.scope.columns): Column | undefined {
    const isFirstUse = !this.used.has('column');
    const name = this.use('column');
    if (name === undefined && isFirstUse && this.wasWhole) {
      this.report('column', '"column" is missing.', 'Name the one column that the rule checks.');
    }
    if (name === undefined) return undefined;
    const column = isFirstUse
      ? owner.find(name, this.place.at('column'))
      : owner.list.find((known) => known.name === name);
    return this.suiting(column, suits);
  }

  /** The rule's `columns`, or else its `column`. */
  columns(suits?: Suits): Column[] | undefined {
    if (this.spec.columns === undefined) {
      const column = this.column(suits);
      return column && [column];
    }
    const columns = this.listed('columns').flatMap((column) => this.suiting(column, suits) ?? []);
    return columns.length === this.spec.columns.length && columns.length > 0 ? columns : undefined;
  }

  listed(key: 'columns' | 'groupBy' | 'failsGroup'): Column[] {
    const names = this.use(key);
    if (names?.length === 0) this.report(key, 'The list is empty.', 'Name a column, or remove it.');
    return (names ?? []).flatMap((name, position) => this.scope.columns.find(name, this.place.at(key, position)) ?? []);
  }

  suiting(column: Column | undefined, suits: Suits | undefined): Column | undefined {
    if (!column || !suits || suits[0](column.type)) return column;
    const message = `"${this.checkKey}" needs ${suits[1]} column, but ${column.name} has the type ${column.type}.`;
    const fix =
      this.spec.layer === 'bronze'
        ? 'In bronze every column is text: remove "layer".'
        : "Change the column's type, or use another check.";
    this.report(this.checkKey, message, fix);
    return undefined;
  }

  /** Another table, named `orders`, `silver.orders` or `gold.daily_sales`. */
  table(name: string, place: Place): TableColumns | undefined {
    const { tables } = this.scope;
    const found =
      tables.find(({ table }) => qualifiedName(table) === name) ?? tables.find(({ table }) => table.name === name);
    if (found) this.reads.push(found.table);
    else {
      const names = tables.map(({ table }) =>
        name.includes('.') || table.layer === 'gold' ? qualifiedName(table) : table.name,
      );
      place.report(name, `There is no table ${quoted(name)} that this rule can read.`, tableFix(name, names));
    }
    return found;
  }

  /** A column of another table, written `customers.id`, whose values can be matched with those of `own`. */
  foreignColumn(text: string, own: Column, place: Place): ForeignColumn | undefined {
    const [, tableName, columnName] = /^(.+)\.([^.]+)$/.exec(text) ?? [];
    if (tableName === undefined || columnName === undefined) {
      place.report(text, 'This does not name a column of a table.', 'Write it as "customers.id".');
      return undefined;
    }
    const owner = this.table(tableName, place);
    const column = owner?.find(columnName, place);
    if (!owner || !column) return undefined;
    if (areComparable(own.type, column.type)) return { table: owner.table, column };
    const message = `${own.name} has the type ${own.type}, but ${text} has the type ${column.type}.`;
    place.report(text, message, 'Give both columns the same type.');
    return undefined;
  }

  /** Checks an expression over a row of the rule's table, or of another. */
  expression(sql: UserSql, place: Place, owner = this.scope.columns): void {
    const trace = owner.table.layer === 'silver' ? TRACE_FIELDS.map(({ name }) => name) : [];
    const locals = this.spec.layer === 'bronze' ? [] : [BATCH_TABLE];
    this.reads.push(
      ...checkExpression(
        sql,
        { columns: owner.names && [...owner.names, ...trace], tables: this.tableRefs, locals },
        place,
      ),
    );
  }

  /** Checks a SELECT, which may read the rows being judged under the names in `locals`. */
  query(sql: UserSql, place: Place, locals: readonly string[] = [BATCH_TABLE]): void {
    this.reads.push(...checkQuery(sql, { tables: this.tableRefs, locals }, place));
  }

  private get tableRefs(): TableRef[] {
    return this.scope.tables.map(({ table }) => table);
  }
}
