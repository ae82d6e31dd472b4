/** The one query behind a rule: its aggregates, its count of failing rows and a few of them, as one struct. */
import type { Row } from '../../common/json';
import { identifier, stringLiteral } from '../../sql/quote';
import type { FailingSample } from '../result';
import type { Gauge, Readings } from './gauge';
import type { DqdlColumn } from './scope';

const SAMPLE_SIZE = 5;
const SAMPLE_LENGTH = 100;

export interface Tally extends Readings {
  readonly samples: readonly FailingSample[];
}

/** `rows` is a relation, and `position` the column that numbers its rows. */
export function tallySql(
  { passes, shown = [], values = {} }: Omit<Gauge, 'read'>,
  rows: string,
  position?: string,
): string {
  const texts = shown.map(
    ({ name, written = identifier(name) }) => `left(CAST(${written} AS VARCHAR), ${SAMPLE_LENGTH})`,
  );
  const sample = structSql({ row: position ?? 'NULL', texts: `CAST([${texts.join(', ')}] AS VARCHAR[])` });
  const canSample = passes !== undefined && position !== undefined;
  const entries = Object.entries(values).map(([name, sql]) => [name, `CAST(${sql} AS VARCHAR)`] as const);
  const tally = structSql({
    rows: 'count(*)',
    failed: 'count(*) FILTER (WHERE __assay_fails)',
    ...(entries.length > 0 && { values: structSql(Object.fromEntries(entries)) }),
    ...(canSample && { samples: `min_by(__assay_sample, ${position}, ${SAMPLE_SIZE}) FILTER (WHERE __assay_fails)` }),
  });
  const failing = `SELECT *, ${passes === undefined ? 'false' : `NOT coalesce(${passes}, false)`} AS __assay_fails FROM ${rows}`;
  const sampled = canSample
    ? `SELECT *, CASE WHEN __assay_fails THEN ${sample} END AS __assay_sample FROM (${failing})`
    : failing;
  return `(SELECT ${tally} FROM (${sampled}))`;
}

export function structSql(fields: Readonly<Record<string, string>>): string {
  return `{${Object.entries(fields)
    .map(([name, sql]) => `${stringLiteral(name)}: ${sql}`)
    .join(', ')}}`;
}

interface Measured {
  readonly rows?: string;
  readonly failed?: string;
  readonly values?: Readings['values'];
  readonly samples?: readonly { readonly row: string; readonly texts: readonly (string | null)[] }[] | null;
}

/** `measured` is the value of `tallySql`, or null for a rule that needed no SQL. */
export function readTally(measured: unknown, shown: readonly DqdlColumn[] = []): Tally {
  const { rows = '0', failed = '0', values = {}, samples } = (measured ?? {}) as Measured;
  return {
    rows: Number(rows),
    failedRows: Number(failed),
    values,
    samples: (samples ?? []).map(({ row, texts }) => ({
      row: Number(row),
      values: Object.fromEntries(shown.map(({ name }, place) => [name, texts[place] ?? null])),
    })),
  };
}

/** The query for a plan's `measure`. */
export function measuredSelect(measure: string): string {
  return `SELECT ${measure} AS measured`;
}

/** What a plan's `judge` takes, from the result of `measuredSelect`. */
export function measuredIn([row]: readonly Row[]): unknown {
  return row?.measured ?? null;
}
