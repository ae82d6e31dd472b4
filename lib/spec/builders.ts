import type { Columns } from './column-builder';
import { Place } from './problems';
import { ruleBuilders } from './rule-builder';
import type { LayerRuleBuilders, RuleBuilders } from './rule-builder-types';
import type { RuleSpec } from './rule-types';
import type { DatasetOptions, DatasetSpec, GoldTableSpec, LakehouseSpec, TableOptions } from './types';
import { validateReporting } from './validate';

type Rules = Readonly<Record<string, RuleSpec>>;

/** The parts of a table that name its columns. */
interface TypedParts<Own extends Columns, Builders, Written extends Rules> {
  /** The columns by name. */
  readonly columns: Own;
  /**
   * The columns that identify a row. They are required.
   *
   * @default - no key
   */
  readonly key?: readonly (keyof NoInfer<Own> & string)[];
  /**
   * The columns by whose values the table is partitioned. For a partition a day, use a `date` column.
   *
   * @default - no partitions
   */
  readonly partitionBy?: readonly (keyof NoInfer<Own> & string)[];
  /**
   * Returns the rules by name.
   *
   * @default - only the type and required rules of the columns
   */
  readonly rules?: (builders: NoInfer<Builders>) => Written;
}

/** What `dataset()` takes. */
export interface DatasetProps<Own extends Columns, Written extends Rules = Rules>
  extends DatasetOptions, TypedParts<Own, RuleBuilders<Own>, Written> {
  /**
   * The column that decides which of two rows with one key is the later.
   *
   * @default - the file's arrival decides, then the row's position
   */
  readonly latestBy?: keyof NoInfer<Own> & string;
  /**
   * The `failsGroup` of every row rule that quarantines or drops, the type and required rules too, unless it has its
   * own. With an order's id here, no order is published in part.
   *
   * @default - a rule fails only the row itself
   */
  readonly failsGroup?: readonly (keyof NoInfer<Own> & string)[];
  /**
   * The columns by which compaction sorts the silver table's rows, so that a query on them can skip the rest.
   *
   * @default - the key where rows are merged, and otherwise the order of arrival
   */
  readonly clusterBy?: readonly (keyof NoInfer<Own> & string)[];
}

/** What `goldTable()` takes. */
export interface GoldTableProps<Own extends Columns, Written extends Rules = Rules>
  extends TableOptions, TypedParts<Own, LayerRuleBuilders<Own>, Written>, Pick<GoldTableSpec, 'sql'> {}

/** A dataset, to be given to `lakehouse()` or referred to by another table's rules. */
export interface DatasetDefinition<
  Own extends Columns = Columns,
  RuleName extends string = string,
> extends DatasetSpec {
  readonly layer: 'silver';
  readonly name: string;
  readonly columns: Own;
  readonly rules?: { readonly [Name in RuleName]: RuleSpec };
}

/** A gold table, to be given to `lakehouse()`. */
export interface GoldTableDefinition<
  Own extends Columns = Columns,
  RuleName extends string = string,
> extends GoldTableSpec {
  readonly layer: 'gold';
  readonly name: string;
  readonly columns: Own;
  readonly rules?: { readonly [Name in RuleName]: RuleSpec };
}

/** What `lakehouse()` takes. */
export interface LakehouseSpecProps extends Pick<LakehouseSpec, 'description' | 'timeZone' | 'quality' | 'engine'> {
  /** The datasets that arrive as files. */
  readonly datasets: readonly DatasetDefinition[];
  /**
   * The tables that SQL computes, in any order.
   *
   * @default - none
   */
  readonly gold?: readonly GoldTableDefinition[];
}

/** Declares a kind of file, its columns and its rules. */
export function dataset<Own extends Columns, Written extends Rules = Rules>(
  name: string,
  props: DatasetProps<Own, Written>,
): DatasetDefinition<Own, keyof Written & string> {
  return { ...props, layer: 'silver', name, rules: props.rules?.(ruleBuilders()) };
}

/** Declares a table that SQL computes from silver or from other gold tables. */
export function goldTable<Own extends Columns, Written extends Rules = Rules>(
  name: string,
  props: GoldTableProps<Own, Written>,
): GoldTableDefinition<Own, keyof Written & string> {
  return { ...props, layer: 'gold', name, rules: props.rules?.(ruleBuilders()) };
}

/**
 * Puts tables together into a spec: the same plain data that the YAML form gives.
 *
 * @throws SpecError listing every problem, each with its path, the value and the fix
 */
export function lakehouse(name: string, props: LakehouseSpecProps): LakehouseSpec {
  const root = new Place();
  const datasets = byName(props.datasets, root.at('datasets'));
  const gold = props.gold && byName(props.gold, root.at('gold'));
  return validateReporting({ name, ...props, datasets, gold }, root);
}

function byName(tables: readonly (DatasetDefinition | GoldTableDefinition)[], place: Place): object {
  tables.forEach(({ name }, position) => {
    if (tables.findIndex((other) => other.name === name) < position) {
      place.at(name).report(name, 'Two tables have this name.', 'Rename one, or list it once.');
    }
  });
  return Object.fromEntries(tables.map((table) => [table.name, { ...table, layer: undefined, name: undefined }]));
}
