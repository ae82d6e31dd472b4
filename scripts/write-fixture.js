// Writes test/fixtures/lake-<version>.zip: a small lake as this release stores it, which later releases must open whole.
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { basename, join, sep } = require('node:path');
const { zipSync } = require('fflate');
const { version } = require('../package.json');
const { filesUnder } = require('./files');
const { ensureReady } = require('./ready');
const { root } = require('./run');

const NOW = '2026-03-05T00:00:00.000Z';
const HEADERS = { customers: 'id,email,active,score', orders: 'id,customer,amount,updated,note', refunds: 'id' };
const CUSTOMERS = ['1,a@example.com,true,0.5', '2,b@example.com,false,'];

const work = fs.mkdtempSync(join(tmpdir(), 'assay-fixture-'));
const kept = join(work, 'kept');
const [spec, lake] = [join(kept, 'spec.yaml'), join(kept, 'lake')];

async function assay(exitCode, command, ...args) {
  let [out, err] = ['', ''];
  const terminal = { out: (text) => (out += text), err: (text) => (err += text), paint: (_style, text) => text };
  const clock = ['maintain', 'query'].includes(command) ? [] : ['--now', NOW];
  const code = await require('../dist/lib/cli/main').main([command, spec, ...args, '--lake', lake, ...clock], terminal);
  if (code !== exitCode) throw new Error(`assay ${command} exited with ${code}.\n${out}${err}`);
  return out;
}

/** The last file of each name is kept, for the tests to send again. */
function file(name, ...rows) {
  const path = join(kept, 'files', name);
  fs.writeFileSync(path, [HEADERS[/^[a-z]+/.exec(name)[0]], ...rows, ''].join('\n'));
  return path;
}

const order = (id, customer, amount, day) => `${id},${customer},${amount},2026-03-0${day} 12:00:00,undeclared`;

async function writeHistory() {
  const first = [order(1, 1, 10, 1), order(2, 2, 20, 1), order(3, 3, 30, 2), order(4, 1, -4, 1), order(5, 1, 'x', 1)];
  await assay(0, 'run', file('customers-1.csv', ...CUSTOMERS), file('orders-1.csv', ...first, order(6, 2, -6, 1)));
  const second = [order(1, 1, 11.5, 2), order(6, 2, 60, 2)];
  await assay(0, 'run', file('orders-2.csv', ...second), file('orders-copy.csv', ...second));
  await assay(1, 'run', file('orders-empty.csv'), file('orders-halted.csv', order(7, 1, 7000, 3), order(8, 1, -8, 3)));
  await assay(0, 'run', file('customers-2.csv', ...CUSTOMERS, '3,c@example.com,true,1e3'));

  const repairs = join(work, 'repairs.csv');
  await assay(0, 'quarantine', '--dataset', 'orders', '--export', repairs);
  fs.writeFileSync(repairs, fs.readFileSync(repairs, 'utf8').replace(/,"?x"?,/, ',50,'));
  await assay(0, 'replay', '--repairs', repairs);

  await assay(0, 'run', file('refunds.csv', 1));
  await assay(0, 'run', file('refunds.csv', 2), file('refunds-undone.csv', 3));
  await assay(0, 'restore', 'silver.refunds', '--version', '2');
  await assay(0, 'rebuild', '--dataset', 'customers');
  await assay(0, 'maintain', '--retain', '0h', '--force');
  await assay(0, 'run', file('orders-3.csv', order(9, 3, 9, 3)));
}

/** Leaves one batch committed but not recorded, and one in bronze only. */
function interruptTwoBatches() {
  const { loadBronze, loadSilver, receive } = require('../dist/lib/pipeline');
  const paths = [
    file('orders-unrecorded.csv', order(10, 1, 1, 3), order(11, 1, -11, 3)),
    file('orders-unjudged.csv', order(12, 2, 2, 4)),
  ];
  return require('../dist/lib/cli/lake').withLake(spec, { lake, now: NOW }, { files: paths }, async (context) => {
    for (const path of paths) {
      const raw = { name: basename(path), size: fs.statSync(path).size, localPath: async () => path };
      const receipt = await loadBronze(context, await receive(context, { dataset: 'orders', file: raw }), raw);
      if (path === paths[0]) await loadSilver(context, receipt);
    }
  });
}

async function recordRows() {
  const tables = {};
  for (const area of fs.readdirSync(lake).filter((name) => name !== 'control')) {
    for (const name of fs.readdirSync(join(lake, area))) {
      const table = `${area === 'quarantine' ? 'quarantine_history' : area}.${name}`;
      tables[table] = JSON.parse(await assay(0, 'query', `FROM ${table} ORDER BY ALL`, '--json'));
    }
  }
  fs.writeFileSync(join(kept, 'rows.json'), JSON.stringify(tables));
}

function pack() {
  const entries = filesUnder(kept).map((path) => [path.replaceAll(sep, '/'), fs.readFileSync(join(kept, path))]);
  const [telling] = entries.find(([, bytes]) => bytes.includes(work) || bytes.includes(root + sep)) ?? [];
  if (telling) throw new Error(`${telling} names a path of this machine.`);
  const archive = join(root, 'test', 'fixtures', `lake-${version}.zip`);
  fs.writeFileSync(archive, zipSync(Object.fromEntries(entries), { level: 9 }));
  console.log(`${archive}: ${entries.length} files in ${fs.statSync(archive).size} bytes`);
}

async function write() {
  try {
    ensureReady();
    fs.mkdirSync(join(kept, 'files'), { recursive: true });
    fs.copyFileSync(join(root, 'test', 'fixtures', 'spec.yaml'), spec);
    await writeHistory();
    await interruptTwoBatches();
    await recordRows();
    pack();
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
}

write();
