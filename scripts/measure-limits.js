// The figures behind DuckDB's limits under `engine: auto`: `node scripts/measure-limits.js [ROWS]`, after a build.
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { DuckDBInstance } = require('@duckdb/node-api');
const { filesUnder } = require('./files');
const { root } = require('./run');

const ROWS = Number(process.argv[2] ?? 5_000_000);

const VALUES = {
  id: ['bigint', 'n'],
  customer_id: ['bigint', 'hash(n) % 100000'],
  sku: ['string', "'SKU-' || hash(n + 1) % 90000"],
  quantity: ['int', 'CASE WHEN n % 50 = 0 THEN 0 ELSE 1 + n % 9 END'],
  price: ['decimal(10,2)', 'CAST(hash(n + 2) % 100000 / 100 AS DECIMAL(10, 2))'],
  weight: ['double', 'hash(n + 3) % 10000 / 100'],
  status: ['string', "['open', 'shipped', 'cancelled'][1 + n % 3]"],
  country: ['string', "['DE', 'FR', 'GB', 'US'][1 + n % 4]"],
  email: ['string', "'user' || hash(n + 4) % 1000000 || '@example.com'"],
  gift: ['boolean', 'n % 7 = 0'],
  day: ['date', "DATE '2026-01-01' + CAST(n % 300 AS INTEGER)"],
  updated_at: ['timestamp', "TIMESTAMP '2026-01-01' + to_seconds(n)"],
};

const orders = {
  columns: Object.fromEntries(Object.entries(VALUES).map(([name, [type]]) => [name, type])),
  key: ['id'],
  latestBy: 'updated_at',
  rules: {
    positive: { column: 'quantity', above: 0 },
    priced: { column: 'price', atLeast: 0 },
    known_status: { column: 'status', oneOf: ['open', 'shipped', 'cancelled'] },
    real_sku: { column: 'sku', matches: 'SKU-\\d+' },
    real_email: { column: 'email', format: 'email' },
  },
};

const megabytes = (bytes) => Math.round(bytes / 1e6);

function sizeOf(folder) {
  const size = (file) => fs.statSync(join(folder, file), { throwIfNoEntry: false })?.size ?? 0;
  return filesUnder(folder).reduce((sum, file) => sum + size(file), 0);
}

/** Runs the built CLI, and samples its scratch folder and, on Linux, its memory. */
function measure(folder, file) {
  const scratch = fs.mkdtempSync(join(folder, 'scratch-'));
  const args = [join(root, 'dist/bin/assay.js'), 'run', 'spec.json', file, '--lake', 'lake', '--json'];
  const child = spawn(process.execPath, args, {
    cwd: folder,
    env: { ...process.env, TMPDIR: scratch },
    stdio: 'ignore',
  });
  const [started, peak] = [Date.now(), { scratchMB: 0, memoryMB: 0 }];
  const sampling = setInterval(() => {
    try {
      peak.scratchMB = Math.max(peak.scratchMB, megabytes(sizeOf(scratch)));
      peak.memoryMB = megabytes(1024 * /VmHWM:\s*(\d+)/.exec(fs.readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]);
    } catch {
      // A folder or the process went away during the sample.
    }
  }, 200);
  return new Promise((resolve) => {
    child.on('exit', (exitCode) => {
      clearInterval(sampling);
      const [fileMB, silverMB] = [fs.statSync(join(folder, file)).size, sizeOf(join(folder, 'lake/silver'))].map(
        megabytes,
      );
      resolve({
        file,
        fileMB,
        exitCode,
        seconds: (Date.now() - started) / 1000,
        ...peak,
        silverMB,
        bronzeMB: megabytes(sizeOf(join(folder, 'lake/bronze'))),
      });
    });
  });
}

async function main() {
  const folder = fs.mkdtempSync(join(tmpdir(), 'assay-limits-'));
  try {
    fs.writeFileSync(join(folder, 'spec.json'), JSON.stringify({ name: 'limits', datasets: { orders } }));
    const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
    const connection = await instance.connect();
    const values = Object.entries(VALUES).map(([name, [, sql]]) => `${sql} AS ${name}`);
    // The second file has a key in every stored file, so its merge rewrites the whole table.
    for (const [file, step] of Object.entries({ 'load.csv': 1, 'merge.csv': 997 }))
      await connection.run(
        `COPY (SELECT ${values.join()} FROM range(0, ${ROWS}, ${step}) AS numbers(n)) TO '${join(folder, file)}'`,
      );
    instance.closeSync();
    console.table([await measure(folder, 'load.csv'), await measure(folder, 'merge.csv')]);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

main();
