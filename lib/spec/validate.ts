import { Place, SpecError } from './problems';
import { resolveReporting } from './resolve';
import { checkShape } from './shape';
import type { LakehouseSpec } from './types';

/**
 * Checks a spec that was put together as plain data, and returns a copy that holds only JSON values.
 *
 * @throws SpecError listing every problem, each with its path, the value and the fix
 */
export function validateSpec(value: unknown): LakehouseSpec {
  return validateReporting(value, new Place());
}

/** Like `validateSpec`, with any problems that `root` has already. */
export function validateReporting(value: unknown, root: Place, subject?: string): LakehouseSpec {
  const document = asJson(value);
  checkShape(document, root);
  if (typeof document === 'object' && document !== null && !Array.isArray(document)) {
    resolveReporting(document, undefined, root);
  }
  if (root.problems.length > 0) throw new SpecError(root.problems, subject);
  return document as LakehouseSpec;
}

/** A copy with only JSON values. What JSON would lose becomes text, so that it can be read or reported. */
export function asJson(value: unknown): unknown {
  const text = JSON.stringify(value ?? null, (_key, item: unknown) => {
    const isLostByJson =
      typeof item === 'bigint' || typeof item === 'function' || (typeof item === 'number' && !Number.isFinite(item));
    return isLostByJson ? String(item) : item;
  });
  return JSON.parse(text);
}
