import type { Dataset, RowRule, TableRef } from '../spec/model';
import { enabledRowRules } from './verdicts';

/** The datasets in which these rules look for a row's parent. */
export function parentsOf(rules: readonly RowRule[]): TableRef[] {
  return rules.flatMap(({ checks }) => checks.flatMap((check) => (check.kind === 'references' ? check.parent : [])));
}

/** The rules that a row can fail only because its parent has not come yet. */
export function referenceRules(dataset: Dataset): RowRule[] {
  return enabledRowRules(dataset).filter((rule) => !rule.negate && parentsOf([rule]).length > 0);
}

/** The datasets whose rows can wait for a parent in the named one. */
export function childrenOf(datasets: readonly Dataset[], name: string): Dataset[] {
  return datasets.filter((child) => parentsOf(referenceRules(child)).some((parent) => parent.name === name));
}
