import { AssayError } from '../common/errors';
import type { Intake, Session } from '../engines/engine';
import type { AddFile } from '../lake/delta/actions';
import type { Snapshot } from '../lake/delta/snapshot';
import type { Publication } from '../plan/publication';
import { LOSERS } from '../plan/relations';
import type { Judgement, RowCounts } from '../quality/judgement';
import { Mask } from '../quality/masking';
import { rowKind, tableKind } from '../rules/catalogue';
import { identityOf } from '../rules/identity';
import type { FileFacts } from '../rules/kind';
import type { RuleResult } from '../rules/result';
import type { Rule } from '../spec/model';
import { skipped, withRestSkipped } from './checks';
import type { PipelineContext } from './context';
import { evaluate } from './evaluate';
import type { Batch } from './journal';
import { type RowJudgement, judgeRows } from './judge-rows';
import { judgeTable } from './judge-table';
import { ruleHistory } from './rule-history';
import { attachReplaceable } from './stored-files';

export interface BatchJudgement extends Judgement {
  readonly rowJudgement: RowJudgement;
  /** The files that `STORED` has in the end. */
  readonly storedFiles: readonly AddFile[];
}

/** Evaluates every rule on the session's records and stored rows, and says whether the batch may be published. */
export async function judge(
  { model, store, engine, now, loadModule = refuseModule }: PipelineContext,
  session: Session,
  { publication, batch, base }: { publication: Publication; batch: Batch; base: Snapshot },
  { checks, header }: Omit<Intake, 'files'>,
  evaluateRules = evaluate,
): Promise<BatchJudgement> {
  const { table } = publication;
  const mask = new Mask(model, table);
  if (mask.isNeeded) session.conceal();
  const found = await judgeRows(session, table, now, evaluateRules);
  const rowJudgement = {
    ...found,
    results: found.results.map((result) => mask.result(result)),
    profile: found.profile.map((profile) => mask.profile(profile)),
  };
  const { filtered, quarantined, dropped, passed } = rowJudgement.fates;
  const storedFiles = await attachReplaceable({ store }, session, publication, base);
  const superseded = publication.isOutdated ? passed : await rankByKey(session, publication);
  const removedRows = quarantined + dropped;
  const { file: name, arrivedAt, size, sha256 } = batch;
  const file = {
    name,
    arrivedAt,
    size,
    sha256,
    columns: table.columns.map((column) => column.name),
    absent: [],
    ...header,
  };
  const facts = { table, now, file, judgedRows: removedRows + passed, removedRows, loadModule };
  const tableJudgement = await judgeTable(
    session,
    publication,
    facts,
    await ruleHistory({ store, engine }, table, batch.batchId, mask),
  );
  const overLimit = [...rowJudgement.overLimit, ...tableJudgement.overLimit];
  const results = [
    ...[...batch.checks, ...checks].map((check) => mask.result(check)),
    ...rowJudgement.results,
    ...tableJudgement.results,
    ...table.rules.flatMap((rule) => unjudged(rule, file)),
  ];
  const rules = withRestSkipped(table, results, 'It does not apply to this file.');
  const halting = rules.filter(
    ({ name, action, outcome }) =>
      outcome === 'error' || (outcome === 'fail' && (action === 'halt' || overLimit.includes(name))),
  );
  const common = { read: filtered + removedRows + passed, quarantined, dropped: filtered + dropped };
  if (halting.length === 0) {
    const rows = { ...common, published: passed - superseded, superseded, held: 0 };
    return {
      status: 'published',
      rows: inListedOrder(rows),
      rules,
      profile: rowJudgement.profile,
      rowJudgement,
      storedFiles,
    };
  }
  const message = halting.map((rule) => `${rule.name}: ${rule.message}`).join(' ');
  const rows = { ...common, published: 0, superseded: 0, held: passed };
  return {
    status: 'halted',
    message,
    rows: inListedOrder(rows),
    rules,
    profile: rowJudgement.profile,
    rowJudgement,
    storedFiles,
  };
}

/** Stops a batch whose rows do not add up, before anything of it is committed. */
export function account(what: string, found: number, expected: number): void {
  if (found === expected) return;
  throw new AssayError(
    `The rows do not add up: ${what} came to ${found}, not ${expected}. Nothing was published. Please report this as a bug.`,
  );
}

/** Finds the rows that lose to a later one, and returns how many of them are the batch's own. */
export async function rankByKey(session: Session, publication: Publication): Promise<number> {
  if (!publication.merges) return 0;
  await session.table(LOSERS, publication.losersSelect);
  const [count] = await session.query(publication.supersededSelect);
  return Number(count?.rows);
}

/** The result of a rule that is disabled or cannot judge the file. It takes the place of any other. */
function unjudged(rule: Rule, file: FileFacts): RuleResult[] {
  if (rule.disabledBecause !== undefined) return [skipped(rule, rule.disabledBecause)];
  const obstacles =
    rule.level === 'table'
      ? [tableKind(rule.check).obstacleIn?.(rule.check, file)]
      : rule.checks.map((check) => rowKind(check).obstacleIn?.(check, file));
  return obstacles.flatMap((message) =>
    message === undefined ? [] : [{ ...identityOf(rule), outcome: 'error', message }],
  );
}

function refuseModule(path: string): never {
  throw new AssayError(`This step cannot load ${path}.`);
}

function inListedOrder({ read, published, quarantined, dropped, superseded, held }: RowCounts): RowCounts {
  return { read, published, quarantined, dropped, superseded, held };
}
