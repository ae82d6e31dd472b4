import type { RuleResult } from '../rules/result';
import type { Dataset } from '../spec/model';

/** The file checks that need only the name and the size. One that fails with the action `reject` rejects the file. */
export function checkDelivery(file: { readonly name: string; readonly size: number }, dataset: Dataset): RuleResult[] {
  const outcome = file.size > 0 ? 'pass' : 'fail';
  const message = file.size > 0 ? `The file has ${file.size} bytes.` : `The file for ${dataset.name} is empty.`;
  return [{ name: 'file.size', layer: 'raw', action: 'reject', outcome, message }];
}
