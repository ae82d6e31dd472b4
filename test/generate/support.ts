import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RecordedRow, Summary } from '../../lib/interop/generate/record';
import { TestLake, assay } from '../support/lake';

export const NOW = '2026-03-29T12:00:00Z';

/** Generates into the folder `data` beside the lake's spec. */
export async function generated(lake: TestLake, ...flags: string[]) {
  const folder = join(lake.folder, 'data');
  const result = await assay('generate', lake.specPath, '--out', folder, '--now', NOW, '--json', ...flags);
  if (result.exitCode !== 0) throw new Error(`exit ${result.exitCode}: ${result.stderr}`);
  const read = (name: string) => readFileSync(join(folder, name), 'utf8');
  return {
    ...(JSON.parse(result.stdout) as Summary & { defects: RecordedRow[] }),
    folder,
    read,
    stderr: result.stderr,
  };
}

/** Runs the generated folder, and compares each batch, rule and row with the record. */
export async function expectAsRecorded(spec: string | object, ...flags: string[]) {
  const lake = new TestLake(spec);
  const record = await generated(lake, ...flags);
  const { batches, released } = await lake.run(record.folder, '--now', NOW);
  expect(released).toEqual([]);
  expect(batches.map(({ dataset, file, status, rows }) => ({ dataset, file, status, rows }))).toEqual(
    record.files.map(({ dataset, file, status, rows }) => ({ dataset, file, status, rows })),
  );
  record.files.forEach(({ failedRows }, n) => {
    // A table rule that counts rows has a share as its measure too, but no samples of them.
    const failed = batches[n].rules.filter(
      ({ name, samples, failedRows: rows }) => name in failedRows || (rows && samples),
    );
    expect(Object.fromEntries(failed.map((rule) => [rule.name, rule.failedRows]))).toEqual(failedRows);
  });
  const datasets = [...new Set(record.files.map(({ dataset }) => dataset))];
  const union = (select: (name: string) => string) => lake.column(datasets.map(select).join(' UNION ALL '));
  const quarantined = await union(
    (name) =>
      `SELECT concat_ws(' ', _source_file, _source_row, array_to_string(list_sort(_failed_rules), ' ')) FROM quarantine."${name}"`,
  );
  expect(quarantined.sort()).toEqual(
    record.defects
      .filter(({ fate }) => fate === 'quarantined')
      .map(({ file, row, failedRules }) => [file, row, ...[...failedRules].sort()].join(' '))
      .sort(),
  );
  const published = new Set(
    await union((name) => `SELECT concat_ws(' ', _source_file, _source_row) FROM silver."${name}"`),
  );
  const listed = record.defects.filter(({ file }) =>
    record.files.some((each) => each.file === file && each.status === 'published'),
  );
  expect(listed.filter(({ file, row, fate }) => published.has(`${file} ${row}`) !== (fate === 'published'))).toEqual(
    [],
  );
  expect(record.warnings.filter((warning) => warning.includes('does not hold'))).toEqual([]);
  return { ...record, lake, batches };
}

export const oneDataset = (items: object, rest: object = {}) => ({ name: 'test', datasets: { items }, ...rest });
