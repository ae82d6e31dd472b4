import { type Change, diffModels } from '../../lib/interop/diff';
import { validateSpec } from '../../lib/spec';
import { resolveSpec } from '../../lib/spec/resolve';

/** A copy with values set at dotted paths. `undefined` removes one. */
export function edited<Spec extends object>(spec: Spec, edits: Record<string, unknown>): Spec {
  const copy = JSON.parse(JSON.stringify(spec));
  for (const [path, value] of Object.entries(edits)) {
    const keys = path.split('.');
    keys.slice(0, -1).reduce((parent, key) => (parent[key] ??= {}), copy)[keys.at(-1)!] = value;
  }
  return JSON.parse(JSON.stringify(copy));
}

export function changesOf(before: object, after: object, environment?: string): Change[] {
  const [old, current] = [before, after].map((spec) => resolveSpec(validateSpec(spec), environment));
  return diffModels(old, current);
}

/** `breaking column.removed rebuild!`, where the mark says that the step is required. */
export function verdictOf({ level, kind, step }: Change): string {
  return [level, kind, ...(step ? [step.action + (step.required ? '!' : '')] : [])].join(' ');
}
