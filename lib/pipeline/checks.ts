import { type FileCheck, fileChecks } from '../intake/file-checks';
import { identityOf } from '../rules/identity';
import type { RuleResult } from '../rules/result';
import type { Dataset, Rule, Table } from '../spec/model';

export const REPEAT_CHECK: FileCheck = {
  name: 'file.repeat',
  layer: 'raw',
  action: 'reject',
  description: 'The same bytes were not published before.',
};

export function allFileChecks(dataset: Dataset): FileCheck[] {
  return [REPEAT_CHECK, ...fileChecks(dataset)];
}

export function skipped(check: FileCheck | Rule, message: string): RuleResult {
  const { name, layer, action } = check;
  return { name, layer, action, ...('level' in check && identityOf(check)), outcome: 'skipped', message };
}

/** The results with every other check and rule of the table as skipped, in the order that they are listed. */
export function withRestSkipped(table: Table, results: readonly RuleResult[], why: string): RuleResult[] {
  const all = [...(table.layer === 'silver' ? allFileChecks(table) : []), ...table.rules];
  const byName = new Map(results.map((result) => [result.name, result]));
  const unlisted = results.filter(({ name }) => !all.some((check) => check.name === name));
  return [...all.map((check) => byName.get(check.name) ?? skipped(check, why)), ...unlisted];
}

export function rejections(checks: readonly RuleResult[]): RuleResult[] {
  return checks.filter(({ action, outcome }) => outcome === 'error' || (outcome === 'fail' && action === 'reject'));
}
