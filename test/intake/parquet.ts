import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Session } from '../../lib/engines/engine';
import { stringLiteral } from '../../lib/sql/quote';

/** The rows of a SELECT as the bytes of a Parquet file. */
export async function parquetOf(session: Session, select: string, options = 'ROW_GROUP_SIZE 2048'): Promise<Buffer> {
  const path = join(session.scratchDir, 'made.parquet');
  await session.execute(`COPY (${select}) TO ${stringLiteral(path)} (${options})`);
  return readFileSync(path);
}
