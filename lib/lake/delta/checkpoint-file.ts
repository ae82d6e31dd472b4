/** A classic checkpoint: Parquet with a row for each action, and a column for each kind of action. */
import { createHash } from 'node:crypto';
import type { Action } from './actions';
import { type SchemaElement, parquetMetadata, parquetReadObjects, parquetWriteBuffer } from './parquet';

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

const KINDS = Object.keys(ACTIONS) as (keyof typeof ACTIONS)[];

const SCALARS: Readonly<Record<Scalar, Omit<SchemaElement, 'name'>>> = {
  string: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  int: { type: 'INT32' },
  long: { type: 'INT64' },
  boolean: { type: 'BOOLEAN' },
};

/** A note in the footer, which ends in the SHA-256 that the file has with zeros in its place. */
const SEAL = 'cdk-assay sha256 ';
const UNSEALED = '0'.repeat(64);

/** A note in the footer: the kind of each row group. Reading its column alone is several times as quick. */
const GROUPS = 'assay.groups';

export function encodeCheckpoint(all: readonly Action[]): Uint8Array {
  const groups = KINDS.map((kind) => ({ kind, rows: all.filter((action) => action[kind]) })).filter(
    ({ rows }) => rows.length > 0,
  );
  const actions = groups.flatMap(({ rows }) => rows);
  const file = parquetWriteBuffer({
    schema: [
      { name: 'checkpoint', num_children: KINDS.length },
      ...KINDS.flatMap((kind) => elementsOf(kind, ACTIONS[kind])),
    ],
    columnData: KINDS.map((name) => ({
      name,
      data: actions.map((action) => converted(action[name], ACTIONS[name], BigInt)),
    })),
    rowGroupSize: groups.map(({ rows }) => rows.length),
    statistics: false,
    kvMetadata: [
      { key: GROUPS, value: groups.map(({ kind }) => kind).join() },
      { key: 'assay.seal', value: SEAL + UNSEALED },
    ],
  });
  const bytes = Buffer.from(file);
  bytes.write(sha256(bytes), bytes.lastIndexOf(SEAL) + SEAL.length);
  return bytes;
}

/** The actions of a checkpoint, or of one part of it, whichever tool wrote it. Throws if it is damaged. */
export async function decodeCheckpoint(stored: Uint8Array): Promise<Action[]> {
  const file = new Uint8Array(stored).buffer;
  checkSeal(Buffer.from(file));
  const metadata = parquetMetadata(file);
  const kinds = metadata.key_value_metadata?.find(({ key }) => key === GROUPS)?.value?.split(',');
  const groups = [];
  let rowEnd = 0;
  for (const [position, group] of metadata.row_groups.entries()) {
    const rowStart = rowEnd;
    rowEnd += Number(group.num_rows);
    const columns = kinds?.slice(position, position + 1);
    groups.push(await parquetReadObjects({ file, metadata, columns, rowStart, rowEnd }));
  }
  return groups.flat().map((row) => converted(row, ACTIONS, Number) as Action);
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
