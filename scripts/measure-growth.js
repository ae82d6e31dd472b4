// Compares a table's 1,000th batch with its 10th, in a lake that is never maintained. It needs a build.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, join } = require('node:path');
const { DuckDbEngine } = require('../dist/lib/engines/duckdb/engine');
const { FolderStore } = require('../dist/lib/lake/folder-store');
const pipeline = require('../dist/lib/pipeline');
const { resolveSpec } = require('../dist/lib/spec/resolve');

const [EARLY, LATE, ROUNDS, ROWS] = [10, 1000, 7, 100];
/** Checkpoints and compactions fall on some batches only, so the mean of the next few is taken too. */
const SPAN = 16;
const spec = {
  name: 'growth',
  datasets: {
    orders: {
      columns: { id: 'bigint', day: 'date', amount: 'decimal(10,2)', note: 'string' },
      key: ['id'],
      rules: { positive: { column: 'amount', above: 0 } },
    },
  },
  gold: {
    daily: {
      sql: 'SELECT day, count(*) AS orders FROM silver.orders GROUP BY day',
      columns: { day: 'date', orders: 'bigint' },
    },
  },
};
const folder = fs.mkdtempSync(join(tmpdir(), 'assay-growth-'));
const lake = join(folder, 'lake');

function fileOf(batch) {
  const rows = Array.from({ length: ROWS }, (_, n) => `${batch * ROWS + n},2026-01-${10 + (n % 9)},${n},note ${n}`);
  const path = join(folder, `orders_${batch}.csv`);
  fs.writeFileSync(path, `id,day,amount,note\n${rows.join('\n')}\n`);
  return path;
}

/** Counts what S3 would be asked, with a store for each step as on AWS. */
async function load(engine, batch) {
  const counts = { gets: 0, others: 0 };
  const step = () => {
    const real = new FolderStore(lake);
    const store = Object.create(real);
    for (const name of ['get', 'getBytes', 'localPath', 'list', 'put', 'putIfAbsent', 'upload', 'delete']) {
      const kind = /^(get|local)/.test(name) ? 'gets' : 'others';
      store[name] = (...args) => (counts[kind]++, real[name](...args));
    }
    return { model: resolveSpec(spec), store, engine, runId: `run-${batch}`, now: new Date().toISOString() };
  };
  const path = fileOf(batch);
  const file = { name: basename(path), size: fs.statSync(path).size, localPath: async () => path };
  if (batch === 1) await pipeline.createTables(step());
  const receipt = await pipeline.receive(step(), { dataset: 'orders', file });
  await pipeline.loadBronze(step(), receipt, file);
  await pipeline.loadSilver(step(), receipt);
  await pipeline.recordBatch(step(), receipt);
  await pipeline.buildGold(step());
  return counts;
}

/** The milliseconds, by the clock and of CPU, that `assay run` takes for the batch in a copy of the lake before it. */
function timeOf(batch) {
  const copy = join(folder, 'copy');
  execFileSync('cp', ['-al', join(folder, `before-${batch}`), copy]);
  const cli = [
    join(__dirname, '../dist/bin/assay.js'),
    'run',
    join(folder, 'spec.json'),
    fileOf(batch),
    '--lake',
    copy,
  ];
  const timed = ['-c', 'TIMEFORMAT="%R %U %S"; { time "$@" > /dev/null; } 2>&1', 'bash', process.execPath, ...cli];
  const [clock, user, system] = String(execFileSync('bash', timed)).split(' ').map(Number);
  fs.rmSync(copy, { recursive: true });
  return { clock: clock * 1000, cpu: (user + system) * 1000 };
}

async function measure() {
  fs.writeFileSync(join(folder, 'spec.json'), JSON.stringify(spec));
  const engine = await DuckDbEngine.open({ folders: [folder] });
  const counts = [];
  for (let batch = 1; batch < LATE + SPAN; batch++) {
    if (batch === EARLY || batch === LATE) execFileSync('cp', ['-al', lake, join(folder, `before-${batch}`)]);
    counts[batch] = await load(engine, batch);
  }
  await engine.close();
  const rounds = Array.from({ length: ROUNDS }, () => ({ [EARLY]: timeOf(EARLY), [LATE]: timeOf(LATE) }));
  for (const batch of [EARLY, LATE]) {
    const around = counts.slice(batch, batch + SPAN);
    const mean = (kind) => Math.round(around.reduce((sum, each) => sum + each[kind], 0) / SPAN);
    const median = (kind) => Math.round(rounds.map((round) => round[batch][kind]).sort((a, b) => a - b)[ROUNDS >> 1]);
    const means = { meanGets: mean('gets'), meanOthers: mean('others') };
    console.log(JSON.stringify({ batch, ...counts[batch], ...means, clockMs: median('clock'), cpuMs: median('cpu') }));
  }
}

measure().finally(() => fs.rmSync(folder, { recursive: true, force: true }));
