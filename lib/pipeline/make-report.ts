import { mapConcurrently } from '../common/concurrency';
import type { Session } from '../engines/engine';
import type { AddFile } from '../lake/delta/actions';
import { endsBefore, mayHold } from '../lake/delta/statistics';
import { parentsOf, referenceRules } from '../plan/parents';
import type { HaltedBatch } from '../quality/judgement';
import { buildReport, daysRead } from '../quality/report/build';
import { spanUpTo, windowOf } from '../quality/report/calendar';
import { coverageOf } from '../quality/report/coverage';
import type { ReportOptions } from '../quality/report/source';
import type { Report } from '../quality/report/types';
import { isSameTable } from '../spec/dependency-order';
import { tablesOf } from '../spec/flows';
import { dayIn } from '../spec/literals';
import type { Table } from '../spec/model';
import type { PipelineContext } from './context';
import { haltedBatches } from './replay/halted';
import { attachQuality, summarise } from './quality-session';
import { hasOpenRows } from './quarantine';
import { bronzeTable, deltaOf, quarantineTable } from './tables';

type Lake = Pick<PipelineContext, 'model' | 'store' | 'engine' | 'now'>;

/** Reads the quality tables and quarantine into a report. It writes nothing. */
export async function makeReport(lake: Lake, options: ReportOptions): Promise<Report> {
  const { model, engine, now } = lake;
  const { period, date } = options;
  const today = dayIn(Date.parse(now), model.timeZone);
  const halts = (await mapConcurrently(model.datasets, (dataset) => haltedBatches(lake, dataset))).flat();
  return engine.withSession(async (session) => {
    const attachUpTo = (lastDay: string): Promise<void> =>
      attachQuality(lake, session, { results: windowOf(daysRead(period, lastDay), model.timeZone).from });
    await attachUpTo(date ?? today);
    const coverage = await coverageOf(session, period, today, date);
    if (coverage.lastDay < (date ?? today)) await attachUpTo(coverage.lastDay);
    // There is a small file for each batch, and many queries follow.
    for (const name of ['batches', 'results']) {
      await session.execute(`CREATE TABLE __${name} AS FROM quality.${name};
        CREATE OR REPLACE VIEW quality.${name} AS FROM __${name}`);
    }
    const stored = new Map(
      (await summarise(lake, session)).map(({ dataset, bronzeRows, silverRows, quarantineRows, passRate }) => [
        dataset,
        { bronzeRows, silverRows, quarantineRows, passRate },
      ]),
    );
    const { from } = windowOf(spanUpTo(coverage.lastDay, 14), model.timeZone);
    const isWanted = (file: AddFile): boolean =>
      hasOpenRows(file) || (period === 'weekly' && !endsBefore(file, '_quarantined_at', from));
    const quarantines = await attachQuarantines(lake, session, isWanted);
    const haltedRecords = await attachHaltedRecords(lake, session, period === 'weekly' ? halts : []);
    return buildReport({ model, session, quarantines, halts, haltedRecords, stored }, options, coverage, now);
  });
}

async function attachQuarantines(
  { model, store }: Lake,
  session: Session,
  isWanted: (file: AddFile) => boolean,
): Promise<Map<Table, string>> {
  const names = new Map<Table, string>();
  for (const table of tablesOf(model)) {
    const quarantine = quarantineTable(table);
    const delta = deltaOf(store, quarantine);
    const files = (await delta.snapshot()).files.filter(isWanted);
    if (files.length === 0) continue;
    const name = `__quarantine_${names.size}`;
    await session.attach(name, quarantine.fields, delta.inputs(files));
    names.set(table, name);
  }
  return names;
}

async function attachHaltedRecords(
  { model, store }: Lake,
  session: Session,
  halts: readonly HaltedBatch[],
): Promise<Map<Table, string>> {
  const parents = parentsOf(model.datasets.flatMap(referenceRules));
  const names = new Map<Table, string>();
  for (const dataset of model.datasets) {
    const own = halts.filter((halt) => halt.dataset === dataset.name);
    if (own.length === 0 || !parents.some((parent) => isSameTable(parent, dataset))) continue;
    const bronze = bronzeTable(dataset);
    const delta = deltaOf(store, bronze);
    const isWanted = (file: AddFile): boolean => own.some(({ batchId }) => mayHold(file, '_batch_id', batchId));
    const name = `__halted_records_${names.size}`;
    await session.attach(name, bronze.fields, delta.inputs((await delta.snapshot()).files.filter(isWanted)));
    names.set(dataset, name);
  }
  return names;
}
