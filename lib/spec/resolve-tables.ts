import { isSameTable } from './dependency-order';
import { readRowLimit } from './literals';
import type { Dataset, GoldTable, Rule, Table, TableRef } from './model';
import { sameName } from './names';
import { checkPartitionBy } from './partitions';
import type { Place } from './problems';
import type { Quality } from './quality';
import type { DeclaredColumns, Pruned, TableColumns } from './resolve-columns';
import { durationOr, resolveExpectation, resolveTableQuality } from './resolve-quality';
import { resolveRules } from './resolve-rules';
import type { RowAllowance } from './rule-types';
import { checkSource } from './source';
import { TRACE_FIELDS } from './trace';
import type { DatasetSpec, EngineChoice, GoldTableSpec } from './types';
import { type SqlScope, checkExpression, checkQuery } from './user-sql';

/** What one table needs to know of the whole spec. */
export interface Surroundings {
  readonly datasets: readonly TableColumns[];
  readonly gold: readonly TableColumns[];
  readonly timeZone: string;
  readonly environment: string | undefined;
  readonly quality: Quality;
  readonly engine: EngineChoice;
}

const SNAPSHOT_HALTS_ABOVE = '50%';

const WELL_FORMED: Rule = {
  name: 'file.wellFormed',
  level: 'row',
  layer: 'bronze',
  action: 'quarantine',
  implicit: true,
  checks: [{ kind: 'wellFormed' }],
};

export function resolveDataset(
  spec: Pruned<DatasetSpec>,
  columns: DeclaredColumns,
  around: Surroundings,
  place: Place,
): Dataset {
  const { source = {}, filter, latestBy, clusterBy } = spec;
  checkSource(source, place.at('source'));
  const names = columns.names && [...columns.names, ...TRACE_FIELDS.map(({ name }) => name)];
  const scope: SqlScope = { columns: names, tables: around.datasets.map(({ table }) => table) };
  const named = namedRules(spec, columns, around, place);
  const reads = [
    ...checkDerivedColumns(columns, scope, place.at('columns')),
    ...(filter === undefined ? [] : checkExpression(filter, scope, place.at('filter'))),
    ...named.reads,
  ];
  const load = spec.load ?? (spec.key ? 'merge' : 'append');
  checkLoading(spec, columns, place);
  if (clusterBy?.length === 0)
    place.at('clusterBy').report([], 'The list is empty.', 'Name a column, or remove "clusterBy".');
  clusterBy?.forEach((name, position) => columns.find(name, place.at('clusterBy', position)));
  const haltAbove = spec.haltAbove ?? (load === 'snapshot' ? SNAPSHOT_HALTS_ABOVE : undefined);
  const rules = [
    WELL_FORMED,
    ...failingInGroups([...columns.rules, ...named.rules], spec, columns, place),
    ...failedRowsRule(haltAbove, columns.table, place),
  ];
  return {
    ...commonParts(spec, columns, reads, around, place),
    layer: 'silver',
    rules,
    quarantineName: columns.table.name,
    source,
    filter,
    latestBy,
    clusterBy,
    load,
    loadDuplicates: spec.loadDuplicates ?? false,
    sla: durationOr(spec.sla, around.quality.sla, place.at('sla')),
    expected: resolveExpectation(spec.expected, place.at('expected')),
  };
}

export function resolveGold(
  spec: Pruned<GoldTableSpec>,
  columns: DeclaredColumns,
  around: Surroundings,
  place: Place,
): GoldTable {
  const { name } = columns.table;
  const scope: SqlScope = {
    columns: columns.names,
    tables: [...around.datasets, ...around.gold].map(({ table }) => table),
  };
  const named = namedRules(spec, columns, around, place);
  const reads = [...(spec.sql === undefined ? [] : checkQuery(spec.sql, scope, place.at('sql'))), ...named.reads];
  const key = columns.list.filter((column) => columns.key.includes(column.name));
  const keyRule: Rule = {
    name: 'key.unique',
    level: 'row',
    layer: 'gold',
    action: 'halt',
    implicit: true,
    checks: [{ kind: 'unique', columns: key }],
  };
  const hasNamesake = around.datasets.some(({ table }) => sameName(table.name, name));
  return {
    ...commonParts(spec, columns, reads, around, place),
    layer: 'gold',
    rules: [
      ...columns.rules,
      ...(key.length > 0 ? [keyRule] : []),
      ...named.rules,
      ...failedRowsRule(spec.haltAbove, columns.table, place),
    ],
    quarantineName: hasNamesake ? `gold_${name}` : name,
    sql: spec.sql ?? '',
    ruleReads: named.reads,
  };
}

function commonParts(
  { description, quality: own, engine: ownEngine, partitionBy }: Pruned<DatasetSpec | GoldTableSpec>,
  columns: TableColumns,
  reads: readonly TableRef[],
  { timeZone, quality: inherited, engine }: Surroundings,
  place: Place,
): Omit<Table, 'layer' | 'rules' | 'quarantineName'> {
  const { table, list, key } = columns;
  checkPartitionBy(partitionBy, columns, place.at('partitionBy'));
  const distinctReads = reads.filter((read, n) => reads.findIndex((other) => isSameTable(other, read)) === n);
  const quality = resolveTableQuality(own, table.layer, inherited, place.at('quality'));
  return {
    name: table.name,
    description,
    columns: list,
    key,
    partitionBy: partitionBy ?? [],
    reads: distinctReads,
    timeZone,
    quality,
    engine: ownEngine ?? engine,
  };
}

function namedRules(
  { rules = {} }: Pruned<DatasetSpec | GoldTableSpec>,
  columns: TableColumns,
  { datasets, gold, timeZone, environment }: Surroundings,
  place: Place,
): ReturnType<typeof resolveRules> {
  const tables = columns.table.layer === 'gold' ? [...datasets, ...gold] : datasets;
  return resolveRules({ columns, tables, rules, timeZone }, environment, place.at('rules'));
}

function failingInGroups(
  rules: Rule[],
  { failsGroup: names }: Pruned<DatasetSpec>,
  columns: TableColumns,
  place: Place,
): Rule[] {
  if (!names) return rules;
  if (names.length === 0) place.at('failsGroup').report([], 'The list is empty.', 'Name a column, or remove it.');
  const failsGroup = names.flatMap((name, position) => columns.find(name, place.at('failsGroup', position)) ?? []);
  const removesRows = ({ action }: Rule): boolean => action === 'quarantine' || action === 'drop';
  return rules.map((rule) =>
    rule.level === 'row' && removesRows(rule) ? { ...rule, failsGroup: rule.failsGroup ?? failsGroup } : rule,
  );
}

function failedRowsRule(haltAbove: RowAllowance | undefined, { layer }: TableRef, place: Place): Rule[] {
  const limit = haltAbove === undefined ? undefined : readRowLimit(haltAbove, place.at('haltAbove'));
  if (!limit) return [];
  const check = { kind: 'failedRows', limit } as const;
  // Its rows count against the rules that they failed.
  const common = { name: 'batch.failedRows', layer, action: 'halt', implicit: true, countsTowards: 'none' } as const;
  return [{ ...common, level: 'table', scope: 'batch', check }];
}

function checkDerivedColumns(columns: TableColumns, scope: SqlScope, place: Place): TableRef[] {
  const derived = columns.list.flatMap(({ name, sql }) => (sql === undefined ? [] : [{ name, sql }]));
  if (derived.length > 0 && derived.length === columns.names?.length) {
    place.report(undefined, 'Every column is derived.', 'Declare at least one column that the file has.');
  }
  return derived.flatMap(({ name, sql }, position) => {
    const notYetKnown = derived.slice(position).map((column) => column.name);
    const known = scope.columns?.filter((column) => !notYetKnown.includes(column));
    return checkExpression(sql, { ...scope, columns: known }, place.at(name, 'sql'));
  });
}

function checkLoading({ load, key, latestBy }: Pruned<DatasetSpec>, columns: TableColumns, place: Place): void {
  const hasNoKey = key === undefined && !place.at('key').hasProblems;
  if (load === 'merge' && hasNoKey) {
    place.at('load').report(load, 'Rows can be merged only by a key.', 'Add "key", or use another load mode.');
  }
  if (latestBy === undefined) return;
  columns.find(latestBy, place.at('latestBy'));
  if (hasNoKey) {
    place.at('latestBy').report(latestBy, 'It chooses between rows with one key, and there is no key.', 'Add "key".');
  }
}
