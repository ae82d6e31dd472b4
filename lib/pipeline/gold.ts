import type { Session } from '../engines/engine';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import { resultSelect, resultTextSelect } from '../plan/gold-rows';
import { Publication } from '../plan/publication';
import { RECORDS, RESULT } from '../plan/relations';
import type { GoldReport } from '../quality/judgement';
import type { GoldTable } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import { withTableSession } from './choose-engine';
import type { PipelineContext } from './context';
import { baseFor } from './create-tables';
import { type Attempt, decide } from './decide';
import { idOf } from '../common/identity';
import { queryErrorOf } from './evaluate';
import { type Input, attachInputs, steadyInputs, versionsOf } from './inputs';
import { Journal } from './journal';
import { attachStored, judge } from './judge';
import { errorOutcome } from './judge-rows';
import { DEFINITION_MARK, currentBatchId, inputMark } from './marks';
import { judgementOf, rollForward } from './record';
import { refuse } from './refuse';
import { deltaOf, publishedTable } from './tables';

/** The gold step: builds each table whose inputs or definition have changed, and reports this run's builds. */
export async function buildGold(context: PipelineContext, onStart?: (table: string) => void): Promise<GoldReport[]> {
  const reports: GoldReport[] = [];
  for (const table of context.model.gold) {
    onStart?.(table.name);
    const journal = await untilNoConflict(qualifiedName(table), () => bringUpToDate(context, table));
    if (journal && (await rollForward(context, journal)))
      reports.push(await readGoldReport(context, table.name, journal.batchId));
  }
  return reports;
}

export async function readGoldReport({ store }: PipelineContext, table: string, buildId: string): Promise<GoldReport> {
  const decision = await new Journal(store, { layer: 'gold', name: table }, buildId).decision();
  return { table, buildId, ...judgementOf(decision) };
}

/** Returns the decided build of the latest inputs, or nothing while no input has had a batch. */
async function bringUpToDate(
  context: PipelineContext,
  table: GoldTable,
): Promise<Journal | undefined | typeof CONFLICT> {
  const { store, runId, now } = context;
  // Gold is read before its inputs, so they are at least as new as those it was built from.
  const base = await baseFor(store, publishedTable(table));
  const inputs = await steadyInputs(context, table, qualifiedName(table), (input) => base.marks.get(inputMark(input)));
  if (inputs.length > 0 && !inputs.some(({ snapshot }) => snapshot.hasBatches)) return undefined;

  const marks = marksOf(table, inputs);
  const file = qualifiedName(table);
  const currentId = currentBatchId(table, file, base);
  if (currentId !== undefined && Object.entries(marks).every(([name, value]) => base.marks.get(name) === value)) {
    return new Journal(store, table, currentId);
  }
  const journal = new Journal(store, table, idOf(file, base.metadata?.id, base.version, marks));
  const { decision, attempt: number } = await journal.standing();
  if (decision) return journal;
  if (number === 0) {
    const batch = await journal.open({
      batchId: journal.batchId,
      runId,
      file,
      arrivedAt: now,
      ingestedAt: now,
      checks: [],
      resends: [],
    });
    const publication = new Publication(table, file, false);
    const attempt = { journal, number, batch, publication, base, readVersions: versionsOf(inputs), marks };
    if (await withTableSession(context, table, (session) => build(context, session, table, inputs, attempt)))
      return journal;
  }
  await journal.clearPending();
  return CONFLICT;
}

function marksOf(table: GoldTable, inputs: readonly Input[]): Record<string, number> {
  return {
    // A mark is a number, and 48 bits fit a double exactly.
    [DEFINITION_MARK]: parseInt(idOf({ ...table, engine: undefined }).slice(0, 12), 16),
    ...Object.fromEntries(inputs.map(({ table: input, snapshot }) => [inputMark(input), snapshot.version])),
  };
}

async function build(
  context: PipelineContext,
  session: Session,
  table: GoldTable,
  inputs: readonly Input[],
  attempt: Attempt,
): Promise<boolean> {
  const { batch, publication, journal, base } = attempt;
  await attachInputs(context, session, inputs);
  const error = await queryErrorOf(() => session.table(RESULT, resultSelect(table, batch)));
  if (error) {
    const result = { name: 'batch.query', layer: 'gold', action: 'halt', ...errorOutcome(error) } as const;
    return refuse(context, table, journal, 'halted', [result]);
  }
  await session.view(RECORDS, resultTextSelect(table));
  await attachStored(session, publication, deltaOf(context.store, publishedTable(table)).inputs(base.files));
  return decide(context, session, attempt, await judge(context, session, publication, batch, { checks: [] }));
}
