/**
 * A valid spec with its defaults applied and its implicit rules spelt out, for one environment.
 * Everything past lib/spec reads this. It is not public, so it can change without breaking a spec.
 */
import type { Duration, Quantity, RowCheck, TableCheck } from './checks';
import type { ColumnType } from './column-type';
import type { Expectation, Quality, TableQuality } from './quality';
import type { RuleAction, RuleOptions, Severity, UserSql } from './rule-types';
import type { ColumnReading, SourceSpec } from './source';
import type { CommonColumnOptions, EngineChoice, LoadMode } from './types';

export interface Model {
  readonly name: string;
  readonly description?: string;
  readonly environment?: string;
  readonly timeZone: string;
  readonly quality: Quality;
  /** Referenced datasets come before those that refer to them. */
  readonly datasets: readonly Dataset[];
  /** Each comes after the gold tables that it reads. */
  readonly gold: readonly GoldTable[];
}

/** A table that SQL in a spec can read. */
export interface TableRef {
  readonly layer: 'silver' | 'gold';
  readonly name: string;
}

interface TableBase extends TableRef {
  readonly description?: string;
  readonly columns: readonly Column[];
  readonly key: readonly string[];
  readonly partitionBy: readonly string[];
  /** The implicit rules first, then the spec's, disabled ones included. */
  readonly rules: readonly Rule[];
  /** The tables that its SQL and its enabled rules read. */
  readonly reads: readonly TableRef[];
  /** The zone of timestamps that are written without one. */
  readonly timeZone: string;
  /** The name of its table in the quarantine layer. */
  readonly quarantineName: string;
  readonly quality: TableQuality;
  readonly engine: EngineChoice;
}

export interface Dataset extends TableBase {
  readonly layer: 'silver';
  readonly source: SourceSpec;
  readonly latestBy?: string;
  readonly clusterBy?: readonly string[];
  readonly load: LoadMode;
  readonly filter?: UserSql;
  readonly loadDuplicates: boolean;
  readonly sla: Duration;
  readonly expected?: Expectation;
}

export interface GoldTable extends TableBase {
  readonly layer: 'gold';
  readonly sql: UserSql;
  /** Those of `reads` that its rules read. */
  readonly ruleReads: readonly TableRef[];
}

export type Table = Dataset | GoldTable;

export interface Column
  extends ColumnReading, Pick<CommonColumnOptions, 'description' | 'unit' | 'formula' | 'edgeCases' | 'sensitive'> {
  readonly name: string;
  readonly type: ColumnType;
  readonly required: boolean;
  /** Present on a derived column. */
  readonly sql?: UserSql;
}

/** The columns that come from the file, and so are in bronze and quarantine. */
export function sourceColumns(table: Table): Column[] {
  return table.columns.filter((column) => column.sql === undefined);
}

/** The key's columns, in its order. */
export function keyColumns({ columns, key }: Table): Column[] {
  return key.flatMap((name) => columns.filter((column) => column.name === name));
}

/** The columns that a rule of this layer sees. */
export function columnsIn(layer: RuleLayer, table: Table): readonly Column[] {
  return layer === 'bronze' ? textColumns(table.columns) : table.columns;
}

/** The columns as bronze has them. */
export function textColumns(columns: readonly Column[]): Column[] {
  return columns.filter(({ sql }) => sql === undefined).map((column) => ({ ...column, type: 'string' }));
}

/** Whether a later row replaces an earlier one with its key. Under `append` a key only identifies. */
export function keepsOneRowPerKey(table: Table): boolean {
  return table.layer === 'silver' && table.key.length > 0 && table.load !== 'append';
}

export type RuleLayer = 'raw' | 'bronze' | 'silver' | 'gold';

interface RuleBase {
  readonly name: string;
  readonly layer: RuleLayer;
  readonly action: RuleAction;
  /** Whether it is one of the rules that every table has, as opposed to one that the spec names. */
  readonly implicit: boolean;
  /** Why the rule is not evaluated in this environment. Absent when it is enabled. */
  readonly disabledBecause?: string;
  readonly description?: string;
  readonly severity?: Severity;
  readonly alertAbove?: Quantity;
  readonly countsTowards?: RuleOptions['countsTowards'];
  readonly where?: UserSql;
  readonly haltAbove?: Quantity;
}

export interface RowRule extends RuleBase {
  readonly level: 'row';
  readonly checks: readonly RowCheck[];
  readonly negate?: boolean;
  readonly nullFails?: boolean;
  readonly failsGroup?: readonly Column[];
}

export interface TableRule extends RuleBase {
  readonly level: 'table';
  readonly check: TableCheck;
  readonly scope: 'batch' | 'table';
}

export type Rule = RowRule | TableRule;

/** The implicit rules of bronze are about the casts, so they are judged with the typed rows. */
export function judgesText({ layer, implicit }: Rule): boolean {
  return layer === 'bronze' && !implicit;
}

/** Whether a check compares a metric with the same metric worked out another way. */
export function recomputes(check: TableCheck): boolean {
  if (check.kind === 'dqdl') return check.rule.kind === 'simple' && /^(Aggregate|RowCount)Match$/.test(check.rule.type);
  // With limits, `against` demands a ratio and not a match.
  if (check.kind === 'measure')
    return check.against !== undefined && !check.equals && Object.keys(check.bounds).length === 0;
  return check.kind === 'reconcile';
}
