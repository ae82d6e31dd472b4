import { tablesOf, type Tables } from './flows';
import type { Column } from './model';
import type { Place } from './problems';
import type { TableColumns } from './resolve-columns';

/** The types whose values every Delta reader spells alike in the log. */
const PARTITION_TYPES = ['date', 'string', 'int', 'bigint', 'boolean'];

export function checkPartitionBy(names: readonly string[] | undefined, columns: TableColumns, place: Place): void {
  if (!names) return;
  if (names.length === 0) place.report([], 'The list is empty.', 'Name a column, or remove "partitionBy".');
  names.forEach((name, position) => {
    const at = place.at(position);
    const column = columns.find(name, at);
    if (names.indexOf(name) < position) at.report(name, 'It is in the list twice.', 'Remove one.');
    else if (column && !PARTITION_TYPES.includes(column.type))
      at.report(name, `A table cannot be partitioned by a ${column.type}.`, typeFix(column, columns));
  });
  if (names.length > 0 && columns.names?.every((name) => names.includes(name)))
    place.report(names, 'Every column is a partition column.', 'Leave at least one out.');
}

function typeFix({ name, type }: Column, { table }: TableColumns): string {
  if (type !== 'timestamp') return 'Use a column of the type date, string, int, bigint or boolean.';
  return table.layer === 'gold'
    ? `Return CAST(${name} AS date) as a column of its own, and partition by that.`
    : `Add a column such as day: { type: date, sql: "CAST(${name} AS date)" }, and partition by that.`;
}

/** For a model whose sensitivity has been spread. */
export function checkNoSensitivePartition(model: Tables, root: Place): void {
  for (const { layer, name: table, columns, partitionBy } of tablesOf(model)) {
    partitionBy.forEach((name, position) => {
      if (!columns.some((column) => column.name === name && column.sensitive)) return;
      root
        .at(layer === 'gold' ? 'gold' : 'datasets', table, 'partitionBy', position)
        .report(
          name,
          "It is sensitive, or comes from a column that is, and the table's log would list its values.",
          'Partition by another column, or give this one "sensitive: false" if it gives nothing away.',
        );
    });
  }
}
