/**
 * Parquet's column chunks in their simplest form: one uncompressed page, in which every row has a value or none has.
 * Most of a checkpoint is such, and grows with each batch. hyparquet follows each cell down its nested schema, which
 * takes ten times as long.
 */
import {
  ByteWriter,
  type ColumnChunk,
  type ParquetType,
  deserializeTCompactProtocol,
  writePageHeader,
} from './parquet';

/** A column of the file: a scalar within an optional struct. */
export interface Leaf {
  readonly path: readonly string[];
  readonly type: ParquetType;
  /** Whether it is in a list or a map. */
  readonly isRepeated: boolean;
}

/** The definition levels of a row without the struct, and of an optional member that it has. */
const ABSENT = 0;
const PRESENT = 2;

export function writeAbsent(file: ByteWriter, leaf: Leaf, rows: number): ColumnChunk {
  const levels = levelRun(rows, ABSENT);
  return writePage(file, leaf, rows, leaf.isRepeated ? [levels, levels] : [levels]);
}

/** For a string, a 64-bit integer or a boolean that is directly in its struct. */
export function writePresent(file: ByteWriter, leaf: Leaf, values: readonly unknown[]): ColumnChunk {
  return writePage(file, leaf, values.length, [levelRun(values.length, PRESENT), encode(leaf.type, values)]);
}

/** The values of a chunk that `writePresent` wrote. */
export function readPresent(file: ArrayBuffer, { meta_data: chunk }: ColumnChunk): unknown[] {
  if (!chunk) throw new Error('a column lacks its metadata');
  const [bytes, view] = [Buffer.from(file), new DataView(file)];
  const header = { view, offset: Number(chunk.data_page_offset) };
  deserializeTCompactProtocol(header);
  let offset = header.offset + 4 + view.getUint32(header.offset, true);
  const values = new Array<unknown>(Number(chunk.num_values));
  for (let row = 0; row < values.length; row++) {
    if (chunk.type === 'BOOLEAN') values[row] = (view.getUint8(offset + (row >> 3)) & (1 << (row & 7))) > 0;
    else if (chunk.type === 'INT64') values[row] = Number(view.getBigInt64(offset + 8 * row, true));
    else values[row] = bytes.toString('utf8', offset + 4, (offset += 4 + view.getUint32(offset, true)));
  }
  return values;
}

function encode(type: ParquetType, values: readonly unknown[]): Uint8Array {
  if (type === 'BYTE_ARRAY') return encodeTexts(values as readonly string[]);
  const view = new DataView(new ArrayBuffer(type === 'INT64' ? 8 * values.length : Math.ceil(values.length / 8)));
  values.forEach((value, row) => {
    if (type === 'INT64') view.setBigInt64(8 * row, BigInt(value as number), true);
    else if (value) view.setUint8(row >> 3, view.getUint8(row >> 3) | (1 << (row & 7)));
  });
  return new Uint8Array(view.buffer);
}

function encodeTexts(texts: readonly string[]): Uint8Array {
  // A unit of UTF-16 takes at most three bytes.
  const bytes = Buffer.allocUnsafe(texts.reduce((sum, { length }) => sum + 4 + 3 * length, 0));
  let end = 0;
  for (const text of texts) {
    const length = bytes.write(text, end + 4);
    end = bytes.writeUInt32LE(length, end) + length;
  }
  return bytes.subarray(0, end);
}

/** The same level for every row, run-length encoded, after its length in bytes. */
function levelRun(rows: number, level: number): Uint8Array {
  const run = new ByteWriter(16);
  run.appendUint32(0);
  run.appendVarInt(2 * rows);
  run.appendUint8(level);
  run.view.setUint32(0, run.offset - 4, true);
  return run.getBytes();
}

function writePage(file: ByteWriter, { path, type }: Leaf, rows: number, parts: readonly Uint8Array[]): ColumnChunk {
  const start = file.offset;
  const size = parts.reduce((sum, { length }) => sum + length, 0);
  writePageHeader(file, {
    type: 'DATA_PAGE',
    uncompressed_page_size: size,
    compressed_page_size: size,
    data_page_header: {
      num_values: rows,
      encoding: 'PLAIN',
      definition_level_encoding: 'RLE',
      repetition_level_encoding: 'RLE',
    },
  });
  for (const part of parts) file.appendBytes(part);
  return {
    file_offset: BigInt(start),
    meta_data: {
      type,
      encodings: ['PLAIN', 'RLE'],
      path_in_schema: [...path],
      codec: 'UNCOMPRESSED',
      num_values: BigInt(rows),
      total_uncompressed_size: BigInt(file.offset - start),
      total_compressed_size: BigInt(file.offset - start),
      data_page_offset: BigInt(start),
    },
  };
}
