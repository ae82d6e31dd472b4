/** InsuranceLake's way from Collect to Cleanse, as a dataset. */
import { isMap } from '../../draft/notes';
import type { DraftTable, Scope } from '../draft-table';
import { inSourceWords } from '../settings';
import { type Document, REPEATED_KEY } from '../source-file';
import type { Workspace } from '../workspace';
import { applyInputSpec } from './input';
import { applyMapping } from './mapping';
import { type StagedRule, addRules, readRules } from './rules';
import type { Step } from './step';
import { applyTransforms } from './transforms';
import { type Workflow, readPart } from './workflow';

/** The columns that InsuranceLake adds to every table. */
const ADDED = new Map([
  ['execution_id', '_run_id'],
  ['year', "date_format(_arrived_at, 'yyyy')"],
  ['month', "date_format(_arrived_at, 'MM')"],
  ['day', "date_format(_arrived_at, 'dd')"],
]);

const SEES_MORE =
  'In InsuranceLake a row that before_transform quarantines is not judged again. Here every rule sees every row, so such a row can halt its file.';

export interface CleansedTable {
  readonly table: DraftTable;
  /** The columns after the transforms. */
  readonly scope: Scope;
  readonly goldRules: readonly StagedRule[];
}

/** `prefix` tells the parts of this workflow from those of another. */
export function importDataset(
  { files }: Workflow,
  table: DraftTable,
  workspace: Workspace,
  prefix = '',
): CleansedTable {
  const { ledger } = workspace;
  const step: Step = { table, ledger, origin: (where, what) => ({ where: prefix + where, what: inSourceWords(what) }) };
  const read = (part: 'rules' | 'transforms'): unknown => {
    const path = files[part];
    const { value, repeats }: Document = path === undefined ? { value: {}, repeats: [] } : readPart(path, part);
    for (const repeat of repeats) ledger.leave(step.origin(`${part}, ${repeat.path}`, repeat.line), REPEATED_KEY);
    return value;
  };
  const [rules, spec] = [readRules(read('rules'), step), read('transforms')];
  const { input_spec: input, transform_spec: transforms, ...others } = isMap(spec) ? spec : {};
  for (const [key, value] of Object.entries(others))
    ledger.leave(step.origin(key, value), 'InsuranceLake does not read this key.');

  // InsuranceLake loads a file that lacks a column, and leaves that to the rules.
  table.everyColumn = table.sample ? {} : { mayBeAbsent: true };
  applyInputSpec(input, step);
  if (files.mapping !== undefined) applyMapping(files.mapping, step);
  if (!table.isClosed) table.declareSample(cleanName);

  const staged = (stage: StagedRule['stage']): StagedRule[] => rules.filter((rule) => rule.stage === stage);
  const reference = (alias: string): DraftTable => workspace.reference(alias);
  addRules(staged('before_transform'), ledger, table, { scope: { ...table.scope(), isBronze: true }, reference });
  applyTransforms(transforms, step);
  const scope = withAddedColumns(table);
  addRules(staged('after_transform'), ledger, table, { scope, reference });
  const acts = (stage: StagedRule['stage'], action: string): boolean =>
    staged(stage).some((rule) => rule.action === action);
  if (acts('before_transform', 'quarantine') && acts('after_transform', 'halt'))
    ledger.change(step.origin('after_transform.halt_rules', 'the rows that they see'), SEES_MORE);
  return { table, scope, goldRules: staged('after_sparksql') };
}

/** They are declared only if something reads them. */
function withAddedColumns(table: DraftTable): Scope {
  const find: Scope['find'] = (name) => {
    const sql = ADDED.get(name.toLowerCase());
    const found = table.scope().find(name);
    return found ?? (sql === undefined ? undefined : table.derive(name.toLowerCase(), () => ({ type: 'string', sql })));
  };
  const column: Scope['column'] = (name) => {
    find(name);
    return table.scope().column(name);
  };
  return { ...table.scope(), find, column };
}

/** What InsuranceLake calls a column when there is no mapping. */
function cleanName(header: string): string {
  const plain = header
    .trim()
    .toLowerCase()
    .replace(/[,;{}()\n\r\t=]/g, '');
  return plain.replace(/[ .:]/g, '_').replaceAll('_-_', '-').replace(/_{2,}/g, '_');
}
