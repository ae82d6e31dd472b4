import type { RuleSpec } from '../../../spec/rule-types';
import type { DatasetSpec } from '../../../spec/types';
import { DraftTable, noReferences } from '../draft-table';
import { NotCarried, orNotCarried } from '../not-carried';
import { checksIn, translateCheck } from './translate';

/**
 * The rules for one entry of a DQX check list, on a dataset whose columns are settled. `changed` says how they differ
 * from it. `others` are the columns of the datasets that it may look into, by name.
 */
export function rulesFromDqx(
  entry: unknown,
  columns: DatasetSpec['columns'],
  others: Readonly<Record<string, DatasetSpec['columns']>> = {},
): { rules: RuleSpec[]; changed: string[] } | { why: string } {
  const changed = new Set<string>();
  const reference = (alias: string): DraftTable => {
    const [found] = Object.entries(others).filter(([name]) =>
      `.${alias}`.toLowerCase().endsWith(`.${name}`.toLowerCase()),
    );
    return found ? DraftTable.of(...found) : noReferences(alias);
  };
  const context = {
    scope: DraftTable.of('The dataset', columns).scope(),
    reference,
    differs: changed.add.bind(changed),
  };
  const rules = orNotCarried(() => checksIn(entry).map((check) => translateCheck(check, context)));
  return rules instanceof NotCarried ? { why: rules.message } : { rules, changed: [...changed] };
}
