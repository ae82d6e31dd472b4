/** How DuckDB is told to write Parquet, and what it says of each file. */
import type { Trace } from '../../plan/trace';
import type { Field } from '../../spec/column-type';
import { identifier, stringLiteral } from '../../sql/quote';
import type { WriteHints, WrittenFile } from '../engine';
import { shownStatistics } from '../shown-statistics';
import { storedValue } from './parquet-sql';

/**
 * A merge rewrites whole files, and so does the closing of a quarantine row. Theirs are therefore just above the size
 * that compaction takes for small.
 */
const FILE_SIZES = { bronze: '32MB', quarantine: '5MB', other: '18MB' } as const;

/** What is read back at once is written the quickest way. */
export const SCRATCH_OPTIONS = `COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 1000, WRITE_BLOOM_FILTER false,
  FILE_SIZE_BYTES '1GB'`;

/** Without this mark Spark refuses a file with a date before 1582, such as 0001-01-01, as it cannot tell the calendar. */
const MODERN_CALENDAR = `{'org.apache.spark.version': '3.5.0'}`;

/** Threads share a file by its row groups, and to hash texts for a dictionary that they overflow is much of a write. */
const FOR_TEXT = 'ROW_GROUP_SIZE 24576, DICTIONARY_SIZE_LIMIT 2000';

export interface CopyResult {
  filename: string;
  count: string;
  file_size_bytes: string;
  column_statistics: { key: string; value: { key: string; value: string }[] }[];
}

/** @param splitting how rows are shared out among files, if not by size */
export function tableOptions(
  { layer }: WriteHints,
  splitting = `FILE_SIZE_BYTES '${FILE_SIZES[layer ?? 'other']}'`,
): string {
  return ['COMPRESSION snappy', splitting, `KV_METADATA ${MODERN_CALENDAR}`, ...(layer ? [FOR_TEXT] : [])].join(', ');
}

/** A text that every row has is written as an enumeration: the file is the same, and no row's copy is hashed. */
export function storedSelect(select: string, fields: readonly Field[], { trace }: WriteHints): string {
  const constants = constantTexts(trace);
  const values = fields.map((field) => {
    const text = constants.get(field.name);
    if (text === undefined) return storedValue(field);
    return `CAST(${stringLiteral(text)} AS ENUM(${stringLiteral(text)})) AS ${identifier(field.name)}`;
  });
  return `SELECT ${values.join(', ')} FROM (${select})`;
}

export function writtenFile(
  result: CopyResult,
  fields: readonly Field[],
  { trace }: WriteHints,
  conceals: boolean,
): WrittenFile {
  const constants = constantTexts(trace);
  const columns = fields.map((field) => {
    const entries = result.column_statistics.find(({ key }) => key === identifier(field.name))?.value ?? [];
    const statistic = (name: string): string | undefined => entries.find(({ key }) => key === name)?.value;
    const [min, max] = ['min', 'max'].map((end) => constants.get(field.name) ?? statistic(end));
    const nulls = statistic('null_count');
    return shownStatistics({ field, nulls: nulls === undefined ? undefined : Number(nulls), min, max }, conceals);
  });
  return { path: result.filename, size: Number(result.file_size_bytes), rows: Number(result.count), columns };
}

function constantTexts(trace: Trace | undefined): Map<string, string> {
  const texts: Record<string, string> = trace
    ? { _batch_id: trace.batchId, _run_id: trace.runId, _source_file: trace.file }
    : {};
  // No literal can spell a NUL.
  return new Map(Object.entries(texts).filter(([, text]) => !text.includes('\0')));
}
