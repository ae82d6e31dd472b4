import type { Session } from '../engines/engine';
import { CONFLICT, untilNoConflict } from '../lake/conflicts';
import { resultSelect } from '../plan/gold-rows';
import { Publication } from '../plan/publication';
import { RESULT } from '../plan/relations';
import { carriesRows } from '../plan/typed-rows';
import type { GoldReport } from '../quality/judgement';
import { isSameTable } from '../spec/dependency-order';
import type { GoldTable } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import { withTableSession } from './choose-engine';
import type { PipelineContext } from './context';
import { baseFor } from './create-tables';
import { type Attempt, decide } from './decide';
import { idOf } from '../common/identity';
import { queryErrorOf } from './evaluate';
import { attachDriver, carryOver, staysInScope, withPartitions } from './gold-partitions/build';
import { type Scope, scopeOf } from './gold-partitions/scope';
import { type Input, attachInputs, steadyInputs, versionsOf } from './inputs';
import { Journal } from './journal';
import { judge } from './judge';
import { errorOutcome } from './judge-rows';
import { DEFINITION_MARK, currentBatchId, inputMark } from './marks';
import { judgementOf, rollForward } from './record';
import { refuse } from './refuse';
import { attachStored } from './stored-files';
import { publishedTable } from './tables';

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
  return { table, buildId, ...judgementOf(decision), build: decision.build };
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
    const scope = await scopeOf(context, table, base, inputs, marks[DEFINITION_MARK]);
    if (await withTableSession(context, table, (session) => build(context, session, table, inputs, attempt, scope)))
      return journal;
  }
  await journal.clearPending();
  return CONFLICT;
}

function marksOf(table: GoldTable, inputs: readonly Input[]): Record<string, number> {
  return {
    // A mark is a number, and 48 bits fit a double exactly.
    [DEFINITION_MARK]: parseInt(idOf({ ...table, engine: undefined }).slice(0, 12), 16),
    ...Object.fromEntries(inputs.map(({ table: input, snapshot }) => [inputMark(input), snapshot.dataVersion])),
  };
}

/** @param wanted what to recompute, or why that is everything */
async function build(
  context: PipelineContext,
  session: Session,
  table: GoldTable,
  inputs: readonly Input[],
  attempt: Attempt,
  wanted: Scope | string,
): Promise<boolean> {
  const { batch, publication, journal, base } = attempt;
  const scope = typeof wanted === 'string' ? undefined : wanted;
  const others = inputs.filter((input) => input.table !== scope?.driver.input);
  await attachInputs(context, session, others);
  if (scope) await attachDriver(context, session, scope);
  const error = await queryErrorOf(() => session.table(RESULT, resultSelect(table, batch)));
  if (error) {
    const result = { name: 'batch.query', layer: 'gold', action: 'halt', ...errorOutcome(error) } as const;
    return refuse(context, table, journal, 'halted', [result]);
  }
  if (scope && !(await staysInScope(session, table, scope)))
    return build(context, session, table, inputs, attempt, 'its SQL gave rows of other partitions');

  const isReadByRules = (input: Input): boolean => table.ruleReads.some((read) => isSameTable(read, input.table));
  await attachInputs(
    context,
    session,
    inputs.filter((input) => !others.includes(input) && isReadByRules(input)),
  );
  if (carriesRows(table)) await carryOver(context, session, table, batch, scope?.spared ?? []);
  await attachStored(context, session, publication, base);
  const judged = await judge(context, session, { publication, batch, base }, { checks: [] });
  if (!carriesRows(table)) return decide(context, session, attempt, judged);
  return decide(context, session, await withPartitions(context, session, table, attempt, wanted, judged), judged);
}
