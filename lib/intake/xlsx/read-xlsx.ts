import { stat } from 'node:fs/promises';
import { quoted, someNames } from '../../common/words';
import type { Dataset } from '../../spec/model';
import { type GridRow, isBlankRow } from '../grid';
import { headLength, layoutOf } from '../grid-layout';
import { GridRecords } from '../grid-records';
import { checkExpansion, LIMITS } from '../limits';
import type { Reading, RecordSink } from '../records';
import { chooseSheet } from './choose-sheet';
import { withWorkbook } from './open-workbook';
import { SheetRows } from './sheet-rows';

export async function readXlsx(path: string, dataset: Dataset, sink: RecordSink, scratchDir: string): Promise<Reading> {
  const { size } = await stat(path);
  return withWorkbook(path, scratchDir, async ({ zip, workbook, strings }) => {
    const sheet = await chooseSheet(workbook.sheets, dataset, async ({ part }) => {
      const head = new Head(dataset);
      await zip.parse(part, new SheetRows(workbook, strings, head.add.bind(head)), () => head.isFull);
      return head.rows;
    });
    const others = workbook.sheets.filter((other) => other !== sheet).map(({ name }) => name);
    const advice =
      others.length > 0
        ? `This is the sheet ${quoted(sheet.name)}; set source.sheet to read one of ${someNames(others)}.`
        : '';

    const head = new Head(dataset);
    let records: GridRecords | undefined;
    const start = (): GridRecords => {
      const started = new GridRecords(layoutOf(head.rows, dataset, 'sheet', advice), dataset, sink);
      for (const row of head.rows) started.add(row);
      return started;
    };
    let expanded = 0;
    const onRow = (row: GridRow, characters: number): void => {
      // Many cells can refer to one long text, and a far cell stands for all the empty ones before it.
      checkExpansion(size, (expanded += characters + row.cells.length));
      if (records) records.add(row);
      else if (head.add(row, characters)) records = start();
    };
    await zip.parse(sheet.part, new SheetRows(workbook, strings, onRow));
    const unread = others.length > 0 && dataset.source.sheet === undefined ? `, and not ${someNames(others)}` : '';
    return (records ?? start()).finish(`an xlsx workbook, of which the sheet ${quoted(sheet.name)} is read${unread}`);
  });
}

/** The first rows of a sheet that are not blank. */
class Head {
  readonly rows: GridRow[] = [];
  isFull = false;
  private size = 0;

  constructor(private readonly dataset: Dataset) {}

  /** Says whether the head is now full. */
  add(row: GridRow, characters: number): boolean {
    if (this.isFull || isBlankRow(row)) return this.isFull;
    this.size += characters + row.cells.length;
    this.isFull = this.rows.push(row) === headLength(this.dataset) || this.size > 2 * LIMITS.recordCharacters;
    return this.isFull;
  }
}
