import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { quoted } from '../../common/words';
import type { Dataset } from '../../spec/model';
import { candidatesOf, someNames } from '../column-names';
import { Refusal } from '../file-checks';
import { type GridRow, isBlankRow } from '../grid';
import { headLength, layoutOf } from '../grid-layout';
import { GridRecords } from '../grid-records';
import { checkExpansion, LIMITS } from '../limits';
import type { Reading, RecordSink } from '../records';
import { damaged, XlsxPackage } from './package';
import { SharedStrings } from './shared-strings';
import { SheetRows } from './sheet-rows';
import { readWorkbook, type Sheet } from './workbook';

export async function readXlsx(path: string, dataset: Dataset, sink: RecordSink, scratchDir: string): Promise<Reading> {
  const { size } = await stat(path);
  const zip = await XlsxPackage.open(path);
  const strings = new SharedStrings(join(scratchDir, randomUUID()));
  try {
    const workbook = await readWorkbook(zip);
    const sheet = chooseSheet(workbook.sheets, dataset.source.sheet);
    if (workbook.sharedStringsPart !== undefined) await strings.load(zip, workbook.sharedStringsPart);
    const others = workbook.sheets.filter((other) => other !== sheet).map(({ name }) => name);
    const advice =
      others.length > 0
        ? `This is the sheet ${quoted(sheet.name)}; set source.sheet to read one of ${someNames(others)}.`
        : '';

    const head: GridRow[] = [];
    let records: GridRecords | undefined;
    const start = (): GridRecords => {
      const started = new GridRecords(layoutOf(head, dataset, 'sheet', advice), dataset, sink);
      for (const row of head) started.add(row);
      return started;
    };
    let expanded = 0;
    const onRow = (row: GridRow, characters: number): void => {
      // Many cells can refer to one long text, and a far cell stands for all the empty ones before it.
      checkExpansion(size, (expanded += characters + row.cells.length));
      if (isBlankRow(row)) return;
      if (records) records.add(row);
      else if (head.push(row) === headLength(dataset) || expanded > 2 * LIMITS.recordCharacters) records = start();
    };
    await zip.parse(sheet.part, new SheetRows(workbook, strings, onRow));
    const unread = others.length > 0 && dataset.source.sheet === undefined ? `, and not ${someNames(others)}` : '';
    return (records ?? start()).finish(`an xlsx workbook, of which the sheet ${quoted(sheet.name)} is read${unread}`);
  } finally {
    strings.close();
    zip.close();
  }
}

function chooseSheet(sheets: readonly Sheet[], wanted: string | number | undefined): Sheet {
  const [first] = sheets;
  if (!first) throw damaged('it has no sheet');
  if (wanted === undefined) return sheets.find(({ hidden }) => !hidden) ?? first;
  const names = sheets.map(({ name }) => name);
  const [alike = []] = candidatesOf([String(wanted)], names);
  const sheet =
    sheets.find(({ name }) => name === String(wanted)) ?? (alike.length === 1 ? sheets[alike[0] ?? 0] : undefined);
  if (sheet) return sheet;
  const cause = `The workbook has no sheet ${quoted(String(wanted))}.`;
  throw new Refusal('file.header', `${cause} Set source.sheet to one of those it has: ${someNames(names, 30)}.`);
}
