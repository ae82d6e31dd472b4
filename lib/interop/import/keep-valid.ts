import { DuckDbEngine } from '../../engines/duckdb/engine';
import type { LocalEngine } from '../../engines/engine';
import { bindingProblems } from '../../pipeline/bind';
import { Place, SpecError, type SpecProblem } from '../../spec/problems';
import type { LakehouseSpec } from '../../spec/types';
import { validateSpec } from '../../spec/validate';

/** A part that was taken out of a spec. */
export interface Refused {
  /** Such as `['datasets', 'orders', 'rules', 'positive']`. */
  readonly path: readonly string[];
  /** What `assay validate` says of it: the cause and the fix. */
  readonly why: string;
}

/**
 * The spec without the rules that `assay validate` would refuse, SQL binding included. A dataset's filter, a derived
 * column and a gold table are taken out in the same way, and then whatever needed them.
 *
 * @throws SpecError for a problem anywhere else
 */
export async function keepValid(draft: LakehouseSpec): Promise<{ spec: LakehouseSpec; refused: Refused[] }> {
  const spec = structuredClone(draft);
  const refused: Refused[] = [];
  const engine = await DuckDbEngine.open();
  try {
    for (let problems; (problems = await problemsOf(spec, engine)).length > 0;) {
      const faulty = faultyParts(spec, problems);
      if (faulty.length === 0) throw new SpecError(problems);
      for (const { path } of faulty) remove(spec, path);
      refused.push(...faulty);
    }
  } finally {
    await engine.close();
  }
  return { spec, refused };
}

async function problemsOf(spec: LakehouseSpec, engine: LocalEngine): Promise<readonly SpecProblem[]> {
  try {
    return await bindingProblems(validateSpec(spec), engine);
  } catch (error) {
    if (error instanceof SpecError) return error.problems;
    throw error;
  }
}

/** Columns go first and alone, and gold tables last, since one faulty part can make sound ones look faulty. */
function faultyParts(spec: LakehouseSpec, problems: readonly SpecProblem[]): Refused[] {
  const [datasets, gold] = [Object.entries(spec.datasets), Object.entries(spec.gold ?? {})];
  const derived = datasets.flatMap(([table, { columns }]) =>
    Object.entries(columns)
      .filter(([, column]) => typeof column === 'object' && column.sql !== undefined)
      .map(([name]) => ['datasets', table, 'columns', name]),
  );
  const rules = [
    ...datasets.flatMap(([table, { rules = {} }]) => [
      ['datasets', table, 'filter'],
      ...Object.keys(rules).map((name) => ['datasets', table, 'rules', name]),
    ]),
    ...gold.flatMap(([table, { rules = {} }]) => Object.keys(rules).map((name) => ['gold', table, 'rules', name])),
  ];
  const faultsOf = (path: string[]): Refused[] => {
    const prefix = new Place().at(...path).path;
    const own = problems.filter((problem) => isWithin(problem.path, prefix));
    const why = [...new Set(own.map(({ message, fix }) => `${message} ${fix}`))].slice(0, 3).join(' ');
    return own.length > 0 ? [{ path, why }] : [];
  };
  const rounds = [derived, rules, gold.map(([table]) => ['gold', table])];
  return rounds.map((paths) => paths.flatMap(faultsOf)).find((faulty) => faulty.length > 0) ?? [];
}

function isWithin(path: string, prefix: string): boolean {
  return path.startsWith(prefix) && /^([.[]|$)/.test(path.slice(prefix.length));
}

/** Removes the key at the path, and its map with it when that is left empty. */
function remove(parent: object, [key = '', ...rest]: readonly string[]): void {
  const child = Reflect.get(parent, key) as object;
  if (rest.length > 0) remove(child, rest);
  if (rest.length === 0 || (rest.length === 1 && Object.keys(child).length === 0)) Reflect.deleteProperty(parent, key);
}
