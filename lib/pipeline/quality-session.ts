/** The quality tables and views, for whatever reads them. */
import { mapConcurrently } from '../common/concurrency';
import type { LocalSession } from '../engines/engine';
import { countsOf, endsBefore } from '../lake/delta/statistics';
import { type LayerCounts, qualityViews } from '../quality/views';
import type { Dataset } from '../spec/model';
import { identifier } from '../sql/quote';
import type { PipelineContext } from './context';
import {
  BATCHES_TABLE,
  type LakeTable,
  RESULTS_TABLE,
  bronzeTable,
  deltaOf,
  publishedTable,
  quarantineTable,
} from './tables';

type Lake = Pick<PipelineContext, 'model' | 'store'>;

/** A row of `quality.summary`. The rates are percentages, and absent while there are no rows. */
export interface DatasetSummary {
  readonly dataset: string;
  readonly files: number;
  readonly bronzeRows: number;
  readonly silverRows: number;
  readonly quarantineRows: number;
  readonly passRate?: number;
  readonly failRate?: number;
  readonly firstPassRate?: number;
}

/** Attaches `quality.batches` and `quality.results`. Files with nothing judged from `since` on are left unread. */
export async function attachQuality(
  { store }: Pick<Lake, 'store'>,
  session: LocalSession,
  since: { readonly batches?: string; readonly results?: string } = {},
): Promise<void> {
  for (const [table, from] of [
    [BATCHES_TABLE, since.batches],
    [RESULTS_TABLE, since.results],
  ] as const) {
    const delta = deltaOf(store, table);
    const files = (await delta.snapshot()).files.filter(
      (file) => from === undefined || !endsBefore(file, 'judged_at', from),
    );
    await session.attach(`quality.${table.name}`, table.fields, delta.inputs(files));
  }
}

/** Makes the views in a session that has the quality tables. Without `counting`, the summary has no row counts. */
export async function createQualityViews(lake: Lake, session: LocalSession, counting = true): Promise<void> {
  const counts = new Map(
    await mapConcurrently(
      counting ? lake.model.datasets : [],
      async (dataset) => [dataset, await layerCounts(lake, session, dataset)] as const,
    ),
  );
  const views = qualityViews(
    lake.model,
    (database, name) => `${database}.${identifier(name)}`,
    (dataset) => counts.get(dataset) ?? { bronze: 'NULL', silver: 'NULL', quarantine: 'NULL' },
  );
  for (const { name, sql } of views) await session.execute(`CREATE OR REPLACE VIEW quality.${name} AS ${sql}`);
}

/** The summary, in the order of the datasets, from a session that has all of `quality.batches`. */
export async function summarise(lake: Lake, session: LocalSession): Promise<DatasetSummary[]> {
  await createQualityViews(lake, session);
  const rows = await session.query('SELECT * FROM quality.summary');
  return lake.model.datasets.map(({ name }) => {
    const row = rows.find(({ dataset }) => dataset === name) ?? {};
    const rate = (column: string): number | undefined => (row[column] === null ? undefined : Number(row[column]));
    return {
      dataset: name,
      files: Number(row.files),
      bronzeRows: Number(row.bronze_rows),
      silverRows: Number(row.silver_rows),
      quarantineRows: Number(row.quarantine_rows),
      passRate: rate('pass_rate'),
      failRate: rate('fail_rate'),
      firstPassRate: rate('first_pass_rate'),
    };
  });
}

async function layerCounts(lake: Lake, session: LocalSession, dataset: Dataset): Promise<LayerCounts> {
  return {
    bronze: await countRows(lake, session, bronzeTable(dataset), '_repair'),
    silver: await countRows(lake, session, publishedTable(dataset)),
    quarantine: await countRows(lake, session, quarantineTable(dataset), '_closed_at'),
  };
}

/** Counts the rows, or those with NULL in a column, from the log. Only a file with no statistics is read. */
async function countRows({ store }: Lake, session: LocalSession, table: LakeTable, nullIn?: string): Promise<number> {
  const delta = deltaOf(store, table);
  const { files } = await delta.snapshot();
  const counts = files.map((file) => {
    const { numRecords, nullCount } = countsOf(file);
    return nullIn === undefined ? numRecords : nullCount?.[nullIn];
  });
  const known = counts.reduce<number>((sum, count) => sum + (count ?? 0), 0);
  const unknown = files.filter((_file, position) => counts[position] === undefined);
  if (unknown.length === 0) return known;
  const name = `__uncounted_${table.database}_${table.name}`;
  await session.attach(name, table.fields, delta.inputs(unknown));
  const [row] = await session.query(`SELECT count(*) AS rows FROM ${name} WHERE ${nullIn ?? 'NULL'} IS NULL`);
  return known + Number(row?.rows);
}
