/** The contract's objects and properties under the names that the spec gives them. */
import { quoted, suggestion } from '../../common/words';
import type { ColumnType } from '../../spec/column-type';
import type { TableRef } from '../../spec/model';
import { sameName } from '../../spec/names';
import { NotCarried } from '../import/not-carried';

interface Named {
  readonly name: string;
  /** What the contract calls it: its name first, then any physical name and id. A nested one has dotted paths. */
  readonly aliases: readonly string[];
}

export interface KnownColumn extends Named {
  readonly type: ColumnType;
}

export interface KnownTable extends Named, TableRef {
  readonly columns: readonly KnownColumn[];
}

/** What a rule is read against. */
export interface Setting {
  readonly tables: readonly KnownTable[];
  readonly table: KnownTable;
  /** The property that the rule stands under. */
  readonly column?: KnownColumn;
  /** Double quotes hold text in `spark`, and a name in the others. A backslash escapes in all but `ansi`. */
  readonly dialect: 'ansi' | 'snowflake' | 'spark';
}

/** A name wins over another one's physical name, and the exact spelling over any other. */
export function called<Item extends Named>(items: readonly Item[], name: string): Item | undefined {
  return (
    items.find(({ aliases }) => aliases[0] === name) ??
    items.find(({ aliases }) => aliases.some((alias) => sameName(alias, name)))
  );
}

export function mustFind<Item extends Named>(items: readonly Item[], name: string, kind: 'object' | 'property'): Item {
  const found = called(items, name);
  if (found) return found;
  const names = items.flatMap(({ aliases }) => aliases.slice(0, 1));
  throw new NotCarried(`No ${kind} ${quoted(name)} was imported. ${suggestion(name, names)}`);
}

/** The column that `orders.id` or `schema/orders/properties/id` refers to. */
export function referredTo(reference: string, tables: readonly KnownTable[]): [KnownTable, KnownColumn] {
  if (reference.includes('#')) {
    throw new NotCarried('It refers to another contract. Add that table to the spec, and then a "references" rule.');
  }
  const steps = reference.replace(/^\//, '').split('/');
  const names = steps.length > 1 ? steps.filter((_, n) => n % 2 === 1) : reference.split('.');
  // An object's own name may have dots in it.
  const length = names.findLastIndex((_, n) => called(tables, names.slice(0, n).join('.')) !== undefined);
  const table = mustFind(tables, names.slice(0, Math.max(length, 1)).join('.'), 'object');
  return [table, mustFind(table.columns, names.slice(Math.max(length, 1)).join('.'), 'property')];
}
