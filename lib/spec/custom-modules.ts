import type { RuleSpec } from './rule-types';
import type { LakehouseSpec } from './types';

/** A copy of the spec in which the file of each custom check has the path that `relocate` gives. */
export function withCustomModules(spec: LakehouseSpec, relocate: (module: string) => string): LakehouseSpec {
  const copy = JSON.parse(JSON.stringify(spec)) as LakehouseSpec;
  const rules = [...Object.values(copy.datasets), ...Object.values(copy.gold ?? {})].flatMap<RuleSpec>((table) =>
    Object.values(table.rules ?? {}),
  );
  for (const { custom } of rules) if (custom) Object.assign(custom, { module: relocate(custom.module) });
  return copy;
}
