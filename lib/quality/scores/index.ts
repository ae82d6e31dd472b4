/** Scores from a session that has `quality.results` and `quality.batches`. */
import type { Row } from '../../common/json';
import { DAY_MS } from '../../common/time';
import type { Session } from '../../engines/engine';
import type { Model } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import { SCORE_NAMES, type ScoreName, scoreColumn, scoresSelect } from './formula';

export type { ScoreName } from './formula';

/** The overall score, those of the layers and those of the measures, from 0 to 100. One with no rules is absent. */
export type Scores = Readonly<Partial<Record<ScoreName, number>>>;

export interface Scorecard {
  readonly lakehouse: Scores;
  /** By names such as `silver.orders`. A table with nothing to score is absent. */
  readonly tables: Readonly<Record<string, Scores>>;
}

/** A span of `judged_at`, as ISO instants. Without an end it has no limit there. */
export interface Window {
  readonly from?: string;
  /** The first instant after the window. */
  readonly to?: string;
}

/** The `days` up to and including the instant `now`. */
export function lastDays(days: number, now: string): Required<Window> {
  const end = Date.parse(now) + 1;
  return { from: new Date(end - days * DAY_MS).toISOString(), to: new Date(end).toISOString() };
}

export function inWindowSql({ from, to }: Window): string {
  const limit = (operator: string, instant?: string): string[] =>
    instant === undefined
      ? []
      : [`judged_at ${operator} CAST(${stringLiteral(new Date(instant).toISOString())} AS TIMESTAMP)`];
  return [...limit('>=', from), ...limit('<', to)].join(' AND ') || 'true';
}

/** A scorecard for each window, from one query. Windows may overlap. */
export async function scoresIn<const Windows extends readonly Window[]>(
  session: Session,
  model: Model,
  windows: Windows,
): Promise<{ [Position in keyof Windows]: Scorecard }> {
  const tests = windows.map((window, position) => `(period = ${position} AND ${inWindowSql(window)})`);
  const periods = `SELECT * FROM tallies, range(${windows.length}) AS windows (period) WHERE ${tests.join(' OR ') || 'false'}`;
  const rows = await session.query(scoresSelect(model, inSession, periods));
  const cards = windows.map((_window, position) =>
    scorecardOf(rows.filter(({ period }) => Number(period) === position)),
  );
  return cards as { [Position in keyof Windows]: Scorecard };
}

/** A score to one decimal, which shows as 100 only if it is. */
export function scoreInWords(score: number | undefined): string {
  return score === undefined ? '-' : (score < 100 ? Math.min(score, 99.9) : score).toFixed(1);
}

function inSession(database: string, name: string): string {
  return `${database}.${name}`;
}

function scorecardOf(rows: readonly Row[]): Scorecard {
  const tables = rows.flatMap((row) =>
    typeof row.table_name === 'string' ? [[row.table_name, scoresOf(row)] as const] : [],
  );
  return {
    lakehouse: scoresOf(rows.find((row) => row.table_name === null) ?? {}),
    tables: Object.fromEntries(tables.sort(([a], [b]) => (a < b ? -1 : 1))),
  };
}

function scoresOf(row: Row): Scores {
  const scores = SCORE_NAMES.map((name) => [name, row[scoreColumn(name)]] as const);
  return Object.fromEntries(scores.filter(([, score]) => typeof score === 'number'));
}
