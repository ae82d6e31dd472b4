/** Where the time of a load goes. It runs in this process, so that the engine's statements can be timed. */
import { rmSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import type { LocalEngine, LocalSession } from '../../lib/engines/engine';
import { FolderStore } from '../../lib/lake/folder-store';
import { type Step, loadFile } from '../../lib/pipeline/load-file';
import { LOSERS, VERDICTS } from '../../lib/plan/relations';
import { loadSpec } from '../../lib/spec/load';
import { resolveSpec } from '../../lib/spec/resolve';
import { type InputFile, type Lake, copyLake } from '../harness/assay';
import type { Case } from '../harness/case';
import { median } from '../harness/race';

const STEP_PARTS: Readonly<Record<Step, string>> = {
  raw: 'Hash the file',
  bronze: 'Survey it, and write bronze',
  silver: 'Read bronze, cast, judge, and keep the rows',
  record: 'Close quarantine rows, and record',
};

/** The part that starts once a table of the plan is made. */
const PARTS_AFTER = new Map([
  [VERDICTS, 'Tally, profile, and rank by key'],
  [LOSERS, 'Table rules, and write silver and quarantine'],
]);

export const profile: Case = async ({ orders, rows, scratch, rounds = 3 }) => {
  const file = await orders.judged(rows);
  const loads: Map<string, number>[] = [];
  for (let round = 0; round < rounds; round++) {
    const lake = copyLake(await orders.emptyLake(), join(scratch, 'lake'));
    loads.push(await secondsByPart(lake, file, scratch));
    rmSync(lake.folder, { recursive: true });
  }
  const details = [...(loads[0]?.keys() ?? [])].map((part) => ({
    Part: part,
    'Median s': median(loads.map((load) => load.get(part) ?? NaN)).toFixed(2),
  }));
  return { timings: [], verdicts: [], details };
};

async function secondsByPart(lake: Lake, { path }: InputFile, scratchParent: string): Promise<Map<string, number>> {
  const starts: [part: string, at: number][] = [];
  const start = (part: string | undefined): void => {
    if (part !== undefined) starts.push([part, performance.now()]);
  };
  const duckdb = await DuckDbEngine.open({ readable: [lake.folder, path], scratchParent });
  const engine: LocalEngine = {
    withSession: (work) =>
      duckdb.withSession((session) =>
        work(
          noting(session, (name) => {
            start(PARTS_AFTER.get(name));
          }),
        ),
      ),
    close: () => duckdb.close(),
  };
  try {
    const [model, store] = [resolveSpec(loadSpec(lake.spec)), new FolderStore(lake.folder)];
    const file = { name: basename(path), size: statSync(path).size, localPath: () => Promise.resolve(path) };
    const context = { model, store, engine, runId: 'profile', now: new Date().toISOString() };
    const { status } = await loadFile(context, { dataset: 'orders', file }, (step) => {
      start(STEP_PARTS[step]);
    });
    if (status !== 'published') throw new Error(`The file was ${status}.`);
    const end = performance.now();
    return new Map(starts.map(([part, at], n) => [part, ((starts[n + 1]?.[1] ?? end) - at) / 1000]));
  } finally {
    await engine.close();
  }
}

function noting(session: LocalSession, onTable: (name: string) => void): LocalSession {
  const table = session.table.bind(session);
  session.table = async (name, ...rest) => {
    await table(name, ...rest);
    onTable(name);
  };
  return session;
}
