/** A few rows at once and with no engine, for a caller that goes on to change them. No SQL rule is tried. */
import { formatOfName } from '../../intake/format';
import { datasetFor } from '../../pipeline/route';
import { isNumeric } from '../../spec/column-type';
import { namedDataset } from '../../spec/find-table';
import { plainDigits } from '../../spec/literals';
import type { Dataset, Model } from '../../spec/model';
import { Cells } from './files/cells';
import { textEncoder } from './files/writers';
import { Demands } from './goals/demands';
import { RowMaker } from './rows/maker';
import { Parents } from './rows/parents';
import { Row } from './rows/row';
import type { Setting } from './setting';
import type { Random } from './values/random';

/** The texts of a row by their column. An empty one is NULL. */
export type Fields = Readonly<Record<string, string>>;

export interface Sampling extends Pick<Setting, 'now' | 'rows' | 'hints'> {
  readonly random: Random;
  /**
   * How many rows came before, which serial numbers go on from.
   *
   * @default 0
   */
  readonly after?: number;
  /**
   * The rows to refer to, by their dataset.
   *
   * @default - none
   */
  readonly parents?: Readonly<Record<string, readonly Fields[]>>;
}

const rowOf = (fields: Fields, { columns }: Dataset): Row =>
  new Row(
    0,
    columns.map(({ name }) => (fields[name] === '' ? null : (fields[name] ?? null))),
  );

export function sampleRows(model: Model, name: string, sampling: Sampling): Fields[] {
  const dataset = namedDataset(model, name);
  const maker = new RowMaker(
    new Demands(model, { ...sampling, dataset }),
    new Parents(model.datasets),
    sampling.random,
    sampling.after,
  );
  for (const { pool } of maker.links)
    for (const fields of sampling.parents?.[pool.dataset.name] ?? []) pool.add(rowOf(fields, pool.dataset));
  const cells = new Cells(dataset).all;
  const rows = Array.from({ length: sampling.rows }, () => maker.draw() ?? []).flat();
  return rows.map((row) => Object.fromEntries(cells.map((cell) => [cell.column.name, cell.text(row) ?? ''])));
}

/** The content of a CSV or JSON file of the dataset that takes its name, with each text as it is given. */
export function sampleFile(model: Model, file: string, rows: readonly Fields[]): string {
  const dataset = namedDataset(model, datasetFor(model, file)?.name ?? file);
  const columns = dataset.columns.map((column) =>
    isNumeric(column.type) ? column : { ...column, type: 'string' as const },
  );
  const encoder = textEncoder({ name: file, format: formatOfName(file) ?? 'csv' }, { ...dataset, columns });
  const written = rows.map((fields) => {
    const row = rowOf(fields, dataset);
    const place = row.values.findIndex(
      (text, n) => text && columns[n]?.type !== 'string' && plainDigits(text) === undefined,
    );
    if (place >= 0) row.odd = { place, text: row.values[place] ?? '', isMisfit: true };
    return row;
  });
  return encoder.head + encoder.rows(written) + encoder.tail();
}
