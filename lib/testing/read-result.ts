import type { JsonValue, Row } from '../common/json';
import { queryLake } from '../pipeline/query';
import type { PipelineContext } from '../pipeline';
import type { GoldReport } from '../quality/judgement';
import type { RuleResult } from '../rules/result';
import { type ColumnType, isNumeric } from '../spec/column-type';
import { inUtc } from '../spec/literals';
import { type Dataset, type GoldTable, type Table, sourceColumns } from '../spec/model';
import { identifier, stringLiteral } from '../sql/quote';
import type { Loaded } from './scratch-lake';
import type { GoldResult, LoadResult, StoredRow } from './types';

export async function readResult(
  context: PipelineContext,
  dataset: Dataset,
  { report, failingRows }: Loaded,
  builds: ReadonlyMap<string, GoldReport>,
): Promise<LoadResult> {
  const own = unmet(report.rules).map(
    ({ name, outcome, message }) => [name, (outcome === 'fail' && failingRows.get(name)) || message] as const,
  );
  const goldErrors = [...builds].flatMap(([table, { rules }]) =>
    rules.flatMap(({ name, outcome, message }) => (outcome === 'error' ? [[`gold.${table}.${name}`, message]] : [])),
  );
  const named = new Set(dataset.rules.filter(({ implicit }) => !implicit).map(({ name }) => name));
  const gold: [string, GoldResult][] = [];
  for (const table of context.model.gold) gold.push([table.name, await goldOf(context, table, builds.get(table.name))]);
  return {
    status: report.status,
    failures: Object.fromEntries([...own, ...goldErrors]) as LoadResult['failures'],
    skipped: messagesOf(report.rules.filter(({ name, outcome }) => outcome === 'skipped' && named.has(name))),
    counts: { ...report.rows },
    published: await storedRows(context, dataset, ['_arrived_at', '_source_row']),
    quarantined: report.rows.quarantined > 0 ? await quarantinedRows(context, dataset, report.batchId) : [],
    gold: Object.fromEntries(gold),
  };
}

/** The rules and checks that failed or raised an error. */
export function unmet(rules: readonly RuleResult[]): RuleResult[] {
  return rules.filter(({ outcome }) => outcome === 'fail' || outcome === 'error');
}

function messagesOf(rules: readonly RuleResult[]): Record<string, string> {
  return Object.fromEntries(rules.map(({ name, message }) => [name, message]));
}

async function goldOf(context: PipelineContext, table: GoldTable, build?: GoldReport): Promise<GoldResult> {
  if (!build) return { status: 'unbuilt', failures: {}, rows: [] };
  return {
    status: build.status === 'published' ? 'published' : 'halted',
    failures: messagesOf(unmet(build.rules)),
    rows: await storedRows(context, table, [...table.key, ...table.columns.map(({ name }) => name)]),
  };
}

async function storedRows(context: PipelineContext, table: Table, order: readonly string[]): Promise<StoredRow[]> {
  const select = `FROM ${table.layer}.${identifier(table.name)} ORDER BY ${order.map(identifier).join(', ')}`;
  return (await queryLake(context, select)).rows.map((row) => {
    const values = table.columns.map(({ name, type }) => [name, naturalValue(row[name] ?? null, type)]);
    const warnings = row._warnings ? [['_warnings', row._warnings]] : [];
    return Object.fromEntries([...values, ...warnings]) as StoredRow;
  });
}

async function quarantinedRows(
  context: PipelineContext,
  dataset: Dataset,
  batchId: string,
): Promise<LoadResult['quarantined']> {
  const select = `FROM quarantine_history.${identifier(dataset.quarantineName)}
    WHERE _quarantined_by = ${stringLiteral(batchId)} ORDER BY _source_row`;
  const textOf = (row: Row): Record<string, string | null> =>
    Object.fromEntries(sourceColumns(dataset).map(({ name }) => [name, row[name] as string | null]));
  return (await queryLake(context, select)).rows.map((row) => ({
    row: Number(row._source_row),
    values: textOf(row),
    reasons: row._reasons as string[],
  }));
}

/** No bigint and no Date, which some runners cannot send between processes or compare across realms. */
function naturalValue(value: JsonValue, type: ColumnType): JsonValue {
  if (typeof value !== 'string') return value;
  if (type === 'timestamp') {
    const [whole = '', fraction = ''] = (inUtc(value, 'UTC') ?? value).split('.');
    return `${whole.replace(' ', 'T')}.${fraction.padEnd(3, '0')}Z`;
  }
  if (!isNumeric(type)) return value;
  const digits = value.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1').replace(/^-?0?\.?0*|\./g, '');
  return digits.length <= 15 || (Number.isSafeInteger(Number(value)) && !value.includes('.')) ? Number(value) : value;
}
