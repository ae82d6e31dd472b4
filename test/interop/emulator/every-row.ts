import { lakeTables } from '../../../lib/pipeline/tables';
import { resolveSpec } from '../../../lib/spec/resolve';
import type { LakehouseSpec } from '../../../lib/spec/types';

/** What differs between any two runs: ids and clock times. */
const OF_THE_RUN =
  /(^|_)(batch_id|run_id|origin_id|object_version|seconds|closed_by|quarantined_by)$|^_.*_at$|^(arrived|ingested|judged|finished)_/;

/** One row, with a sorted list of all rows for each of the tables. */
export function everyRowSelect(spec: LakehouseSpec, tables: RegExp): string {
  const lists = lakeTables(resolveSpec(spec))
    .filter(({ database, name }) => tables.test(`${database}.${name}`))
    .map(({ database, name, fields }) => {
      const columns = fields.filter((field) => !OF_THE_RUN.test(field.name)).map((field) => `"${field.name}"`);
      const rows = `SELECT to_json(t) AS r FROM (SELECT ${columns.join()} FROM ${database}.${name}) t`;
      return `(SELECT list(r ORDER BY r) FROM (${rows})) AS "${database}.${name}"`;
    });
  return `SELECT ${lists.join()}`;
}
