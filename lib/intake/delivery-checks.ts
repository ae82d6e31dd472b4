import { counted, printable, quoted } from '../common/words';
import type { RuleResult } from '../rules/result';
import type { Dataset } from '../spec/model';
import { parseSize } from '../spec/source-values';
import { checkResult } from './file-checks';
import { baseName, formatOfName } from './format';

interface Delivery {
  readonly name: string;
  readonly size: number;
}

/** The file checks that need only the name and the size. One that fails with the action `reject` rejects the file. */
export function checkDelivery(file: Delivery, dataset: Dataset): RuleResult[] {
  const { namePattern } = dataset.source;
  const fault = sizeFault(file, dataset);
  return [
    ...(namePattern === undefined ? [] : [checkName(baseName(file.name), namePattern, dataset)]),
    checkResult('file.size', dataset, fault ? 'fail' : 'pass', fault ?? `The file has ${counted(file.size, 'byte')}.`),
  ];
}

function checkName(name: string, pattern: string, dataset: Dataset): RuleResult {
  if (new RegExp(`^(?:${pattern})$`, 'u').test(name)) {
    return checkResult('file.name', dataset, 'pass', 'The name follows the naming convention.');
  }
  const message = `The name ${quoted(name, 200)} does not match source.namePattern, ${printable(pattern)}. Rename the file.`;
  return checkResult('file.name', dataset, 'fail', message);
}

function sizeFault({ name, size }: Delivery, { source }: Dataset): string | undefined {
  const { minSize = 0, maxSize, allowEmpty } = source;
  // JSON Lines has no header, so its empty batch is an empty file.
  if (size === 0 && !(allowEmpty && (source.format ?? formatOfName(name)) === 'jsonl')) {
    return 'The file is empty (0 bytes), as a failed export leaves it. Export it again.';
  }
  const breach = (comparison: string, setting: string, bound: number | string): string =>
    `The file has ${counted(size, 'byte')}, ${comparison} than source.${setting} (${bound}). ` +
    'Check the export, or change the bound.';
  if (size < (parseSize(minSize) ?? 0)) return breach('fewer', 'minSize', minSize);
  return maxSize !== undefined && size > (parseSize(maxSize) ?? Infinity)
    ? breach('more', 'maxSize', maxSize)
    : undefined;
}
