// Runs the command built in the folder given on two small files, and stores the bytecode that they needed.
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');

const FILES = {
  'spec.yaml': `
name: warm
datasets:
  parents: { source: { files: parents.csv }, columns: { id: bigint }, key: [id] }
  rows:
    source: { files: rows.csv }
    columns: { id: bigint, parent: bigint, code: string, amount: "decimal(8,2)", at: timestamp }
    key: [id]
    rules:
      known: { column: parent, references: parents.id }
      coded: { column: code, matches: '[A-Z]+' }
      listed: { column: code, oneOf: [A, B] }
      positive: { column: amount, above: 0, where: "code = 'A'" }
      small: { sql: amount * id < 100 AND CAST(at AS date) IS NOT NULL }
      enough: { rowCount: { atLeast: 1 } }
      usual: { column: amount, mean: { atLeast: 0 } }
`,
  'parents.csv': 'id\n1\n',
  'rows.csv': 'id,parent,code,amount,at\n1,2,a,1.00,2026-01-01 00:00:00\n1,1,A,2.00,2026-01-01 00:00:00\n',
};

async function warmUp(dist) {
  const { loadWithCodeCache } = require(join(dist, 'lib/cli/code-cache.js'));
  const program = loadWithCodeCache(join(dist, 'lib/cli/main.js'));
  const folder = mkdtempSync(join(tmpdir(), 'assay-warm-up-'));
  try {
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(folder, name), text);
    const terminal = { out() {}, err: (text) => process.stderr.write(text), paint: (_style, text) => text };
    const args = ['run', join(folder, 'spec.yaml'), folder, '--lake', join(folder, 'lake')];
    process.exitCode = await program.exports.main(args, terminal);
    program.writeCache();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void warmUp(process.argv[2]);
