import { quoted, someNames } from '../../common/words';
import { type GridRow, isBlankRow } from '../../intake/grid';
import { headLength } from '../../intake/grid-layout';
import { checkExpansion } from '../../intake/limits';
import { chooseSheet } from '../../intake/xlsx/choose-sheet';
import { withWorkbook } from '../../intake/xlsx/open-workbook';
import { SheetRows } from '../../intake/xlsx/sheet-rows';
import type { Sheet } from '../../intake/xlsx/workbook';
import type { FoundFile } from '../../pipeline/find-files';
import type { Outline } from './outline';
import { MOST_FOOTER_ROWS, outlineGrid } from './outline-grid';

/** Of the sheet that the dataset names, or else of the first visible one that has a table. */
export function outlineWorkbook({ path, size, dataset }: FoundFile, scratchDir: string): Promise<Outline> {
  return withWorkbook(path, scratchDir, async ({ zip, workbook, strings }) => {
    const endsOf = async (sheet: Sheet): Promise<{ sheet: Sheet; head: GridRow[]; tail: GridRow[] }> => {
      const [head, tail]: [GridRow[], GridRow[]] = [[], []];
      let expanded = 0;
      const onRow = (row: GridRow, characters: number): void => {
        checkExpansion(size, (expanded += characters + row.cells.length));
        if (isBlankRow(row)) return;
        if (head.length < headLength(dataset)) head.push(row);
        if (tail.push(row) > MOST_FOOTER_ROWS + 1) tail.shift();
      };
      await zip.parse(sheet.part, new SheetRows(workbook, strings, onRow));
      return { sheet, head, tail };
    };
    let ends = await endsOf(await chooseSheet(workbook.sheets, dataset, () => Promise.resolve([])));
    const choices = dataset.source.sheet === undefined ? workbook.sheets.filter(({ hidden }) => !hidden) : [];
    const isTable = ({ head }: typeof ends): boolean => head.filter(({ cells }) => cells.length > 1).length > 1;
    for (const sheet of choices.slice(1)) {
      if (isTable(ends)) break;
      const next = await endsOf(sheet);
      if (isTable(next) || ends.head.length === 0) ends = next;
    }
    const outline = outlineGrid(ends.head, ends.tail, dataset.source, 'row');
    const others = choices.filter((sheet) => sheet !== ends.sheet).map(({ name }) => name);
    if (others.length === 0) return outline;
    const note = `This is the sheet ${quoted(ends.sheet.name)}. Set source.sheet to read another: ${someNames(others)}.`;
    return { ...outline, source: { sheet: ends.sheet.name, ...outline.source }, notes: [note, ...outline.notes] };
  });
}
