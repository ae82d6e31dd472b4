/** Streams rows into a file. Compression is fflate's, whose bytes do not depend on the processor as zlib's do. */
import { appendFileSync, copyFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Gzip, Zip, ZipDeflate } from 'fflate';
import iconv from 'iconv-lite';
import type { LocalSession } from '../../../engines/engine';
import { duckdbType } from '../../../plan/duckdb-types';
import { isTemporal } from '../../../spec/column-type';
import { type Dataset, sourceColumns } from '../../../spec/model';
import { encodingName } from '../../../spec/source-values';
import { identifier, stringLiteral } from '../../../sql/quote';
import type { Row } from '../rows/row';
import { type Cell, Cells, plainCsvSelect } from './cells';
import { type Encoder, csvEncoder, jsonEncoder, sheetEncoder, xmlText } from './encoders';
import type { FileName } from './names';
import { nested } from './nesting';

export interface Writer {
  write(rows: readonly Row[]): void;
  close(): Promise<void> | void;
}

type Sink = (bytes: Uint8Array, isLast: boolean) => void;

/** @param mayMisfit the columns in which a value of the wrong type may be planted */
export function openWriter(
  path: string,
  file: FileName,
  dataset: Dataset,
  session: LocalSession,
  mayMisfit: ReadonlySet<string>,
): Writer {
  writeFileSync(path, '');
  if (file.format === 'parquet') return parquetWriter(path, dataset, session, mayMisfit);
  const toFile: Sink = (bytes) => {
    appendFileSync(path, bytes);
  };
  if (file.format === 'xlsx')
    return streaming(sheetEncoder(dataset, `${SCHEMAS}/spreadsheetml/2006/main`), workbookSink(dataset, toFile));
  const gzip = /\.(gz|gzip)$/i.test(file.name) ? new Gzip({ level: 1, mtime: 0 }, toFile) : undefined;
  return streaming(textEncoder(file, dataset), gzip ? gzip.push.bind(gzip) : toFile, dataset.source.encoding);
}

export function textEncoder({ name, format }: FileName, dataset: Dataset): Encoder {
  if (format === 'json' || format === 'jsonl') return jsonEncoder(dataset, format === 'json');
  const hasDecimalComma = [dataset.source, ...dataset.columns].some(({ decimalMark }) => decimalMark === ',');
  return csvEncoder(dataset, format === 'tsv' ? '\t' : /\.psv\b/i.test(name) ? '|' : hasDecimalComma ? ';' : ',');
}

function streaming(encoder: Encoder, sink: Sink, label = 'utf8'): Writer {
  const encoding = encodingName(label) ?? 'utf8';
  const converter =
    encoding === 'utf8' ? undefined : iconv.getEncoder(encoding, { addBOM: encoding.startsWith('utf') });
  const put = (text: string, isLast = false): void => {
    sink(converter ? converter.write(text) : Buffer.from(text), isLast);
  };
  put(encoder.head);
  return {
    write(rows) {
      put(encoder.rows(rows));
    },
    close() {
      put(encoder.tail(), true);
    },
  };
}

const SCHEMAS = 'http://schemas.openxmlformats.org';

/** Writes the parts of a workbook of one sheet, and takes the bytes of that sheet. */
function workbookSink({ name, source }: Dataset, toFile: Sink): Sink {
  const zip = new Zip((error, bytes, isLast) => {
    if (error) throw error;
    toFile(bytes, isLast);
  });
  const part = (path: string): ZipDeflate => {
    const entry = new ZipDeflate(path, { level: 1 });
    // A zip file has local times.
    entry.mtime = new Date(2020, 0, 1, 12);
    zip.add(entry);
    return entry;
  };
  const relations = `${SCHEMAS}/officeDocument/2006/relationships`;
  const link = (type: string, target: string): string =>
    `<Relationships xmlns="${SCHEMAS}/package/2006/relationships"><Relationship Id="r1" Type="${relations}/${type}" Target="${target}"/></Relationships>`;
  const override = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}" ContentType="application/vnd.openxmlformats-officedocument.spreadsheetml.${type}+xml"/>`;
  const parts = {
    '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types"><Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>${override('workbook.xml', 'sheet.main')}${override('worksheets/sheet1.xml', 'worksheet')}</Types>`,
    '_rels/.rels': link('officeDocument', 'xl/workbook.xml'),
    'xl/_rels/workbook.xml.rels': link('worksheet', 'worksheets/sheet1.xml'),
    'xl/workbook.xml': `<workbook xmlns="${SCHEMAS}/spreadsheetml/2006/main" xmlns:r="${relations}"><sheets><sheet name="${xmlText(String(source.sheet ?? name.slice(0, 31)))}" sheetId="1" r:id="r1"/></sheets></workbook>`,
  };
  for (const [path, xml] of Object.entries(parts)) part(path).push(Buffer.from(xml), true);
  const sheet = part('xl/worksheets/sheet1.xml');
  return (bytes, isLast) => {
    sheet.push(bytes, isLast);
    if (isLast) zip.end();
  };
}

/** A column has its own type, unless it must hold text that is not of it. */
function parquetWriter(path: string, dataset: Dataset, session: LocalSession, mayMisfit: ReadonlySet<string>): Writer {
  const cells = new Cells(dataset);
  const [staged, result] = [join(session.scratchDir, 'rows.csv'), join(session.scratchDir, 'rows.parquet')];
  const isTyped = ({ column, heading }: Cell): boolean =>
    !mayMisfit.has(column.name) &&
    column.type !== 'string' &&
    !(isTemporal(column.type) && column.formats) &&
    !heading.endsWith(']');
  const fieldsOf = (fields: readonly (readonly [string, string])[]): string =>
    `struct_pack(${fields.map(([name, sql]) => `${identifier(name)} := ${sql}`).join(', ')})`;
  const record = nested<string>(cells.all, {
    leaf(cell) {
      const { name, type } = cell.column;
      return isTyped(cell)
        ? `CAST(${identifier(name)} AS ${type === 'timestamp' ? 'TIMESTAMPTZ' : duckdbType(type)})`
        : identifier(name);
    },
    object: fieldsOf,
    array: (items) => `[${items.map((item) => item ?? 'NULL').join(', ')}]`,
  });
  writeFileSync(staged, '');
  return {
    write(rows) {
      appendFileSync(
        staged,
        cells.plainCsv(rows, (cell, row) => (isTyped(cell) ? (row.values[cell.place] ?? null) : cell.text(row))),
      );
    },
    async close() {
      const rows = `SELECT unnest(${record}) FROM (${plainCsvSelect(stringLiteral(staged), sourceColumns(dataset))})`;
      await session.execute(`COPY (${rows}) TO ${stringLiteral(result)} (FORMAT parquet)`);
      copyFileSync(result, path);
      for (const scratch of [staged, result]) rmSync(scratch);
    },
  };
}
