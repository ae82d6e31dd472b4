import type { Session } from '../engines/engine';

/** Makes a table in the session, and returns the number of its rows. */
export async function tableOfRows(session: Session, name: string, select: string): Promise<number> {
  await session.table(name, select);
  const [count] = await session.query(`SELECT count(*) AS rows FROM ${name}`);
  return Number(count?.rows);
}
