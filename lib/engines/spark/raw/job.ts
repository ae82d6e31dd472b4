import { bronzeFields } from '../../../plan/schemas';
import { type Trace, traceSql } from '../../../plan/trace';
import { type Dataset, sourceColumns } from '../../../spec/model';
import { identifier } from '../../../sql/quote';
import type { Destination, WrittenFile } from '../../engine';
import { bytesIn } from '../../files';
import type { SparkSession } from '../session';
import { schemaOf } from '../types';

/** One file on its way into bronze. */
export interface Job {
  readonly session: SparkSession;
  readonly dataset: Dataset;
  readonly trace: Trace;
  readonly destination?: Destination;
}

/** Only our own intake can read the file. The message says why, as it continues "because". */
export class NotForSpark extends Error {
  override readonly name: string = 'NotForSpark';

  /** @param fix an instruction without its full stop */
  constructor(
    reason: string,
    readonly fix: string,
  ) {
    super(reason);
  }
}

/** The parts of a bronze row in Spark's SQL, over `from`, which reads the relations `reads`. */
export interface RecordSql {
  readonly from: string;
  readonly reads: readonly string[];
  readonly row: string;
  /** One for each source column. */
  readonly values: readonly string[];
  readonly extra: string;
  readonly malformed?: string;
  readonly raw?: string;
}

/** The rows that `writeBronze` wrote. */
export const BRONZE = '__raw_bronze';
const RECORDS = '__raw_records';

export async function writeBronze(job: Job, records: RecordSql): Promise<WrittenFile[]> {
  const { session, dataset, trace, destination } = job;
  const { from, reads, row, values, extra, malformed = 'NULL', raw = 'NULL' } = records;
  const parts = [...values, row, extra, malformed, raw];
  const columns = parts.map((_, n) => `p${n}`);
  const sql = `SELECT ${parts.map((part, n) => `${part} AS p${n}`).join(', ')} FROM ${from}`;
  session.nativeView(RECORDS, { sql, columns, reads });
  const names = [...sourceColumns(dataset).map(({ name }) => name), '_source_row', '_extra', '_malformed', '_raw'];
  const named = names.map((name, n) => `p${n} AS ${identifier(name)}`);
  const fields = bronzeFields(dataset);
  const select = `SELECT ${named.join(', ')}, ${traceSql(trace)}, NULL AS _repair FROM ${RECORDS}`;
  const files = await session.write(select, fields, destination);
  const paths = files.map(({ path, isInPlace }) => (isInPlace ? `${destination?.location ?? ''}/${path}` : path));
  const bytes = bytesIn(files);
  session.attachSource(BRONZE, { format: 'parquet', paths, schema: schemaOf(fields) }, names, bytes);
  return files;
}
