import { inDependencyOrder } from './dependency-order';
import type { GoldTable, Model } from './model';
import { checkName, checkNames, sameName } from './names';
import { checkNoSensitivePartition } from './partitions';
import { Place, SpecError } from './problems';
import { type Pruned, DeclaredColumns } from './resolve-columns';
import { resolveQuality } from './resolve-quality';
import { resolveDataset, resolveGold } from './resolve-tables';
import { spreadSensitivity } from './sensitive';
import type { LakehouseSpec } from './types';

/** The model of a valid spec in an environment. */
export function resolveSpec(spec: LakehouseSpec, environment?: string): Model {
  const root = new Place();
  const model = resolveReporting(spec, environment, root);
  if (root.problems.length > 0) throw new SpecError(root.problems);
  return model;
}

/** Builds the model and reports what stands in its way. The model is whole only if nothing was reported. */
export function resolveReporting(spec: Pruned<LakehouseSpec>, environment: string | undefined, root: Place): Model {
  if (spec.name !== undefined) checkName('lakehouse', spec.name, root.at('name'));
  if (spec.datasets && Object.keys(spec.datasets).length === 0) {
    root.at('datasets').report({}, 'There are no datasets.', 'Declare at least one.');
  }
  checkNames('table', Object.keys(spec.datasets ?? {}), root.at('datasets'));
  checkNames('table', Object.keys(spec.gold ?? {}), root.at('gold'));

  // All columns come first, as a rule may refer to a dataset that is declared after its own.
  const datasets = Object.entries(spec.datasets ?? {}).map(([name, table]) => {
    const place = root.at('datasets', name);
    return { table, place, columns: new DeclaredColumns({ layer: 'silver', name }, table, place) };
  });
  const gold = Object.entries(spec.gold ?? {}).map(([name, table]) => {
    const place = root.at('gold', name);
    return { table, place, columns: new DeclaredColumns({ layer: 'gold', name }, table, place) };
  });
  const around = {
    datasets: datasets.map(({ columns }) => columns),
    gold: gold.map(({ columns }) => columns),
    timeZone: resolveTimeZone(spec.timeZone ?? 'UTC', root.at('timeZone')),
    environment,
    engine: spec.engine ?? 'auto',
    quality: resolveQuality(spec.quality, root.at('quality')),
  };
  const model: Model = {
    name: spec.name ?? '',
    description: spec.description,
    environment,
    timeZone: around.timeZone,
    quality: around.quality,
    // Datasets may refer to each other in a ring: a row is judged against what is published when it arrives.
    datasets: inDependencyOrder(
      datasets.map(({ table, columns, place }) => resolveDataset(table, columns, around, place)),
    ).ordered,
    gold: orderGold(
      gold.map(({ table, columns, place }) => resolveGold(table, columns, around, place)),
      root.at('gold'),
    ),
  };
  checkQuarantineNames(model, root.at('gold'));
  if (root.problems.length > 0) return model;
  spreadSensitivity(model);
  checkNoSensitivePartition(model, root);
  return model;
}

function resolveTimeZone(timeZone: string, place: Place): string {
  if (timeZone === 'UTC') return timeZone;
  try {
    const known = new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
    // Newer Node releases also take an offset, which the engines do not.
    if (/^[A-Za-z]/.test(known)) return known;
  } catch {
    // Reported below.
  }
  place.report(timeZone, 'This is not a time zone.', 'Use an IANA name such as "Europe/Berlin" or "UTC".');
  return 'UTC';
}

function orderGold(tables: readonly GoldTable[], place: Place): GoldTable[] {
  const { ordered, cycles } = inDependencyOrder(tables);
  for (const cycle of cycles) {
    const names = cycle.map(({ name }) => name);
    const message = `A gold table cannot depend on itself: ${names.join(' reads ')}.`;
    place.at(names[0] ?? '').report(undefined, message, 'Make one of them read silver instead.');
  }
  return ordered;
}

function checkQuarantineNames({ datasets, gold }: Model, place: Place): void {
  for (const { name, quarantineName } of gold.filter((table) => table.quarantineName !== table.name)) {
    if ([...datasets, ...gold].some((other) => sameName(other.name, quarantineName))) {
      const message = `A dataset has the same name, and the quarantine table "${quarantineName}" is taken too.`;
      place.at(name).report(name, message, 'Rename this table.');
    }
  }
}
