import { strToU8, zipSync } from 'fflate';

/** A cell as a value, or as its own XML attributes and content. */
export type TestCell = string | number | boolean | null | { readonly attributes: string; readonly content: string };

/** The styles of every test workbook, by index. */
const FORMATS = [0, 14, 'dd/mm/yyyy\\ hh:mm', 'h:mm', '[h]:mm', '00000', '0.00&quot; days&quot;;[Red]0.00'];
export const [DATE, DATE_TIME, TIME, DURATION, POSTCODE, DAYS] = [1, 2, 3, 4, 5, 6];

export const styled = (value: number, style: number): TestCell => ({
  attributes: `s="${style}"`,
  content: `<v>${value}</v>`,
});

function escaped(text: string): string {
  return text
    .replace(/_(?=x[0-9a-f]{4}_)|[^\n\t -\ufffd]/gi, (unit) => `_x${unit.charCodeAt(0).toString(16).padStart(4, '0')}_`)
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export interface WorkbookOptions {
  readonly date1904?: boolean;
  readonly hidden?: readonly string[];
  readonly inlineStrings?: boolean;
  /** Parts that replace the generated ones. */
  readonly parts?: Record<string, string | Uint8Array>;
  readonly level?: 0 | 1;
}

export function workbook(sheets: Record<string, readonly (readonly TestCell[])[]>, options: WorkbookOptions = {}) {
  const strings = new Map<string, number>();
  const cellXml = (cell: TestCell, reference: string): string => {
    const xml = (attributes: string, content: string) => `<c r="${reference}" ${attributes}>${content}</c>`;
    if (cell === null) return '';
    if (typeof cell === 'object') return xml(cell.attributes, cell.content);
    if (typeof cell !== 'string') return xml(typeof cell === 'boolean' ? 't="b"' : '', `<v>${Number(cell)}</v>`);
    if (options.inlineStrings) return xml('t="inlineStr"', `<is><t>${escaped(cell)}</t></is>`);
    if (!strings.has(cell)) strings.set(cell, strings.size);
    return xml('t="s"', `<v>${strings.get(cell)}</v>`);
  };
  const each = <Item>(items: Iterable<Item>, xml: (item: Item, n: number) => string) => [...items].map(xml).join('');
  const link = (id: string, type: string, target: string) =>
    `<Relationship Id="${id}" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/${type}" Target="${target}"/>`;
  const names = Object.keys(sheets);
  const parts: Record<string, string | Uint8Array> = {
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(names, (_, n) => link(`s${n}`, 'worksheet', `sheet${n}.xml`))}
      ${link('t', 'sharedStrings', '/xl/strings.xml')}${link('y', 'styles', 'styles.xml')}</Relationships>`,
    'xl/workbook.xml': `<workbook><workbookPr date1904="${Number(options.date1904 ?? false)}"/><sheets>
      ${each(names, (name, n) => `<sheet name="${name}" state="${options.hidden?.includes(name) ? 'hidden' : 'visible'}" r:id="s${n}"/>`)}
      </sheets></workbook>`,
    'xl/styles.xml': `<styleSheet>
      <numFmts>${each(FORMATS, (code, n) => (typeof code === 'string' ? `<numFmt numFmtId="${164 + n}" formatCode="${code}"/>` : ''))}</numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${each(FORMATS, (code, n) => `<xf numFmtId="${typeof code === 'string' ? 164 + n : code}"/>`)}</cellXfs>
      </styleSheet>`,
  };
  Object.values(sheets).forEach((rows, sheet) => {
    const rowXml = (cells: readonly TestCell[], n: number) =>
      `<row r="${n + 1}">${each(cells, (cell, place) => cellXml(cell, String.fromCharCode(65 + place) + (n + 1)))}</row>`;
    parts[`xl/sheet${sheet}.xml`] = `<worksheet><sheetData>${each(rows, rowXml)}</sheetData></worksheet>`;
  });
  parts['xl/strings.xml'] = `<sst>${each(strings.keys(), (text) => `<si><t>${escaped(text)}</t></si>`)}</sst>`;
  const entries = Object.entries({ ...parts, ...options.parts }).map(([name, part]) => [
    name,
    typeof part === 'string' ? strToU8(part) : part,
  ]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: options.level ?? 1, mtime: '2026-01-01' }));
}
