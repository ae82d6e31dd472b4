/** Whether a gold table can be built by partition, as far as its spec tells. */
import { listed } from '../common/words';
import { type Tables, tablesOf } from '../spec/flows';
import type { RowCheck } from '../spec/checks';
import type { GoldTable, Table } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';
import { parseQuery } from '../sql';
import type { KnownTable } from '../sql/flow';
import { type Slicing, slicingOf } from '../sql/slices';
import { enabledRowRules } from './verdicts';
import { publishedFields } from './schemas';

/** An input whose partitions lead to some of a gold table's partition columns. */
export interface Driver extends Pick<Slicing, 'columns'> {
  readonly input: Table;
}

export interface BuildPlan {
  /** The tables that the query reads. */
  readonly sources: readonly Table[];
  /** Those of them whose changes can be followed by partition. */
  readonly drivers: readonly Driver[];
  /** Why there are no drivers, as a clause. */
  readonly obstacle?: string;
}

export function buildPlanOf(table: GoldTable, model: Tables): BuildPlan {
  const { sql, partitionBy } = table;
  const whole = (obstacle: string): BuildPlan => ({ sources: [], drivers: [], obstacle });
  if (partitionBy.length === 0) return whole('it has no partitionBy');
  if (typeof sql !== 'string') return whole('its SQL is written for each engine, so its columns cannot be followed');
  const parsed = parseQuery(sql);
  if (parsed.readsClock) return whole('its SQL reads the clock');
  const byPosition = enabledRowRules(table).find(({ checks }) =>
    checks.some((check) => goesByPosition(check, partitionBy)),
  );
  if (byPosition) return whole(`the rule ${byPosition.name} goes by the order of the whole result`);

  const named = (name: string): Table | undefined =>
    tablesOf(model).find((other) => qualifiedName(other).toLowerCase() === name);
  const catalog = (name: string): KnownTable | undefined => {
    const found = named(name);
    return found && { id: qualifiedName(found), columns: publishedFields(found).map((field) => field.name) };
  };
  const sources = parsed.tables.flatMap((parts) => named(parts.join('.').toLowerCase()) ?? []);
  const tried = sources
    .filter((input) => input.partitionBy.length > 0)
    .map((input) => ({ input, ...slicingOf(sql, catalog, { ...input, id: qualifiedName(input) }, partitionBy) }));
  const drivers = tried.filter(({ columns }) => columns.length > 0);
  if (drivers.length > 0) return { sources, drivers };
  const reasons = tried.map(({ input, obstacle }) =>
    obstacle === undefined
      ? `${listed(partitionBy, 'or')} does not follow from the partition of ${qualifiedName(input)} alone`
      : `${obstacle} looks across the partitions of ${qualifiedName(input)}`,
  );
  return whole(listed(reasons) || 'no table that its SQL reads has a partitionBy');
}

/** Position breaks the ties of an order, and rows that are kept from the last build have lost theirs. */
function goesByPosition(check: RowCheck, partitionBy: readonly string[]): boolean {
  if (check.kind !== 'ordered' && check.kind !== 'followsTrend') return false;
  const order = check.kind === 'ordered' ? check.orderBy : check.over;
  return !order || !partitionBy.every((name) => [order, ...check.groupBy].some((column) => column.name === name));
}

/** How a partitioned gold table is built, as a sentence without its subject. */
export function buildInWords(table: GoldTable, model: Tables): string {
  const { drivers, obstacle } = buildPlanOf(table, model);
  if (obstacle !== undefined) return `built in full, because ${obstacle}`;
  return `built by partition when ${listed(
    drivers.map(({ input }) => qualifiedName(input)),
    'or',
  )} changes`;
}
