import type { Column, Dataset } from '../../../spec/model';
import { sourceColumns } from '../../../spec/model';
import { stringLiteral } from '../../../sql/quote';
import type { Row } from '../rows/row';
import { type Value, placeOf } from '../setting';
import { spellingOf } from '../values/spelling';

/** A column of a file. */
export interface Cell {
  readonly column: Column;
  readonly place: number;
  /** Its name in the file. */
  readonly heading: string;
  /** What the row has there, as text. */
  readonly text: (row: Row) => Value;
}

/** The texts of a dataset's rows. */
export class Cells {
  readonly all: readonly Cell[];

  constructor(dataset: Dataset, columns: readonly Column[] = sourceColumns(dataset)) {
    this.all = columns.map((column) => {
      const [place, spelling] = [placeOf(column, dataset), spellingOf(column, dataset)];
      const text = ({ odd, values }: Row): Value => {
        if (odd?.place === place) return odd.text;
        const value = values[place] ?? null;
        return value === null ? null : spelling.text(value);
      };
      return { column, place, heading: column.from ?? column.name, text };
    });
  }

  /** The rows, numbered, in the one dialect that `plainCsvSelect` reads. */
  plainCsv(rows: readonly Row[], textOf = (cell: Cell, row: Row): Value => cell.text(row)): string {
    const lines = rows.map((row, position) => {
      let line = String(position + 1);
      for (const cell of this.all) {
        const text = textOf(cell, row);
        line += text === null ? ',' : `,"${text.includes('"') ? text.replaceAll('"', '""') : text}"`;
      }
      return `${line}\n`;
    });
    return lines.join('');
  }
}

/** Has `_source_row`, and each column as text. */
export function plainCsvSelect(pathSql: string, columns: readonly Column[]): string {
  const types = columns.map(({ name }) => `${stringLiteral(name)}: 'VARCHAR'`).join(', ');
  return `SELECT * FROM read_csv(${pathSql}, auto_detect = false, header = false, delim = ',', quote = '"', escape = '"',
    new_line = '\\n', allow_quoted_nulls = false, parallel = false, buffer_size = 4194304, columns = {'_source_row': 'BIGINT', ${types}})`;
}
