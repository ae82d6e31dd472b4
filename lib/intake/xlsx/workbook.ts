/** The parts of a workbook that say what its sheets are and how their cells are to be read. */
import { posix } from 'node:path';
import { wrongFormat } from '../format';
import { type NumberStyle, numberStyle } from './cell-values';
import { damaged, type XlsxPackage } from './package';

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly date1904: boolean;
  /** By the index that a cell's `s` attribute holds. */
  readonly styles: readonly NumberStyle[];
  readonly sharedStringsPart?: string;
}

interface Relationship {
  readonly id: string;
  readonly type: string;
  readonly part: string;
}

/** Excel's own limit on cell formats is 65,490. */
const MOST_ITEMS = 1_000_000;

function add<Item>(list: Item[], item: Item): void {
  if (list.push(item) > MOST_ITEMS) throw damaged('it has too many sheets, links or styles');
}

async function relationshipsOf(zip: XlsxPackage, part: string): Promise<Relationship[]> {
  const folder = posix.dirname(part);
  const list = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  const found: Relationship[] = [];
  if (!zip.has(list)) return found;
  await zip.parse(list, {
    open(name, { Id: id = '', Type: type = '', Target: target = '' }) {
      if (name !== 'Relationship') return;
      add(found, { id, type: posix.basename(type), part: posix.resolve('/', folder, target).slice(1) });
    },
  });
  return found;
}

export async function readWorkbook(zip: XlsxPackage): Promise<Workbook> {
  const main =
    (await relationshipsOf(zip, '')).find(({ type }) => type === 'officeDocument')?.part ?? 'xl/workbook.xml';
  if (!zip.has(main) || !main.endsWith('.xml') || /^(word|ppt)\//.test(main)) {
    throw wrongFormat('xlsx', 'another kind of zip archive', 'Unpack an archive, and save an .ods or .xlsb as .xlsx.');
  }
  const related = await relationshipsOf(zip, main);
  const worksheets = new Map(related.filter(({ type }) => type === 'worksheet').map(({ id, part }) => [id, part]));
  const partOf = (wanted: string): string | undefined =>
    related.find(({ type, part }) => type === wanted && zip.has(part))?.part;
  const sheets: Sheet[] = [];
  let date1904 = false;
  await zip.parse(main, {
    open(name, attributes) {
      if (name === 'workbookPr') date1904 ||= ['1', 'true'].includes(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      const part = worksheets.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '');
      if (part)
        add(sheets, { name: attributes.name ?? '', part, hidden: (attributes.state ?? 'visible') !== 'visible' });
    },
  });
  const stylesPart = partOf('styles');
  const styles = stylesPart === undefined ? [] : await readStyles(zip, stylesPart);
  return { sheets, date1904, styles, sharedStringsPart: partOf('sharedStrings') };
}

async function readStyles(zip: XlsxPackage, part: string): Promise<NumberStyle[]> {
  const custom: [number, string][] = [];
  const formatIds: number[] = [];
  let list = '';
  await zip.parse(part, {
    open(name, { numFmtId = '0', formatCode = '' }) {
      if (name === 'numFmts' || name === 'cellXfs') list = name;
      if (name === 'numFmt' && list === 'numFmts') add(custom, [Number(numFmtId), formatCode.slice(0, 255)]);
      if (name === 'xf' && list === 'cellXfs') add(formatIds, Number(numFmtId));
    },
    close(name) {
      if (name === list) list = '';
    },
  });
  const codes = new Map(custom);
  return formatIds.map((id) => numberStyle(id, codes.get(id)));
}
