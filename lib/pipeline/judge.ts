import { AssayError } from '../common/errors';
import type { InputFile, Session } from '../engines/engine';
import type { Publication } from '../plan/publication';
import { FILE_COLUMN, LOSERS, REMAINING, STORED } from '../plan/relations';
import { publishedFields } from '../plan/schemas';
import type { Judgement, RowCounts } from '../quality/reports';
import type { RuleResult } from '../rules/result';
import { skipped, withRestSkipped } from './checks';
import { type RowJudgement, judgeRows } from './judge-rows';
import { judgeTable } from './judge-table';

export interface BatchJudgement extends Judgement {
  readonly rowJudgement: RowJudgement;
}

export async function attachStored(
  session: Session,
  publication: Publication,
  files: readonly InputFile[],
): Promise<void> {
  await session.attach(STORED, publishedFields(publication.table), publication.readsStored ? files : [], FILE_COLUMN);
  await session.execute(`CREATE OR REPLACE VIEW ${REMAINING} AS ${publication.remainingSelect}`);
}

/** Evaluates every rule on the session's records and stored rows, and says whether the batch may be published. */
export async function judge(
  session: Session,
  publication: Publication,
  fileChecks: readonly RuleResult[],
  now: string,
): Promise<BatchJudgement> {
  const { table } = publication;
  const rowJudgement = await judgeRows(session, table, now);
  const { filtered, quarantined, dropped, passed } = rowJudgement.fates;
  const superseded = publication.isOutdated ? passed : await rankByKey(session, publication);
  const removedRows = quarantined + dropped;
  const facts = { now, timeZone: table.timeZone, judgedRows: removedRows + passed, removedRows };
  const results = [
    ...fileChecks,
    ...rowJudgement.results,
    ...(await judgeTable(session, publication, facts)),
    ...table.rules.flatMap((rule) => (rule.disabledBecause === undefined ? [] : [skipped(rule, rule.disabledBecause)])),
  ];
  const rules = withRestSkipped(table, results, 'It does not apply to this file.');
  const halting = rules.filter(
    ({ name, action, outcome }) =>
      outcome === 'error' || (outcome === 'fail' && (action === 'halt' || rowJudgement.overLimit.includes(name))),
  );
  const common = { read: filtered + removedRows + passed, quarantined, dropped: filtered + dropped };
  if (halting.length === 0) {
    const rows = { ...common, published: passed - superseded, superseded, held: 0 };
    return { status: 'published', rows: inListedOrder(rows), rules, rowJudgement };
  }
  const message = halting.map((rule) => `${rule.name}: ${rule.message}`).join(' ');
  const rows = { ...common, published: 0, superseded: 0, held: passed };
  return { status: 'halted', message, rows: inListedOrder(rows), rules, rowJudgement };
}

/** Stops a batch whose rows do not add up, before anything of it is committed. */
export function account(what: string, found: number, expected: number): void {
  if (found === expected) return;
  throw new AssayError(
    `The rows do not add up: ${what} came to ${found}, not ${expected}. Nothing was published. Please report this as a bug.`,
  );
}

/** Finds the rows that lose to a later one, and returns how many of them are the batch's own. */
async function rankByKey(session: Session, publication: Publication): Promise<number> {
  if (!publication.merges) return 0;
  await session.execute(`CREATE TABLE ${LOSERS} AS ${publication.losersSelect}`);
  const [count] = await session.query(publication.supersededSelect);
  return Number(count?.rows);
}

function inListedOrder({ read, published, quarantined, dropped, superseded, held }: RowCounts): RowCounts {
  return { read, published, quarantined, dropped, superseded, held };
}
