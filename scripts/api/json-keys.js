// The keys that the commands print with --json, from a short story on a small lake.
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { main } = require('../../dist/lib/cli/main');

const SPEC = `
name: shop
datasets:
  customers: { source: { files: "customers*" }, columns: { id: int }, key: [id] }
  orders:
    description: What was bought.
    source: { files: "orders*" }
    columns: { id: int, customer: int, amount: { type: int, unit: EUR, description: The price. } }
    key: [id]
    rules:
      known: { column: customer, references: customers.id }
      positive: { column: amount, above: 0, haltAbove: 1 }
      typical: { column: amount, mean: { below: 100 }, action: warn }
gold:
  totals:
    sql: SELECT customer, CAST(sum(amount) AS bigint) AS revenue FROM silver.orders GROUP BY 1
    columns: { customer: int, revenue: { type: bigint, formula: The sum of the amounts. } }
`;

const FILES = {
  'spec.yaml': SPEC,
  'next.yaml': SPEC.replace('above: 0', 'above: 1').replace('amount: { type: int', 'amount: { type: bigint'),
  'rules.dqdl': 'Rules = [ IsComplete "id", ReferentialIntegrity "id" "other.id" = 1 ]',
  'customers.csv': 'id\n1\n',
  'customers-2.csv': 'id\n2\n',
  'orders.csv': 'id,customer,amount\n1,1,10\n2,2,20\n3,1,-5\n',
  'orders-halted.csv': 'id,customer,amount\n4,1,-1\n5,1,-2\n',
};

const LAKE = ['--lake', './lake'];
const NOW = ['--now', '2026-03-02T12:00:00Z'];
const ON_THE_DAY = [...LAKE, ...NOW];

/** Each step's title and words. A word that starts with ./ is a path in the story's folder. */
const STORY = [
  ['run', 'run', './spec.yaml', './customers.csv', './orders.csv', './orders-halted.csv', ...ON_THE_DAY],
  ['run', 'run', './spec.yaml', './customers-2.csv', ...ON_THE_DAY],
  ['status', 'status', './spec.yaml', ...ON_THE_DAY],
  ['quarantine', 'quarantine', './spec.yaml', '--dataset', 'orders', ...ON_THE_DAY],
  ['report', 'report', './spec.yaml', '--format', 'json', '--out', '-', ...ON_THE_DAY],
  ['lineage --row', 'lineage', './spec.yaml', 'orders', '--row', 'true', ...LAKE],
  ['replay', 'replay', './spec.yaml', '--halted', ...ON_THE_DAY],
  ['rebuild', 'rebuild', './spec.yaml', '--dataset', 'customers', ...ON_THE_DAY],
  ['restore', 'restore', './spec.yaml', 'orders', '--version', '1', ...ON_THE_DAY],
  ['history', 'history', './spec.yaml', 'orders', ...LAKE],
  ['maintain', 'maintain', './spec.yaml', ...LAKE],
  ['list', 'list', './spec.yaml'],
  ['lineage', 'lineage', './spec.yaml'],
  ['dictionary', 'dictionary', './spec.yaml'],
  ['export dqdl', 'export', 'dqdl', './spec.yaml'],
  ['dqdl', 'dqdl', 'ColumnValues "amount" > 0, RowCount > 1', './orders.csv'],
  ['profile', 'profile', './orders.csv'],
  ['init', 'init', './customers.csv', './orders.csv', '--out', './drafted.yaml', '--no-app'],
  ['import', 'import', './rules.dqdl', '--out', './imported.yaml'],
  ['generate', 'generate', './spec.yaml', '--out', './generated', '--rows', '20', '--defects', 'orphans=5%', ...NOW],
  ['diff', 'diff', './spec.yaml', './next.yaml'],
];

async function jsonKeys() {
  const folder = mkdtempSync(join(tmpdir(), 'json-keys-'));
  const found = new Map();
  try {
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
    for (const [title, ...words] of STORY) {
      const args = words.map((word) => (word.startsWith('./') ? join(folder, word) : word));
      found.set(title, [...(found.get(title) ?? []), ...keysOf(await printedBy(args), '')]);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
  return [...found].map(([title, keys]) => [`assay ${title}`, [...new Set(keys)].sort()]);
}

async function printedBy(args) {
  let [out, err] = ['', ''];
  const terminal = { out: (text) => (out += text), err: (text) => (err += text), paint: (_style, text) => text };
  const code = await main(args.includes('--format') ? args : [...args, '--json'], terminal);
  if (code > 1) throw new Error(`assay ${args.join(' ')} exited with ${code}.\n${err}`);
  return JSON.parse(out);
}

function keysOf(value, path) {
  // Its keys have a pin of their own, and which of them a draft uses may change.
  if (path === 'spec' && typeof value === 'object') return ['spec: a spec'];
  if (typeof value !== 'object' || value === null) return [`${path}: ${value === null ? 'null' : typeof value}`];
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => keysOf(item, `${path}[]`))];
  return Object.entries(value).flatMap(([key, item]) => keysOf(item, path ? `${path}.${key}` : key));
}

module.exports = { jsonKeys };
