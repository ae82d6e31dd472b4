/** The lake's side of an audit by Glue Data Quality: which tables are due, and the record of what Glue found. */
import { AssayError, UsageError } from '../common/errors';
import { idOf } from '../common/identity';
import { countsOf } from '../lake/delta/statistics';
import { lastNumbered } from '../lake/numbered-files';
import type { Store } from '../lake/store';
import { getJson, settle, settleJson } from '../lake/store-operations';
import type { AuditReport } from '../quality/audit-alerts';
import { resultRowsSelect } from '../quality/history';
import { NO_ROWS } from '../quality/judgement';
import { tableRuleset } from '../rules/ruleset';
import { namedTable } from '../spec/find-table';
import type { Table } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import type { PipelineContext } from './context';
import { appendRows } from './record';
import { RESULTS_TABLE, deltaOf, publishedTable } from './tables';

/** No audit workflow runs longer, so an older claim with no report was given up. */
const LONGEST_AUDIT_HOURS = 24;

/** The input of the audit workflow. */
export interface AuditRequest {
  /** Such as `silver.orders`. By default, every silver and gold table. */
  readonly tables?: readonly string[];
  /** Audit a table even if it is empty, or unchanged since its last audit. */
  readonly force?: boolean;
  /**
   * Many such requests come together, so they do not try again where Glue has failed on the same version. One of them
   * waits for a running audit of an earlier version to end.
   */
  readonly afterPublish?: boolean;
}

/** Points at one audit of one table. */
export interface AuditRef {
  readonly table: string;
  readonly key: string;
}

/** A table that is not due. For an `unchanged` one, `key` points at its last audit. */
export interface SkippedAudit {
  readonly table: string;
  readonly reason: 'empty' | 'unchanged' | 'running';
  readonly key?: string;
}

export interface AuditPlan {
  readonly due: readonly AuditRef[];
  readonly skipped: readonly SkippedAudit[];
  /** What to ask again after a while, for the tables whose next audit has fallen to this workflow. */
  readonly later?: AuditRequest;
  /** Why nothing is due, if the request is wrong. */
  readonly refused?: string;
}

export type Findings = Pick<AuditReport, 'status' | 'glueRunId' | 'rules'>;

/** A table's audits are numbered, and each is claimed once. */
interface Claim {
  readonly owner: string;
  readonly at: string;
  /** Stands for the table's version and its ruleset. */
  readonly subject: string;
}

type Context = Pick<PipelineContext, 'model' | 'store' | 'runId' | 'now'>;

export function auditIdOf({ key }: AuditRef): string {
  return idOf(key);
}

/** Claims the tables that are due, so that each has one billed run at a time, however many workflows start. */
export async function planAudit(context: Context, request: AuditRequest): Promise<AuditPlan> {
  const { model } = context;
  const plan = { due: [] as AuditRef[], skipped: [] as SkippedAudit[] };
  let tables: readonly Table[] = [...model.datasets, ...model.gold];
  try {
    tables = request.tables?.map((name) => namedTable(model, name)) ?? tables;
  } catch (error) {
    // A misspelt name is for the caller to hear of. A failed workflow would raise an alarm.
    if (error instanceof UsageError) return { ...plan, refused: error.message };
    throw error;
  }
  const later: string[] = [];
  for (const table of new Set(tables)) {
    const { isNext, ...decided } = await claim(context, table, request);
    if ('reason' in decided) plan.skipped.push(decided);
    else plan.due.push(decided);
    if (isNext) later.push(decided.table);
  }
  return later.length > 0 ? { ...plan, later: { ...request, tables: later } } : plan;
}

async function claim(
  { store, runId, now }: Context,
  judged: Table,
  { force, afterPublish }: AuditRequest,
): Promise<(AuditRef | SkippedAudit) & { readonly isNext?: boolean }> {
  const table = qualifiedName(judged);
  const { metadata, version, files } = await deltaOf(store, publishedTable(judged)).snapshot();
  if (!force && files.every((file) => countsOf(file).numRecords === 0)) return { table, reason: 'empty' };
  const subject = idOf(metadata?.id, version, tableRuleset(judged).ruleset);
  const folder = `control/audits/${judged.layer}/${judged.name}`;
  const claimKey = (number: number): string => `${folder}/${number}.json`;
  let { number, entry: last } = await lastNumbered<Claim>(store, claimKey);
  for (;;) {
    if (last) {
      // With the subject in it, the key gives an id that no other lake's audit has.
      const key = `${folder}/${number}-${last.subject}`;
      if (last.owner === runId) return { table, key };
      const report = await getJson<AuditReport>(store, reportKey(key));
      const isSame = last.subject === subject;
      if (!force && !report && Date.parse(now) - Date.parse(last.at) < LONGEST_AUDIT_HOURS * 3_600_000) {
        const isNext = afterPublish && !isSame && (await settle(store, `${key}.next`, runId)) === runId;
        return { table, reason: 'running', isNext };
      }
      const stands = report && isSame && (report.status !== 'failed' || afterPublish);
      if (!force && stands) return { table, reason: 'unchanged', key };
    }
    last = await settleJson<Claim>(store, claimKey(++number), { owner: runId, at: now, subject });
  }
}

/** Stores an audit's results once, and gives those that stand. */
export async function recordAudit(context: PipelineContext, audit: AuditRef, found: Findings): Promise<AuditReport> {
  const { model, store, runId, now } = context;
  const table = namedTable(model, audit.table);
  const own = { table: audit.table, auditId: auditIdOf(audit), judgedAt: now, ...found };
  const report = await settleJson<AuditReport>(store, reportKey(audit.key), own);
  const { auditId: batchId, judgedAt, rules } = report;
  const rows = resultRowsSelect({
    ...{ batchId, runId, file: audit.table, arrivedAt: judgedAt, ingestedAt: judgedAt, judgedAt },
    ...{ table: table.name, layer: table.layer, definition: table, status: 'published', rows: NO_ROWS, rules },
  });
  // The rules were scored as the rows came in, so Glue's verdicts count towards no score.
  const select = `SELECT * REPLACE ('audit' AS kind, NULL::VARCHAR AS file, NULL::VARCHAR AS counts_towards) FROM (${rows})`;
  await appendRows(context, batchId, [{ table: RESULTS_TABLE, select }]);
  return report;
}

export async function readAuditReport(store: Store, key: string): Promise<AuditReport> {
  const report = await getJson<AuditReport>(store, reportKey(key));
  if (!report) throw new AssayError(`${store.locate(reportKey(key))} is missing. Audit the table again with --force.`);
  return report;
}

function reportKey(key: string): string {
  return `${key}.report.json`;
}
