import { lineageOf } from '../../quality/lineage';
import type { Model, Table } from '../../spec/model';
import {
  type Change,
  LEVELS,
  type Pair,
  type Specs,
  type TableChange,
  both,
  inTable,
  matchByName,
  takeRenamed,
} from './change';
import { columnChanges } from './columns';
import { filterChange, keyChange, latestByChange, loadChange, partitionChange } from './loading';
import { globChanges, overlapChanges } from './routing';
import { ruleChanges } from './rules';
import { datasetSettingChanges, lakehouseSettingChanges, tableSettingChanges } from './settings';
import { sourceChanges } from './source';
import * as whole from './tables';

export { type Change, type Effects, LEVELS, type Level, type Step, type StepAction } from './change';

/** What it means to go from one model to another: the lakehouse's changes and then each table's, the gravest first. */
export function diffModels(before: Model, after: Model): Change[] {
  const specs = { before, after, lineage: lineageOf(after) };
  const changes: Change[] = [
    ...lakehouseSettingChanges(specs),
    ...whole.timeZoneChange(specs),
    ...layerChanges(
      both(specs, ({ datasets }) => datasets),
      specs,
    ),
    ...overlapChanges(specs),
    ...layerChanges(
      both(specs, ({ gold }) => gold),
      specs,
    ),
  ];
  const tables = [undefined, ...new Set(changes.map(({ table }) => table))];
  return changes.sort(
    (a, b) => tables.indexOf(a.table) - tables.indexOf(b.table) || LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level),
  );
}

function layerChanges(layer: Pair<readonly Table[]>, specs: Specs): Change[] {
  const tables = matchByName(layer);
  const renamed = takeRenamed(tables, ...whole.SIGNS_OF_A_RENAME);
  return [
    ...tables.removed.map((table) => inTable(table, whole.tableRemoval(table, specs))),
    ...renamed.map((pair) => inTable(pair.after, whole.tableRenaming(pair, specs))),
    ...tables.added.map((table) => inTable(table, whole.tableAddition(table))),
    ...tables.kept.flatMap((pair) => tableChanges(pair, specs).map((change) => inTable(pair.after, change))),
  ];
}

function tableChanges(tables: Pair<Table>, specs: Specs): TableChange[] {
  return [
    ...columnChanges(tables, specs),
    ...keyChange(tables, specs),
    ...partitionChange(tables),
    ...changesOfItsLayer(tables, specs),
    ...ruleChanges(tables, specs),
    ...tableSettingChanges(tables, specs),
  ];
}

function changesOfItsLayer({ before, after }: Pair<Table>, specs: Specs): TableChange[] {
  if (before.layer === 'gold' && after.layer === 'gold')
    return [...whole.goldSqlChange({ before, after }, specs), ...whole.quarantineNameChange({ before, after })];
  if (before.layer === 'gold' || after.layer === 'gold') return [];
  const parts = [loadChange, latestByChange, filterChange, globChanges, sourceChanges, datasetSettingChanges];
  return parts.flatMap((changesOf) => changesOf({ before, after }, specs));
}
