import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { quoted } from '../../common/words';
import type { Dataset } from '../../spec/model';
import { candidatesOf, someNames } from '../column-names';
import { Refusal } from '../file-checks';
import { type GridRow, isBlankRow } from '../grid';
import { headLength, layoutOf, likelyHeader } from '../grid-layout';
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
    if (workbook.sharedStringsPart !== undefined) await strings.load(zip, workbook.sharedStringsPart);
    const namedIn = async ({ part }: Sheet): Promise<number> => {
      const head = new Head(dataset);
      await zip.parse(part, new SheetRows(workbook, strings, head.add.bind(head)), () => head.isFull);
      return likelyHeader(head.rows, dataset).named;
    };
    const { sheet: wanted, header: isByName = true } = dataset.source;
    const sheet =
      wanted === undefined
        ? await likelySheet(workbook.sheets, isByName ? namedIn : undefined)
        : sheetNamed(workbook.sheets, wanted);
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
    const unread = others.length > 0 && wanted === undefined ? `, and not ${someNames(others)}` : '';
    return (records ?? start()).finish(`an xlsx workbook, of which the sheet ${quoted(sheet.name)} is read${unread}`);
  } finally {
    strings.close();
    zip.close();
  }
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

const MOST_SHEETS_SEARCHED = 20;

/** The first visible sheet, unless it is a cover with none of the columns and just one other sheet has any. */
async function likelySheet(sheets: readonly Sheet[], namedIn?: (sheet: Sheet) => Promise<number>): Promise<Sheet> {
  const [first = sheets[0], ...others] = sheets.filter(({ hidden }) => !hidden);
  if (!first) throw damaged('it has no sheet');
  if (!namedIn || others.length === 0 || others.length > MOST_SHEETS_SEARCHED || (await namedIn(first)) > 0)
    return first;
  const fitting: Sheet[] = [];
  for (const sheet of others) if ((await namedIn(sheet)) > 0) fitting.push(sheet);
  return (fitting.length === 1 ? fitting[0] : undefined) ?? first;
}

function sheetNamed(sheets: readonly Sheet[], wanted: string | number): Sheet {
  const names = sheets.map(({ name }) => name);
  const [alike = []] = candidatesOf([String(wanted)], names);
  const sheet =
    sheets.find(({ name }) => name === String(wanted)) ?? (alike.length === 1 ? sheets[alike[0] ?? 0] : undefined);
  if (sheet) return sheet;
  const cause = `The workbook has no sheet ${quoted(String(wanted))}.`;
  throw new Refusal('file.header', `${cause} Set source.sheet to one of those it has: ${someNames(names, 30)}.`);
}
