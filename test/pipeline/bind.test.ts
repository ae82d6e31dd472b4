import { TestLake, assay } from '../support/lake';

test('every table of a large spec is bound, and the problems keep the order of the tables', async () => {
  const faulty = [0, 5, 6, 13];
  const datasets = Array.from({ length: 14 }, (_, n) => {
    const rules = { sane: { sql: faulty.includes(n) ? 'id + 1' : 'id > 0' } };
    return [`t${n}`, { source: { files: `t${n}_*` }, columns: { id: 'int' }, rules }];
  });
  const gold = { total: { sql: 'SELECT count(*) AS other FROM silver.t1', columns: { other: 'date' } } };
  const { specPath } = new TestLake({ name: 'large', datasets: Object.fromEntries(datasets), gold });
  const { exitCode, stderr } = await assay('validate', specPath);
  const places = [...faulty.map((n) => `datasets.t${n}.rules.sane.sql`), 'gold.total.columns.other'];
  expect([exitCode, stderr.match(/(?<=^ {2})(datasets|gold)\.[\w.]+/gm)]).toEqual([2, places]);
});
