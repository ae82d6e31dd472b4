/** From what was read to a spec that `assay validate` accepts, with a reason for each part that had to go. */
import { measureOf } from '../../rules/scoring';
import { Place, SpecError, type SpecProblem } from '../../spec/problems';
import type { QualityMeasure } from '../../spec/quality-types';
import { resolveSpec } from '../../spec/resolve';
import type { LakehouseSpec } from '../../spec/types';
import { validateSpec } from '../../spec/validate';
import { isMap } from '../draft/notes';
import { type Refused, keepValid } from '../import/keep-valid';
import { type Data, omit } from './part';
import { DIMENSIONS } from './vocabulary';

type Path = readonly string[];

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce((value, key) => (isMap(value) && Object.hasOwn(value, key) ? value[key] : undefined), root);
}

function keysAt(spec: unknown, path: Path, except: readonly string[] = []): Path[] {
  const value = valueAt(spec, path);
  return Object.keys(isMap(value) ? omit(value, except) : {}).map((key) => [...path, key]);
}

function remove(spec: unknown, path: Path): void {
  Reflect.deleteProperty(valueAt(spec, path.slice(0, -1)) as object, path.at(-1) ?? '');
}

const tablesOf = (spec: unknown): Path[] => [...keysAt(spec, ['datasets']), ...keysAt(spec, ['gold'])];
const rulesOf = (spec: unknown): Path[] => tablesOf(spec).flatMap((table) => keysAt(spec, [...table, 'rules']));

/** The settings that a spec can do without, beyond those that `keepValid` takes out. */
function settingsOf(spec: Data): Path[] {
  const ofTable = (table: Path): Path[] => [
    ...keysAt(spec, table, ['columns', 'rules', 'source', 'expected']),
    ...keysAt(spec, [...table, 'source']),
    [...table, 'expected'],
    ...keysAt(spec, [...table, 'columns']).flatMap((column) => keysAt(spec, column, ['type'])),
  ];
  return [...keysAt(spec, [], ['name', 'datasets', 'gold']), ...tablesOf(spec).flatMap(ofTable)];
}

function faultsAmong(paths: readonly Path[], problems: readonly SpecProblem[]): Refused[] {
  return paths.flatMap((path) => {
    const own = problems.find((problem) => new Place([problem]).at(...path).hasProblems);
    return own ? [{ path, why: `${own.message} ${own.fix}` }] : [];
  });
}

/** Takes out what `attempt` complains of until it no longer does. */
async function without<Result>(
  spec: Data,
  removable: (spec: Data) => Path[],
  refused: Refused[],
  attempt: () => Result | Promise<Result>,
): Promise<Result> {
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      const faults = error instanceof SpecError ? faultsAmong(removable(spec), error.problems) : [];
      if (faults.length === 0) throw error;
      for (const { path } of faults) remove(spec, path);
      refused.push(...faults);
    }
  }
}

export async function settle(draft: Data): Promise<{ spec: LakehouseSpec; refused: Refused[] }> {
  const refused: Refused[] = [];
  // Binding would load a custom check's module, and reading a contract must run no code that it names.
  const isCustom = (path: Path): boolean => valueAt(draft, [...path, 'custom']) !== undefined;
  const bound = JSON.parse(JSON.stringify(draft)) as Data;
  for (const path of rulesOf(bound).filter(isCustom)) remove(bound, path);
  const valid = await without(bound, settingsOf, refused, () => keepValid(bound as unknown as LakehouseSpec));
  refused.push(...valid.refused);
  const spec = valid.spec as unknown as Data;
  for (const table of tablesOf(spec)) {
    const kept = keysAt(draft, [...table, 'rules']).filter((path) => isCustom(path) || valueAt(spec, path));
    const rules = Object.fromEntries(kept.map((path) => [path.at(-1) ?? '', valueAt(draft, path)]));
    if (kept.length > 0) Object.assign(valueAt(spec, table) as Data, { rules });
  }
  return { spec: await without(spec, rulesOf, refused, () => validateSpec(spec)), refused };
}

const MEASURES: readonly (readonly [RegExp, dimension: string, QualityMeasure, inGold?: QualityMeasure])[] = [
  [/^(accuracy|ac)$/, 'accuracy', 'businessRules', 'kpiValidation'],
  [/^(completeness|cp|coverage|cv)$/, 'completeness', 'completeness'],
  [/^(conformity|cf)$/, 'conformity', 'businessRules'],
  [/^(consistency|cs|timeliness|tm)$/, 'consistency', 'consistency', 'trendConsistency'],
  [/^(uniqueness|uq)$/, 'uniqueness', 'uniqueness'],
];

/** Returns a function that scores a rule under a dimension, unless it is already, and says whether it knows that one. */
export function dimensionSetter(spec: LakehouseSpec): (path: Path, given: string) => boolean {
  const model = resolveSpec(spec);
  return (path, given) => {
    const [group, table, , name] = path;
    const [, dimension, usual, inGold = usual] = MEASURES.find(([pattern]) => pattern.test(given.toLowerCase())) ?? [];
    const tables = group === 'gold' ? model.gold : model.datasets;
    const rule = tables.find((each) => each.name === table)?.rules.find((each) => each.name === name);
    const [now, countsTowards] = [rule && measureOf(rule), group === 'gold' ? inGold : usual];
    if (countsTowards && now !== countsTowards && (!now || DIMENSIONS[now] !== dimension))
      Object.assign(valueAt(spec, path) as Data, { countsTowards });
    return dimension !== undefined;
  };
}
