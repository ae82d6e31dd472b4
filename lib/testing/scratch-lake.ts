import { randomUUID } from 'node:crypto';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { localFile } from '../pipeline/find-files';
import type { DuckDbEngine } from '../engines/duckdb/engine';
import type { LocalEngine, RawFile } from '../engines/engine';
import { nameInFile } from '../intake/column-names';
import { FolderStore } from '../lake/folder-store';
import {
  type PipelineContext,
  buildGold,
  loadBronze,
  loadSilver,
  receive,
  recordBatch,
  releaseWaiting,
} from '../pipeline';
import { commitBronze } from '../pipeline/bronze';
import { queryErrorOf } from '../pipeline/evaluate';
import type { Receipt } from '../pipeline/receive';
import { FAILURES } from '../plan/relations';
import { enabledRowRules, listOfFailed } from '../plan/verdicts';
import type { BatchReport, GoldReport } from '../quality/judgement';
import { loadModule } from '../spec/load-module';
import { type Dataset, type Model, sourceColumns } from '../spec/model';
import { stringLiteral } from '../sql/quote';
import type { PlannedBatch } from './batches';
import { asReaderOfRows } from './rows-file';

export interface Loaded {
  readonly report: BatchReport;
  /** The positions of the rows that failed, by the rule's name. */
  readonly failingRows: ReadonlyMap<string, number[]>;
}

/** A lake in the engine's scratch folder, which goes when the engine is closed. */
export class ScratchLake {
  /** The latest build of each gold table. */
  readonly builds = new Map<string, GoldReport>();
  private readonly store: FolderStore;
  private readonly runId = randomUUID();
  private deliveries = 0;

  constructor(
    private readonly model: Model,
    private readonly engine: DuckDbEngine,
  ) {
    this.store = new FolderStore(join(engine.scratchDir, 'lake'));
  }

  /** @param variant takes the place of the dataset of its name */
  contextAt(now: string, variant?: Dataset): PipelineContext {
    const { engine, store, runId } = this;
    const datasets = this.model.datasets.map((dataset) => (dataset.name === variant?.name ? variant : dataset));
    return { model: { ...this.model, datasets }, store, engine, runId, loadModule, now, startedAt: Date.now() };
  }

  /** Takes a batch from raw to silver. */
  async load(batch: PlannedBatch): Promise<Loaded> {
    const { dataset, content, fileName, now } = batch;
    const context = this.contextAt(now, dataset);
    const inBronze =
      typeof content === 'string'
        ? await this.readRows(batch, content)
        : await readFile(context, dataset, { ...content, name: fileName ?? content.name });
    const failingRows = new Map<string, number[]>();
    const engine = notingFailures(this.engine, dataset, failingRows);
    const { report } = await recordBatch(context, await loadSilver({ ...context, engine }, inBronze));
    return { report, failingRows };
  }

  /** What follows the last file of a run. */
  async finishRun(report: BatchReport, now: string): Promise<void> {
    const context = this.contextAt(now);
    await releaseWaiting(context, [report]);
    for (const build of await buildGold(context)) this.builds.set(build.table, build);
  }

  private async readRows({ dataset, fileName, now }: PlannedBatch, json: string): Promise<Receipt> {
    const name = `${dataset.name}-${++this.deliveries}.json`;
    const path = join(this.engine.scratchDir, name);
    await writeFile(path, json);
    const [file, reader] = [localFile(path, name), asReaderOfRows(dataset)];
    const delivery = { dataset: dataset.name, file: { ...file, name: fileName ?? name }, loadDuplicates: true };
    const receipt = await receive(this.contextAt(now, reader), delivery);
    // Rules on the file's columns see those of a file that has them all.
    const header = { columns: sourceColumns(dataset).map(nameInFile), absent: [] };
    return commitBronze(this.contextAt(now, dataset), receipt, async (session, trace, _dataset, destination) => ({
      ...(await session.readRecords(file, reader, trace, destination)),
      header,
    }));
  }
}

async function readFile(context: PipelineContext, { name }: Dataset, file: RawFile): Promise<Receipt> {
  return loadBronze(context, await receive(context, { dataset: name, file }), file);
}

/** A report names only the first few failing rows, and the lake none that were dropped, so the session is asked. */
function notingFailures(engine: LocalEngine, dataset: Dataset, failingRows: Map<string, number[]>): LocalEngine {
  const names = listOfFailed(enabledRowRules(dataset), dataset, ({ name }) => stringLiteral(name));
  const select = `SELECT name, list(CAST(_source_row AS INTEGER) ORDER BY _source_row) AS positions
    FROM (SELECT _source_row, unnest(${names}) AS name FROM ${FAILURES}) GROUP BY name`;
  return {
    close: () => engine.close(),
    withSession: (work, limits) =>
      engine.withSession(async (session) => {
        const result = await work(session);
        // A session in which no row failed has no such table.
        await queryErrorOf(async () => {
          for (const { name, positions } of await session.query(select))
            failingRows.set(name as string, positions as number[]);
        });
        return result;
      }, limits),
  };
}
