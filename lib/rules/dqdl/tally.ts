/** The one query behind a rule: its aggregates, its count of failing rows and a few of them, as a JSON value. */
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
  const sample = `json_array(${[position, ...texts].join(', ')})`;
  const canSample = passes !== undefined && position !== undefined;
  const entries = Object.entries(values).map(([name, sql]) => `${stringLiteral(name)}, CAST(${sql} AS VARCHAR)`);
  const parts = [
    'count(*)',
    'count(*) FILTER (WHERE __assay_fails)',
    `json_object(${entries.join(', ')})`,
    canSample ? `min_by(__assay_sample, ${position}, ${SAMPLE_SIZE}) FILTER (WHERE __assay_fails)` : 'NULL',
  ];
  const failing = `SELECT *, ${passes === undefined ? 'false' : `NOT coalesce(${passes}, false)`} AS __assay_fails FROM ${rows}`;
  const sampled = canSample
    ? `SELECT *, CASE WHEN __assay_fails THEN ${sample} END AS __assay_sample FROM (${failing})`
    : failing;
  return `(SELECT json_array(${parts.join(', ')}) FROM (${sampled}))`;
}

type Stored = [
  rows: number,
  failed: number,
  values: Readings['values'],
  samples: [number, ...(string | null)[]][] | null,
];

/** `json` is the parsed value of `tallySql`, or null for a rule that needed no SQL. */
export function readTally(json: unknown, shown: readonly DqdlColumn[] = []): Tally {
  const [rows, failedRows, values, samples] = (json ?? [0, 0, {}, null]) as Stored;
  return {
    rows,
    failedRows,
    values,
    samples: (samples ?? []).map(([row, ...texts]) => ({
      row,
      values: Object.fromEntries(shown.map(({ name }, place) => [name, texts[place] ?? null])),
    })),
  };
}

/** The query for a plan's `measure`. */
export function measuredSelect(measure: string): string {
  return `SELECT CAST(${measure} AS VARCHAR) AS measured`;
}

/** What a plan's `judge` takes, from the result of `measuredSelect`. */
export function measuredIn([row]: readonly Row[]): unknown {
  return typeof row?.measured === 'string' ? JSON.parse(row.measured) : null;
}
