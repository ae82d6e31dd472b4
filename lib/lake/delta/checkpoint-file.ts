/** A classic checkpoint: Parquet with a row for each action, and a column for each kind of action. */
import { createHash } from 'node:crypto';
import type { Action } from './actions';
import {
  ByteWriter,
  type ColumnChunk,
  ParquetWriter,
  type SchemaElement,
  parquetMetadata,
  parquetReadObjects,
} from './parquet';
import { type Leaf, readPresent, writeAbsent, writePresent } from './plain-columns';

type Scalar = 'string' | 'int' | 'long' | 'boolean';
type Shape = Scalar | 'list' | 'map' | Struct;
interface Struct {
  readonly [name: string]: Shape;
}

const ACTIONS = {
  protocol: { minReaderVersion: 'int', minWriterVersion: 'int', readerFeatures: 'list', writerFeatures: 'list' },
  metaData: {
    id: 'string',
    name: 'string',
    description: 'string',
    format: { provider: 'string', options: 'map' },
    schemaString: 'string',
    partitionColumns: 'list',
    createdTime: 'long',
    configuration: 'map',
  },
  add: {
    path: 'string',
    partitionValues: 'map',
    size: 'long',
    modificationTime: 'long',
    dataChange: 'boolean',
    stats: 'string',
    tags: 'map',
  },
  txn: { appId: 'string', version: 'long' },
  remove: { path: 'string', deletionTimestamp: 'long', dataChange: 'boolean' },
} as const satisfies Struct;

type Kind = keyof typeof ACTIONS;
type Members = Record<string, unknown>;

const KINDS = Object.keys(ACTIONS) as Kind[];
const FLAT_KINDS: readonly Kind[] = ['txn', 'remove'];

const SCALARS = {
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  int: { type: 'INT32' },
  long: { type: 'INT64' },
  boolean: { type: 'BOOLEAN' },
} as const satisfies Record<Scalar, Omit<SchemaElement, 'name'>>;

/** A note in the footer, which ends in the SHA-256 that the file has with zeros in its place. */
const SEAL = 'cdk-assay sha256 ';
const UNSEALED = '0'.repeat(64);

/** A note in the footer: the kind of each row group. Reading its column alone is several times as quick. */
const GROUPS = 'assay.groups';

export function encodeCheckpoint(all: readonly Action[]): Uint8Array {
  const groups = KINDS.map((kind) => ({ kind, rows: all.flatMap((action): object | [] => action[kind] ?? []) })).filter(
    ({ rows }) => rows.length > 0,
  );
  const file = new ByteWriter();
  const parquet = new ParquetWriter({
    writer: file,
    schema: [
      { name: 'checkpoint', num_children: KINDS.length },
      ...KINDS.flatMap((kind) => elementsOf(kind, ACTIONS[kind])),
    ],
    statistics: false,
    kvMetadata: [
      { key: GROUPS, value: groups.map(({ kind }) => kind).join() },
      { key: 'assay.seal', value: SEAL + UNSEALED },
    ],
  });
  parquet.row_groups = groups.map(({ kind, rows }) => {
    const start = file.offset;
    const columns = KINDS.flatMap((each) =>
      each === kind
        ? writeKind(parquet, file, kind, rows as Members[])
        : leavesOf([each], ACTIONS[each]).map((leaf) => writeAbsent(file, leaf, rows.length)),
    );
    const size = columns.reduce((sum, { meta_data: chunk }) => sum + (chunk?.total_uncompressed_size ?? 0n), 0n);
    const sizes = { total_byte_size: size, total_compressed_size: BigInt(file.offset - start) };
    return { columns, num_rows: BigInt(rows.length), ...sizes };
  });
  parquet.num_rows = BigInt(all.length);
  void parquet.finish();
  const bytes = Buffer.from(file.getBuffer());
  bytes.write(sha256(bytes), bytes.lastIndexOf(SEAL) + SEAL.length);
  return bytes;
}

/** Writes one kind's own columns for its row group. */
function writeKind(parquet: ParquetWriter, file: ByteWriter, kind: Kind, rows: readonly Members[]): ColumnChunk[] {
  if (FLAT_KINDS.includes(kind)) {
    const columns = leavesOf([kind], ACTIONS[kind]).map((leaf) => {
      const [, member = ''] = leaf.path;
      return { leaf, values: rows.map((row) => row[member]) };
    });
    const isWhole = columns.every(({ values }) => !values.includes(undefined) && !values.includes(null));
    if (isWhole) return columns.map(({ leaf, values }) => writePresent(file, leaf, values));
  }
  const data = rows.map((row) => converted(row, ACTIONS[kind], BigInt));
  void parquet.write({ columnData: [{ name: kind, data }], rowGroupSize: rows.length });
  return parquet.row_groups.pop()?.columns ?? [];
}

export interface CheckpointContent {
  readonly actions: readonly Action[];
  /** The removals that are not among the actions. Few steps need them, so they are decoded on demand. */
  readonly removals: () => readonly Action[];
}

/** Reads a checkpoint, or one part of it, whichever tool wrote it. Throws if it is damaged. */
export async function decodeCheckpoint(stored: Uint8Array): Promise<CheckpointContent> {
  const file = new Uint8Array(stored).buffer;
  checkSeal(Buffer.from(file));
  const metadata = parquetMetadata(file);
  const kinds = metadata.key_value_metadata?.find(({ key }) => key === GROUPS)?.value?.split(',');
  const groups: Action[][] = [];
  let removals = (): Action[] => [];
  let rowEnd = 0;
  for (const [position, group] of metadata.row_groups.entries()) {
    const rowStart = rowEnd;
    rowEnd += Number(group.num_rows);
    const kind = kinds?.[position];
    const own = group.columns.filter(({ meta_data: chunk }) => chunk?.path_in_schema[0] === kind);
    // What hyparquet writes is compressed.
    if (kind !== undefined && own[0]?.meta_data?.codec === 'UNCOMPRESSED') {
      const decode = (): Action[] => flatActions(file, kind, own, Number(group.num_rows));
      if (kind === 'remove') removals = decode;
      else groups.push(decode());
      continue;
    }
    const columns = kind === undefined ? undefined : [kind];
    const rows = await parquetReadObjects({ file, metadata, columns, rowStart, rowEnd });
    groups.push(rows.map((row) => converted(row, ACTIONS, Number) as Action));
  }
  return { actions: ([] as Action[]).concat(...groups), removals };
}

function flatActions(file: ArrayBuffer, kind: string, chunks: readonly ColumnChunk[], count: number): Action[] {
  const rows = Array.from({ length: count }, (): Members => ({}));
  for (const chunk of chunks) {
    const member = chunk.meta_data?.path_in_schema[1] ?? '';
    const values = readPresent(file, chunk);
    rows.forEach((row, position) => (row[member] = values[position]));
  }
  return rows.map((row) => ({ [kind]: row }));
}

/** Parquet has no checksum of its own that writers must give, and a changed byte could lose a file unnoticed. */
function checkSeal(bytes: Buffer): void {
  const footer = bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8);
  const note = bytes.indexOf(SEAL, footer);
  if (note < 0) return;
  const start = note + SEAL.length;
  const seal = bytes.toString('latin1', start, start + UNSEALED.length);
  bytes.write(UNSEALED, start);
  if (sha256(bytes) !== seal) throw new Error('its checksum is wrong');
}

function sha256(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex');
}

/** The parts of a value that the shape names, without its NULLs, and with 64-bit integers as `long` makes them. */
function converted(value: unknown, shape: Shape, long: (value: number) => number | bigint): unknown {
  if (value === undefined || value === null) return undefined;
  if (shape === 'long') return long(value as number);
  if (typeof shape === 'string') return value;
  const struct: Record<string, unknown> = {};
  for (const name in shape) {
    const member = converted((value as Record<string, unknown>)[name], shape[name] as Shape, long);
    if (member !== undefined) struct[name] = member;
  }
  return struct;
}

function elementsOf(name: string, shape: Shape): SchemaElement[] {
  const optional = { name, repetition_type: 'OPTIONAL' } as const;
  if (shape === 'list') {
    return [
      { ...optional, converted_type: 'LIST', num_children: 1 },
      { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
      ...elementsOf('element', 'string'),
    ];
  }
  if (shape === 'map') {
    return [
      { ...optional, converted_type: 'MAP', num_children: 1 },
      { name: 'key_value', repetition_type: 'REPEATED', num_children: 2 },
      { name: 'key', repetition_type: 'REQUIRED', ...SCALARS.string },
      ...elementsOf('value', 'string'),
    ];
  }
  if (typeof shape === 'string') return [{ ...optional, ...SCALARS[shape] }];
  const members = Object.entries(shape);
  return [{ ...optional, num_children: members.length }, ...members.flatMap((member) => elementsOf(...member))];
}

/** The columns that the elements of a shape end in, in their order. */
function leavesOf(path: readonly string[], shape: Shape): Leaf[] {
  const repeated = (...inner: string[]): Leaf => ({ path: [...path, ...inner], type: 'BYTE_ARRAY', isRepeated: true });
  if (shape === 'list') return [repeated('list', 'element')];
  if (shape === 'map') return [repeated('key_value', 'key'), repeated('key_value', 'value')];
  if (typeof shape === 'string') return [{ path, type: SCALARS[shape].type, isRepeated: false }];
  return Object.entries(shape).flatMap(([name, member]) => leavesOf([...path, name], member));
}
