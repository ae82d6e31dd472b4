import type { RuleOutcome, RuleResult } from '../rules/result';
import type { Dataset, RuleLayer } from '../spec/model';

/** A check on a file as a whole. */
export interface FileCheck {
  readonly name: string;
  readonly layer: RuleLayer;
  readonly action: 'reject' | 'warn';
  readonly description: string;
}

const DESCRIPTIONS = {
  'file.name': 'The name follows the naming convention.',
  'file.size': 'The file has content, and its size is within bounds.',
  'file.format': 'The content is the format that the name and the spec claim.',
  'file.encoding': 'The text is valid in its encoding.',
  'file.limits': 'Record length, column count, nesting and expansion are within the limits.',
  'file.complete': 'The file is not cut short or damaged, and the bounds of every record are known.',
  'file.header': 'The file has every declared column, and none of them twice.',
  'file.drift': 'The file has no undeclared columns.',
  'file.notEmpty': 'The file has at least one record.',
  'file.recordCount': 'Bronze has as many records as the file.',
} as const;

export type FileCheckName = keyof typeof DESCRIPTIONS;

/** The checks of `checkDelivery` and `readRecords` that apply to a dataset's files, in the order they are reported. */
export function fileChecks(dataset: Dataset): FileCheck[] {
  const { namePattern, newColumns, allowEmpty } = dataset.source;
  const unused: Partial<Record<FileCheckName, boolean>> = {
    'file.name': namePattern === undefined,
    'file.drift': newColumns === 'allow',
    'file.notEmpty': allowEmpty,
  };
  return (Object.keys(DESCRIPTIONS) as FileCheckName[])
    .filter((name) => !unused[name])
    .map((name) => ({ ...identity(name, dataset), description: DESCRIPTIONS[name] }));
}

export function checkResult(name: FileCheckName, dataset: Dataset, outcome: RuleOutcome, message: string): RuleResult {
  return { ...identity(name, dataset), outcome, message };
}

function identity(name: FileCheckName, dataset: Dataset): Omit<FileCheck, 'description'> {
  return {
    name,
    layer: name === 'file.recordCount' ? 'bronze' : 'raw',
    action: name === 'file.drift' && dataset.source.newColumns !== 'reject' ? 'warn' : 'reject',
  };
}

/** Stops the reading of a file. It becomes the failed result of `check`, and never reaches the caller. */
export class Refusal extends Error {
  override readonly name: string = 'Refusal';

  constructor(
    readonly check: FileCheckName,
    message: string,
  ) {
    super(message);
  }
}
