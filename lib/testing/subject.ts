import { UsageError } from '../common/errors';
import type { DatasetDefinition } from '../spec/builders';
import { loadSpec } from '../spec/load';
import { SpecError } from '../spec/problems';
import type { DatasetSpec, LakehouseSpec } from '../spec/types';
import { validateSpec } from '../spec/validate';

/** What a test is about: a spec, the path of one, or a dataset on its own. */
export type Subject = LakehouseSpec | DatasetDefinition | string;

export interface TestedSpec {
  readonly spec: LakehouseSpec;
  /** The dataset that was given on its own. The spec's others only stand in for its parents. */
  readonly alone?: string;
}

export function specOf(subject: Subject): TestedSpec {
  if (typeof subject === 'string') return { spec: loadSpec(subject) };
  if (Object(subject) !== subject || 'href' in subject)
    throw new UsageError('Give a spec, a dataset or a path as the first argument. For a URL, give fileURLToPath(url).');
  const { layer } = Object(subject) as { layer?: string };
  if (layer === 'gold')
    throw new UsageError('A gold table needs its inputs. Give the whole spec, and read "gold" in the result.');
  if (layer === undefined) return { spec: validateSpec(subject) };

  const definition = subject as DatasetDefinition;
  const own = { ...definition, layer: undefined, name: undefined };
  try {
    const datasets = { ...parentsOf(definition), [definition.name]: own };
    return { spec: validateSpec({ name: 'test', datasets }), alone: definition.name };
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    throw new SpecError(error.problems, `Without the rest of its spec, the dataset ${definition.name}`);
  }
}

/** A dataset for each that is referred to, with only the columns that are. */
function parentsOf({ columns, rules = {} }: DatasetDefinition): Record<string, DatasetSpec> {
  const parents = new Map<string, Record<string, string>>();
  for (const rule of Object.values(rules)) {
    const own = rule.columns ?? [rule.column];
    [rule.references ?? []].flat().forEach((target, position) => {
      const [column = '', parent = ''] = target.split('.').toReversed();
      parents.set(parent, { ...parents.get(parent), [column]: columns[own[position] ?? '']?.type ?? 'string' });
    });
  }
  return Object.fromEntries([...parents].map(([name, referred]) => [name, { columns: referred }]));
}
