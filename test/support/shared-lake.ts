import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { FolderStore } from '../../lib/lake/folder-store';
import type { Store } from '../../lib/lake/store';
import { buildGold, createTables, finishAbandoned, releaseWaiting } from '../../lib/pipeline';
import { loadFile } from '../../lib/pipeline/load-file';
import { queryLake } from '../../lib/pipeline/query';
import { resolveSpec } from '../../lib/spec/resolve';
import { validateSpec } from '../../lib/spec/validate';
import { type Hook, hooked, isWrite } from './hooked-store';
import { TestLake, temporaryFolder } from './lake';

const root = temporaryFolder();
const files = TestLake.of({});
let engine: DuckDbEngine;
let serial = 0;

beforeAll(async () => {
  engine = await DuckDbEngine.open({ readable: [root, files.folder] });
});
afterAll(() => engine.close());

export const columns = { id: 'int', n: 'int' };
const total = { sql: 'SELECT sum(n) AS n FROM silver.items', columns: { n: 'bigint' } };

export type { Hook };

/** A lake whose every worker has a store and a run id of its own, as separate processes do. */
export class SharedLake {
  readonly folder = join(root, `lake-${++serial}`);

  constructor(public datasets: object) {}

  static async create(items: object, others: object = {}) {
    const lake = new SharedLake({ items: { columns, ...items }, ...others });
    await createTables(lake.worker());
    return lake;
  }

  copy() {
    const copy = new SharedLake(this.datasets);
    cpSync(this.folder, copy.folder, { recursive: true });
    return copy;
  }

  worker(hook?: Hook, environment?: string) {
    const model = resolveSpec(validateSpec({ name: 'test', datasets: this.datasets, gold: { total } }), environment);
    const real = new FolderStore(this.folder);
    const onWrites: Hook | undefined =
      hook && ((operation, key, perform) => (isWrite(operation) ? hook(operation, key, perform) : perform()));
    const store: Store = onWrites ? hooked(real, onWrites) : real;
    return { model, store, engine, runId: `run-${++serial}`, now: '2026-03-01T00:00:00.000Z' };
  }

  async rows(sql: string) {
    return (await queryLake(this.worker(), sql)).rows.map((row) => Object.values(row).join(' '));
  }

  /** Everything that a reader can see, but for ids. */
  state() {
    return this.rows(`
      SELECT concat_ws(' ', 'bronze', id, n, _source_file) AS line FROM bronze.items
      UNION ALL SELECT concat_ws(' ', 'silver', id, n, _source_file) FROM silver.items
      UNION ALL SELECT concat_ws(' ', 'quarantine', id, n, _closed_because) FROM quarantine_history.items
      UNION ALL SELECT concat_ws(' ', 'gold', n) FROM gold.total
      UNION ALL SELECT concat_ws(' ', 'batch', file, status, rows_read, rows_published) FROM quality.batches WHERE status <> 'duplicate'
      UNION ALL SELECT concat_ws(' ', 'results', dataset, file, count(*)) FROM quality.results GROUP BY dataset, file
      ORDER BY line`);
  }
}

export function delivery(name: string, rows: string[], second?: number, dataset = 'items') {
  const content = `id,n\n${rows.join('\n')}\n`;
  const path = files.file(name, content);
  const file = { name, size: content.length, localPath: async () => path };
  const arrivedAt = second === undefined ? undefined : new Date(1_700_000_000_000 + second * 1000).toISOString();
  return { dataset, file, arrivedAt, objectVersion: arrivedAt && `raw/${name}/${second}` };
}

export async function wholeRun(context: ReturnType<SharedLake['worker']>, arrival: ReturnType<typeof delivery>) {
  const report = await loadFile(context, arrival);
  await finishAbandoned(context, 0);
  await releaseWaiting(context, [report]);
  await buildGold(context);
  return report;
}

/** A hook that runs `interruption` once, just before the first write whose key matches. */
export function before(pattern: RegExp, interruption: () => Promise<unknown>): Hook {
  let done = false;
  return async (_operation, key, perform) => {
    if (!done && pattern.test(key)) {
      done = true;
      await interruption();
    }
    return perform();
  };
}

export const crash = () => Promise.reject(new Error('crash'));
