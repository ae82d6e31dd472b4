import type { Row } from '../common/json';
import type { Session } from '../engines/engine';
import type { RuleResult } from '../rules/result';
import { tablesOf } from '../spec/flows';
import type { Model } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import type { Judged } from './issues';
import { NO_ROWS, type RowCounts } from './judgement';
import { Mask } from './masking';
import { type Window, inWindowSql } from './scores';

const FATES = Object.keys(NO_ROWS) as (keyof RowCounts)[];

/** A batch or a build as the quality tables have it. */
export interface StoredJudgement extends Judged {
  /** Such as `silver.orders`. */
  readonly table: string;
  /** As in the quality tables. */
  readonly kind: string;
  /** Absent for gold. */
  readonly arrivedAt?: string;
}

/** The results that can be issues. A recomputation can pass, and still differ by more than its alert allows. */
export const MAY_BE_ISSUE = `outcome IN ('fail', 'error') OR (outcome = 'pass' AND level = 'table' AND measure IS NOT NULL)`;

/**
 * The batches and builds in a window, oldest first, of the tables that the spec still has. Each has those of its results
 * that meet the SQL condition. They are masked by today's spec, as a column may have been marked since.
 */
export async function judgementsIn(
  session: Session,
  model: Model,
  window: Window,
  wanted: string,
): Promise<StoredJudgement[]> {
  const masks = new Map(tablesOf(model).map((table) => [qualifiedName(table), new Mask(model, table)]));
  return (await asStored(session, window, wanted)).flatMap((stored) => {
    const mask = masks.get(stored.table);
    if (!mask) return [];
    const message = stored.message && mask.batchMessage(stored.message, stored.rules);
    return { ...stored, message, rules: stored.rules.map((result) => mask.result(result)) };
  });
}

async function asStored(session: Session, window: Window, wanted: string): Promise<StoredJudgement[]> {
  const rows = await session.query(`
    WITH ruled AS (
      SELECT batch_id, dataset, any_value(file) AS file, any_value(kind) AS kind, any_value(origin_id) AS origin_id,
        any_value(status) AS status, max(judged_at) AS judged_at, bool_or(layer = 'gold') AS is_gold, min(position) AS position,
        list({name: rule, layer: layer, action: action, outcome: outcome, message: message, failedRows: CAST(failed_rows AS DOUBLE),
          checkedRows: CAST(checked_rows AS DOUBLE), measure: measure, metrics: metrics, samples: samples} ORDER BY position)
          FILTER (WHERE ${wanted}) AS rules
      FROM (SELECT *, row_number() OVER () AS position FROM quality.results WHERE ${inWindowSql(window)})
      GROUP BY batch_id, dataset)
    SELECT batch_id, CASE WHEN is_gold THEN 'gold.' ELSE 'silver.' END || dataset AS table_name, rules, message,
      sha256, ${FATES.map((fate) => `rows_${fate}`).join(', ')}, processing_seconds, sla_seconds,
      strftime(arrived_at, '%Y-%m-%dT%H:%M:%S.%gZ') AS arrival, ${['file', 'kind', 'origin_id', 'status'].map((name) => `coalesce(batch.${name}, ruled.${name}) AS ${name}`).join(', ')},
      epoch_ms(coalesce(batch.judged_at, ruled.judged_at)) AS instant
    FROM ruled FULL JOIN (SELECT * FROM quality.batches WHERE ${inWindowSql(window)}) AS batch USING (batch_id, dataset)
    ORDER BY instant, position, arrived_at`);
  return rows.map((row) => {
    const { kind, origin_id: of } = row;
    return {
      ...present({
        file: row.file,
        message: row.message,
        sha256: row.sha256,
        arrivedAt: row.arrival,
        rows: row.rows_read && Object.fromEntries(FATES.map((fate) => [fate, Number(row[`rows_${fate}`])])),
        processingSeconds: row.processing_seconds,
        slaSeconds: row.sla_seconds,
      }),
      table: row.table_name as string,
      kind: kind as string,
      batchId: row.batch_id as string,
      status: row.status as Judged['status'],
      at: new Date(Number(row.instant)).toISOString(),
      revisit:
        kind === 'replay' || kind === 'retry'
          ? { kind, of: of as string }
          : kind === 'rebuild' || kind === 'restore'
            ? { kind }
            : undefined,
      isAudit: kind === 'audit',
      rules: ((row.rules ?? []) as Row[]).map(resultOf),
    };
  });
}

function resultOf({ metrics, samples, ...plain }: Row): RuleResult {
  const parsed = (json: unknown): unknown => (typeof json === 'string' ? JSON.parse(json) : null);
  return present({ ...plain, metrics: parsed(metrics), samples: parsed(samples) }) as RuleResult;
}

function present(values: Readonly<Record<string, unknown>>): object {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== null));
}
