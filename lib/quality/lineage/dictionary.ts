import { nameInFile } from '../../intake/column-names';
import { expectationOf } from '../../rules/catalogue';
import { columnNamesOf } from '../../rules/scoring';
import { isNumeric } from '../../spec/column-type';
import { tablesOf } from '../../spec/flows';
import { type Column, type Model, type Rule, type Table, sourceColumns } from '../../spec/model';
import type { RuleAction } from '../../spec/rule-types';
import { qualifiedName } from '../../spec/user-sql';
import { type Derivation, Derivations } from './derivation';

/** What the published tables of a spec hold and mean. */
export interface Dictionary {
  readonly name: string;
  readonly description?: string;
  readonly tables: readonly DictionaryTable[];
}

export interface DictionaryTable {
  /** Such as `silver.orders`. */
  readonly id: string;
  readonly description?: string;
  readonly files?: string;
  readonly load?: string;
  /** The columns whose values tell one row from another: the key, or else what a gold table groups by. */
  readonly grain: readonly string[];
  /** Absent when the table has no partitions. */
  readonly partitionBy?: readonly string[];
  /** A dataset's filter, or a gold table's query. */
  readonly sql?: string;
  readonly columns: readonly DictionaryColumn[];
  /** The enabled rules that the spec names. */
  readonly rules: readonly DictionaryRule[];
}

export interface DictionaryColumn extends Pick<
  Column,
  'name' | 'type' | 'required' | 'description' | 'unit' | 'formula'
> {
  readonly key: boolean;
  readonly sensitive: boolean;
  /** Its name in the files, unless it is computed or found by position. */
  readonly header?: string;
  readonly position?: number;
  readonly edgeCases: readonly string[];
  /** The names of the rules that look at it. */
  readonly rules: readonly string[];
  /** Whether it is a figure of a gold table: a number outside the grain, or any column with a unit or a formula. */
  readonly kpi: boolean;
  /** Present on a derived or gold column. */
  readonly derivation?: Derivation;
}

export interface DictionaryRule {
  readonly name: string;
  readonly action: RuleAction;
  readonly demands: string;
  readonly description?: string;
}

export function dictionaryOf(model: Model): Dictionary {
  const derivations = new Derivations(model);
  const tables = tablesOf(model).map((table) => tableEntry(table, derivations));
  return { name: model.name, description: model.description, tables };
}

function tableEntry(table: Table, derivations: Derivations): DictionaryTable {
  const rules = table.rules.filter(({ implicit, disabledBecause }) => !implicit && disabledBecause === undefined);
  const grain = table.key.length > 0 ? table.key : derivations.groupedBy(table);
  const sql = table.layer === 'gold' ? table.sql : table.filter;
  const guarded = rules.map((rule) => ({ rule: rule.name, columns: columnNamesOf(rule, table) }));
  return {
    id: qualifiedName(table),
    description: table.description,
    ...(table.layer === 'silver' && { files: table.source.files, load: table.load }),
    grain,
    ...(table.partitionBy.length > 0 && { partitionBy: table.partitionBy }),
    sql: typeof sql === 'object' ? sql.spark : sql,
    columns: table.columns.map((column) => {
      const { name, type, required, description, unit, formula, edgeCases = [], sensitive = false } = column;
      const isFigure = (isNumeric(type) && !grain.includes(name)) || (unit ?? formula) !== undefined;
      return {
        ...{ name, type, required, key: table.key.includes(name), sensitive, ...placeInFile(column, table) },
        ...{ description, unit, formula, edgeCases },
        rules: guarded.filter(({ columns }) => columns.includes(name)).map(({ rule }) => rule),
        kpi: table.layer === 'gold' && isFigure,
        derivation: derivations.of(table, column),
      };
    }),
    rules: rules.map(ruleEntry),
  };
}

function placeInFile(column: Column, table: Table): Pick<DictionaryColumn, 'header' | 'position'> {
  if (table.layer === 'gold' || column.sql !== undefined) return {};
  const position =
    column.position ?? (table.source.header === false ? sourceColumns(table).indexOf(column) + 1 : undefined);
  return position === undefined ? { header: nameInFile(column) } : { position };
}

function ruleEntry(rule: Rule): DictionaryRule {
  return { name: rule.name, action: rule.action, demands: expectationOf(rule), description: rule.description };
}
