import { type PathStep, parsePath } from '../../../spec/source-values';
import type { Cell } from './cells';

/** How a format puts a record together. */
export interface Builder<Node> {
  leaf(cell: Cell): Node;
  object(fields: readonly (readonly [name: string, node: Node])[]): Node;
  array(items: readonly (Node | undefined)[]): Node;
}

type Placed = readonly [steps: readonly PathStep[], cell: Cell];

/** A record in which each cell is at the path that its `from` names. */
export function nested<Node>(cells: readonly Cell[], builder: Builder<Node>): Node {
  const placed = cells.map((cell): Placed => {
    const steps = /[.[]/.test(cell.heading) && !/^[^[]*\s/.test(cell.heading) ? parsePath(cell.heading) : undefined;
    return [steps && typeof steps[0] === 'string' ? steps : [cell.heading], cell];
  });
  const startsWith = (steps: readonly PathStep[], start: readonly PathStep[]): boolean =>
    start.length < steps.length && start.every((step, n) => step === steps[n]);
  // A field cannot both be a value and hold others, so those keep their path as a name.
  const apart = placed.map(([steps, cell]): Placed => [
    placed.some(([start]) => startsWith(steps, start)) ? [cell.heading] : steps,
    cell,
  ]);

  const build = (some: readonly Placed[], depth: number): Node => {
    const [first] = some;
    if (first?.[0].length === depth) return builder.leaf(first[1]);
    const steps = [...new Set(some.map(([path]) => path[depth] ?? ''))];
    const under = (step: PathStep): Node =>
      build(
        some.filter(([path]) => path[depth] === step),
        depth + 1,
      );
    if (!steps.every((step) => typeof step === 'number'))
      return builder.object(steps.map((step) => [String(step), under(step)]));
    return builder.array(
      Array.from({ length: Math.max(...steps) + 1 }, (_, n) => (steps.includes(n) ? under(n) : undefined)),
    );
  };
  return build(apart, 0);
}
