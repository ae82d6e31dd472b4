import { UsageError } from '../../../common/errors';
import { quoted, suggestion } from '../../../common/words';
import { namedDataset } from '../../../spec/find-table';
import { type Model, sourceColumns } from '../../../spec/model';

export const DEFECT_KINDS = [
  'nulls',
  'blanks',
  'negatives',
  'unlisted',
  'orphans',
  'duplicates',
  'wrong-types',
  'out-of-range',
  'broken-patterns',
  'inconsistent',
] as const;

export type DefectKind = (typeof DEFECT_KINDS)[number];

/** Defects to plant in each file. */
export interface DefectRequest {
  /** As it was written. */
  readonly text: string;
  /** `all` is spread evenly over the kinds that a rule catches. */
  readonly kind: DefectKind | 'all';
  readonly dataset?: string;
  readonly column?: string;
  readonly amount: number;
  readonly isPercent: boolean;
}

const FORM = 'Write [DATASET.[COLUMN.]]KIND=RATE, such as nulls=1%, orders.orphans=3 or orders.amount.negatives=0.5%.';

/** Reads `nulls=1%,orders.orphans=3`. A rate alone stands for `all`. */
export function parseDefects(list: string, model: Model): DefectRequest[] {
  return list.split(',').map((item) => {
    const text = item.trim();
    const [, target = 'all', amount, percent] = /^(?:([^=]+?) *= *)?(\d+|\d*\.?\d+(?=%))(%?)$/.exec(text) ?? [];
    const [name = '', ...scope] = target.split('.').reverse();
    if (amount === undefined || scope.length > 2)
      throw new UsageError(`${quoted(text)} is not a defect with a rate. ${FORM}`);
    if (percent && Number(amount) > 100)
      throw new UsageError(`${quoted(text)} is over 100%. A row has one defect at most.`);
    const kinds = [...DEFECT_KINDS, 'all'] as const;
    const kind = kinds.find((each) => each === name);
    if (!kind) throw new UsageError(`There is no defect ${quoted(name)}. ${suggestion(name, kinds)}`);
    const [datasetName, column] = scope.reverse();
    const dataset = datasetName === undefined ? undefined : namedDataset(model, datasetName);
    const columns = dataset ? sourceColumns(dataset).map((each) => each.name) : [];
    if (column !== undefined && !columns.includes(column))
      throw new UsageError(
        `The files of ${dataset?.name ?? ''} have no column ${quoted(column)}. ${suggestion(column, columns)}`,
      );
    return { text, kind, dataset: dataset?.name, column, amount: Number(amount), isPercent: percent === '%' };
  });
}

/** How many defects a file of so many rows gets. A rate above 0 gives at least one. */
export function countOf({ amount, isPercent }: DefectRequest, rows: number): number {
  return isPercent && amount > 0 ? Math.max(1, Math.round((rows * amount) / 100)) : amount;
}
