import { foldedName } from '../common/words';
import type { Column } from '../spec/model';
import { parsePath, type PathStep } from '../spec/source-values';
import { nameInFile } from './column-names';

/** The declared columns of a nested format, as the tree of the paths that lead to them. */
export class FieldTree {
  static of(columns: readonly Column[]): FieldTree {
    const root = new FieldTree();
    columns.forEach((column, place) => {
      const name = nameInFile(column);
      // "a.b" is a path, and also the name of a flattened field.
      root.branch(name).columns.push(place);
      const steps = parsePath(name) ?? [];
      if (steps.length > 0 && steps[0] !== name) {
        steps.reduce<FieldTree>((tree, step) => tree.branch(step), root).columns.push(place);
      }
    });
    return root;
  }

  /** The places, among the dataset's source columns, of those that hold this field. */
  readonly columns: number[] = [];
  readonly branches = new Map<PathStep, FieldTree>();
  private readonly matches = new Map<string, readonly FieldTree[]>();

  /** The branches that a field of the file belongs to: that of its exact name, or else those spelt like it. */
  find(step: PathStep): readonly FieldTree[] {
    const known = typeof step === 'string' ? this.matches.get(step) : undefined;
    if (known) return known;
    const exact = this.branches.get(step);
    if (typeof step === 'number') return exact ? [exact] : [];
    const name = foldedName(step);
    const alike = [...this.branches].flatMap(([key, tree]) =>
      typeof key === 'string' && foldedName(key) === name ? [tree] : [],
    );
    const found = exact ? [exact, ...alike.filter((tree) => tree !== exact && tree.columns.length === 0)] : alike;
    if (this.matches.size < 10_000 && step.length < 200) this.matches.set(step, found);
    return found;
  }

  /** The columns here and below. */
  allColumns(): number[] {
    return [...this.columns, ...[...this.branches.values()].flatMap((tree) => tree.allColumns())];
  }

  private branch(step: PathStep): FieldTree {
    const tree = this.branches.get(step) ?? new FieldTree();
    this.branches.set(step, tree);
    return tree;
  }
}

/** The path of a field within its parent, as `from` writes it. */
export function childPath(parent: string, step: PathStep): string {
  if (typeof step === 'number') return `${parent}[${step}]`;
  return parent === '' ? step : `${parent}.${step}`;
}
