/** The two kinds that a spec's `dqdl` becomes. */
import { listed, quoted } from '../../common/words';
import { simpleRulesOf } from '../../dqdl/meaning';
import { printRule } from '../../dqdl/print-tree';
import { columnsIn } from '../../spec/model';
import { sameName } from '../../spec/names';
import type { DqdlRowsCheck, DqdlTableCheck } from '../../spec/resolve-dqdl';
import { withInputs } from '../../spec/user-sql';
import type { BatchFacts, CheckContext, Demand, FileFacts, RowKind, TableKind } from '../kind';
import { metricOf, planRule } from './plan';
import type { DqdlColumn, DqdlFacts, DqdlScope } from './scope';
import { standingOf, storedForm } from './stored';
import { measuredIn, measuredSelect } from './tally';

type Check = DqdlRowsCheck | DqdlTableCheck;
type Relations = Pick<CheckContext, 'table' | 'now' | 'rows' | 'published' | 'misfit'>;

export const dqdlRows: RowKind<'dqdlRows'> = {
  columns: ({ columns }, visible) => visible.filter(({ name }) => columns.includes(name)),
  demand: demandOf,
  holds(check, context) {
    const rows = `(SELECT * FROM ${context.rows} WHERE _malformed IS NULL)`;
    return `NOT ${planRule(check.rule, scopeOf(check, { ...context, rows })).failure ?? 'false'}`;
  },
  dqdl: storedForm,
  obstacleIn,
};

export const dqdl: TableKind<'dqdl'> = {
  demand: demandOf,
  needs(check, context) {
    const { measure } = planRule(check.rule, scopeOf(check, context));
    return { queries: [measuredSelect(measure)] };
  },
  judge(check, { queries }, facts) {
    // Judging reads no relation, so the plan is made again without any.
    const relations = { ...facts, rows: '', published: () => '', misfit: () => '' };
    const plan = planRule(check.rule, scopeOf(check, relations));
    const { metrics, ...verdict } = plan.judge(measuredIn(queries[0] ?? []), factsOf(check, facts));
    return check.rule.kind === 'simple' ? verdict : { ...verdict, metrics };
  },
  dqdl: storedForm,
  standing: standingOf,
  obstacleIn,
  series: ({ rule }) => simpleRulesOf(rule).map(metricOf),
  readsHistory: ({ rule }) => printRule(rule).includes('last('),
};

/** Glue would judge a column that the file has, and Assay can judge only those that the spec declares. */
function obstacleIn({ rule, undeclared }: Check, { columns }: FileFacts): string | undefined {
  const present = undeclared.find((name) => columns.some((column) => sameName(column, name)));
  if (present === undefined || simpleRulesOf(rule).every(({ type }) => type === 'ColumnExists')) return undefined;
  return `The file has the column ${quoted(present)}, which the spec does not declare. Declare it, with mayBeAbsent if files may lack it.`;
}

function demandOf({ rule, undeclared, kind }: Check): Demand {
  const names = listed(undeclared.map((name) => quoted(name)));
  const lack = kind === 'dqdlRows' && undeclared.length > 0 ? `, and the table has no column ${names}` : '';
  return [printRule({ ...rule, labels: {} }).replace(/\s*\n\s*/g, ' '), `hold${lack}`];
}

function scopeOf(check: Check, context: Relations): DqdlScope {
  const columns = columnsIn(check.layer, context.table);
  const rows = (readable: readonly DqdlColumn[]): string => {
    const involved = withInputs(
      columns.filter((column) => readable.includes(column)),
      context.table,
    );
    const misfits = involved.map((column) => `coalesce(${context.misfit(column)}, false)`);
    return `SELECT * FROM ${context.rows} WHERE NOT (${misfits.join(' OR ') || 'false'})`;
  };
  const references = check.references.map(
    ({ alias, table, columns: own }) =>
      [alias, { columns: own, rows: () => `SELECT * FROM ${context.published(table)}` }] as const,
  );
  return {
    primary: { columns, rows },
    position: check.kind === 'dqdl' && check.scope === 'table' ? undefined : '_source_row',
    references: new Map(references),
    now: context.now,
    method: 'COLUMN',
  };
}

function factsOf({ rule, layer }: DqdlTableCheck, { table, file, history }: BatchFacts): DqdlFacts {
  const { name, size, sha256, arrivedAt, columns, absent } = file;
  const checksum = (algorithm: string): string | undefined => (algorithm === 'sha256' ? sha256 : undefined);
  return {
    columnNames: columns,
    otherNames: columnsIn(layer, table).flatMap((column) => (absent.includes(column.name) ? [] : column.name)),
    files: size === undefined || layer === 'gold' ? [] : [{ name, size, modifiedAt: Date.parse(arrivedAt), checksum }],
    earlier: (metric) =>
      history.flatMap((past) => (rule.kind === 'simple' ? past.measure : past.metrics[metric]) ?? []),
  };
}
