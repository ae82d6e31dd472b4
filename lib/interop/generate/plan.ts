/** Decides what is written, before anything is. */
import { DAY_MS } from '../../common/time';
import { UsageError } from '../../common/errors';
import { counted, formatCount } from '../../common/words';
import { namedDataset } from '../../spec/find-table';
import type { Dataset, Model } from '../../spec/model';
import type { FileFormat } from '../../spec/source';
import { type DefectRequest, countOf } from './defects/request';
import { type FileName, fileNames } from './files/names';
import { fittingRowCount } from './goals/wishes';
import type { Hint } from './setting';

const USUAL_ROWS = 100;
const SHEET_ROWS = 1_048_000;

/** A count for each dataset by its name, and under `*` for all others. */
export type Counts = Readonly<Record<string, number>>;

export interface GenerateOptions {
  /** @default 1 */
  readonly seed?: number;
  /**
   * The ISO instant that dates lead up to.
   *
   * @default - the start of the day in UTC, or of the hour or minute if a rule needs newer rows
   */
  readonly now?: string;
  /**
   * These, and those that they refer to.
   *
   * @default - all
   */
  readonly datasets?: readonly string[];
  /** @default - 100 in each file, or the nearest count that the rules allow */
  readonly rows?: Counts;
  /** @default - one file for each dataset */
  readonly files?: Counts;
  /** @default - CSV, where the spec leaves it open */
  readonly format?: FileFormat;
  /** @default - none */
  readonly defects?: readonly DefectRequest[];
  /**
   * By dataset and column.
   *
   * @default - none
   */
  readonly hints?: Readonly<Record<string, Readonly<Record<string, Hint>>>>;
}

export interface PlannedDataset {
  readonly dataset: Dataset;
  readonly files: readonly FileName[];
  /** In each file. */
  readonly rows: number;
  readonly defects: readonly DefectRequest[];
}

export function planDatasets(model: Model, options: GenerateOptions, now: string): PlannedDataset[] {
  const { rows = {}, files = {}, defects = [], format } = options;
  const wanted = new Set(options.datasets?.map((name) => namedDataset(model, name)) ?? model.datasets);
  for (const { reads } of wanted) for (const { name } of reads) wanted.add(namedDataset(model, name));
  const named = [...Object.keys(rows), ...Object.keys(files), ...defects.flatMap(({ dataset }) => dataset ?? [])];
  const leftOut = named.find((name) => name !== '*' && !wanted.has(namedDataset(model, name)));
  if (leftOut !== undefined)
    throw new UsageError(`${leftOut} is not among the datasets to generate. Add it with --dataset.`);

  const planned = model.datasets.filter((dataset) => wanted.has(dataset));
  return planned.map((dataset) => {
    const countIn = (counts: Counts): number | undefined =>
      Object.hasOwn(counts, dataset.name) ? counts[dataset.name] : counts['*'];
    const plan = {
      dataset,
      files: fileNames(dataset, model, { count: countIn(files) ?? 1, format, now }),
      rows: countIn(rows) ?? fittingRowCount(dataset, USUAL_ROWS),
      defects: defects.filter((request) => (request.dataset ?? dataset.name) === dataset.name),
    };
    if (plan.rows > SHEET_ROWS && plan.files.some((file) => file.format === 'xlsx'))
      throw new UsageError(
        `A sheet cannot hold ${counted(plan.rows, 'row')} of ${dataset.name}. Use fewer --rows, and more --files.`,
      );
    const asked = plan.defects.reduce(
      (sum, request) => sum + (request.isPercent ? (request.amount * plan.rows) / 100 : countOf(request, plan.rows)),
      0,
    );
    if (Math.floor(asked) > plan.rows) {
      throw new UsageError(
        `A file of ${dataset.name} has ${counted(plan.rows, 'row')}, too few for ${formatCount(Math.ceil(asked))} defects: a row has one at most. Lower --defects, or raise --rows.`,
      );
    }
    return plan;
  });
}

/** The clock, cut as coarsely as the freshness rules allow, so that a seed gives the same files for as long as it can. */
export function usualNow({ datasets, gold }: Model, clock: number): string {
  const limits = [...datasets, ...gold].flatMap(({ rules }) =>
    rules.flatMap((rule) => {
      if (rule.disabledBecause !== undefined) return [];
      if (rule.level === 'table' && rule.check.kind === 'fresh') return rule.check.within.milliseconds;
      const checks = rule.level === 'table' ? [rule.check] : rule.checks;
      const text = JSON.stringify(checks);
      // SQL and DQDL are only searched for the units that they speak of.
      if (!/DataFreshness|\bnow\b|current_timestamp/i.test(text)) return [];
      return /\bminutes?\b|\b[1-3]\W+(unit\W+)?hour/i.test(text) ? 4 * 60_000 : 4 * 3_600_000;
    }),
  );
  const grain = [DAY_MS, 3_600_000, 60_000].find((each) => limits.every((limit) => 4 * each <= limit)) ?? 1000;
  return new Date(Math.floor(clock / grain) * grain).toISOString();
}
