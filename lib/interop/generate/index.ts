/** Seeded files that satisfy a spec, with planted defects and a record of them. */
import { counted, formatCount, listed, printable } from '../../common/words';
import type { DuckDbEngine } from '../../engines/duckdb/engine';
import type { Dataset, Model } from '../../spec/model';
import { DatasetFiles } from './dataset-files';
import type { Order } from './defects/planter';
import type { DefectRequest } from './defects/request';
import { Destination } from './destination';
import { Demands } from './goals/demands';
import { type GenerateOptions, planDatasets, usualNow } from './plan';
import { RECORD_NAME, RecordWriter, type RecordedFile, type Summary } from './record';
import { RowMaker } from './rows/maker';
import { Parents } from './rows/parents';
import { createSilver } from './rows/sql-judge';
import { tryOut, untriedWarnings } from './trial';
import { Random } from './values/random';

/** More rows or files than these are not tried in a run. */
const TRIAL = { rows: 1_000_000, files: 50 };

export interface Output {
  readonly folder: string;
  /** @default false */
  readonly force?: boolean;
  /**
   * Whether the files are tried in a run, to find the table rules that they fail.
   *
   * @default true
   */
  readonly withTrial?: boolean;
  readonly onProgress?: (activity: string) => void;
}

export async function generate(
  model: Model,
  engine: DuckDbEngine,
  options: GenerateOptions,
  output: Output,
): Promise<Summary> {
  const { seed = 1, now = usualNow(model, Date.now()) } = options;
  const plans = planDatasets(model, options, now);
  const names = plans.flatMap(({ files }) => files.map(({ name }) => name));
  const destination = new Destination(output.folder, [...names, RECORD_NAME], output.force ?? false);
  try {
    const record = new RecordWriter(destination.stagedPath(RECORD_NAME));
    const parents = new Parents(model.datasets);
    const makers = plans.map(({ dataset, rows, files }) => {
      const demands = new Demands(model, {
        dataset,
        now,
        rows: rows * files.length,
        fileRows: rows,
        hints: options.hints?.[dataset.name],
      });
      for (const reference of demands.everyReference) parents.poolOf(reference);
      return new RowMaker(demands, parents, new Random(String(seed), dataset.name));
    });
    let files: RecordedFile[] = [];
    const warnings = routingWarnings(
      model,
      plans.map(({ dataset }) => dataset),
    );
    for (const {
      dataset,
      files: [first],
    } of options.format ? plans : []) {
      if (first && first.format !== options.format)
        warnings.push(`${dataset.name}: Its source asks for ${first.format}, so --format does not apply.`);
    }
    const orders: [Dataset, Order][] = [];
    await engine.withSession(async (session) => {
      await createSilver(session, model.datasets);
      for (const [n, { dataset, rows, defects, files: planned }] of plans.entries()) {
        let done = 0;
        const onRows = (count: number): void =>
          output.onProgress?.(`${dataset.name}: ${counted((done += count), 'row')}`);
        const around = { session, parents, record, defects, onRows, isRead: isReadBySql(dataset, model) };
        const writer = new DatasetFiles(makers[n] as RowMaker, around);
        for (const file of planned) {
          const written = await writer.write(destination.stagedPath(file.name), file, rows);
          if (written) files.push(written);
        }
        warnings.push(...writer.warnings);
        orders.push(...writer.planter.orders.map((order): [Dataset, Order] => [dataset, order]));
      }
    });
    warnings.push(...(options.defects ?? []).flatMap((request) => defectWarnings(request, orders)));
    for (const { file, haltedBy } of files.filter(({ status }) => status === 'halted'))
      warnings.push(printable(`${file}: So many rows fail that ${listed(haltedBy)} will halt it.`));
    const isSmall = files.length <= TRIAL.files && files.reduce((sum, { rows }) => sum + rows.read, 0) <= TRIAL.rows;
    if (output.withTrial !== false && isSmall) {
      output.onProgress?.('trying the files in a run');
      const trial = await tryOut(model, engine, now, files, (name) => destination.stagedPath(name));
      files = trial.files;
      warnings.push(...trial.warnings);
    } else warnings.push(...untriedWarnings(model, files));
    const summary = { seed, now, files, warnings };
    record.close(summary);
    destination.commit();
    return summary;
  } finally {
    destination.discard();
  }
}

/** Whether a subquery of some row rule, filter or derived column reads the dataset, as opposed to a `references`. */
function isReadBySql({ name }: Dataset, { datasets }: Model): boolean {
  const mention = new RegExp(`silver\\W{1,7}${name}\\b|"table":\\{"layer":"silver","name":"${name}"`, 'i');
  return datasets.some(({ rules, filter, columns }) =>
    mention.test(JSON.stringify([filter, columns, rules.filter(({ level }) => level === 'row')], withoutParents)),
  );
}

const withoutParents = (key: string, value: unknown): unknown => (key === 'parent' ? undefined : value);

function routingWarnings({ datasets }: Model, written: readonly Dataset[]): string[] {
  return (datasets.length > 1 ? written : [])
    .filter(({ source }) => source.files === undefined)
    .map(({ name }) => `${name}: It has no source.files, so assay run takes its files only with --dataset ${name}.`);
}

const LACKS: Readonly<Record<DefectRequest['kind'], string>> = {
  nulls: 'no column',
  blanks: 'no string column',
  negatives: 'no numeric column',
  unlisted: 'no rule that lists values',
  orphans: 'no references rule',
  duplicates: 'no key or unique rule on that column',
  'wrong-types': 'no column of another type than string',
  'out-of-range': 'no rule with a limit',
  'broken-patterns': 'no rule with a pattern or a format',
  inconsistent: 'no rule that compares columns or holds SQL',
  all: 'no rule that would catch a defect',
};

function defectWarnings(request: DefectRequest, all: readonly (readonly [Dataset, Order])[]): string[] {
  const text = printable(request.text);
  const orders = all.filter(([, order]) => order.request === request && order.choices.length > 0);
  if (orders.length === 0) {
    const subject = [request.dataset ?? 'the spec', ...(request.column ? [request.column] : [])].join('.');
    return [`Nothing was planted for ${text}: for ${subject} there is ${LACKS[request.kind]}.`];
  }
  return orders.flatMap(([{ name }, { wanted, planted, uncaught }]) => [
    ...(planted < wanted
      ? [
          `${name}: Only ${formatCount(planted)} of ${counted(wanted, 'defect')} could be planted for ${text}: no more rows were found that can take one.`,
        ]
      : []),
    ...(uncaught > 0
      ? [`${name}: No rule catches ${counted(uncaught, 'defect')} of ${text}, so those rows are published.`]
      : []),
  ]);
}
