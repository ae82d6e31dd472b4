import type { ExpectedDelivery, QualitySpec, TableQualitySpec } from './quality-types';
import type { RowAllowance, RuleAction, RuleSpec, UserSql } from './rule-types';
import type { ColumnReading, SourceSpec } from './source';

/**
 * A whole lakehouse as plain data: what a YAML or JSON spec holds, and what `lakehouse()` returns.
 */
export interface LakehouseSpec {
  /**
   * The JSON Schema that an editor checks this file against. Assay ignores it.
   *
   * @default - none
   */
  readonly $schema?: string;
  /** Names the lakehouse and its AWS resources: a letter, then letters, digits, `_` and `-`. */
  readonly name: string;
  /**
   * What the lakehouse is for.
   *
   * @default - none
   */
  readonly description?: string;
  /**
   * The IANA zone, such as `Europe/Berlin`, of timestamps that are written without one.
   *
   * @default "UTC"
   */
  readonly timeZone?: string;
  /** The datasets that arrive as files, by name. Each has a bronze, a silver and a quarantine table. */
  readonly datasets: { readonly [name: string]: DatasetSpec };
  /**
   * The tables that SQL computes from silver and from each other, by name.
   *
   * @default - none
   */
  readonly gold?: { readonly [name: string]: GoldTableSpec };
  /**
   * How quality is scored, and when it is worth an alert.
   *
   * @default - equal weights, and each alert's own threshold and severity
   */
  readonly quality?: QualitySpec;
  /**
   * What runs the steps on AWS, for the tables that do not say. A laptop uses DuckDB unless `--engine` is given.
   *
   * @default "auto"
   */
  readonly engine?: EngineChoice;
}

/** `duckdb` runs in Lambda and `spark` in an AWS Glue job. `auto` picks for each step by the bytes that it must read. */
export type EngineChoice = 'auto' | 'duckdb' | 'spark';

/** How a batch's rows join those that a dataset already has. */
export type LoadMode = 'merge' | 'append' | 'replaceFile' | 'snapshot';

/** What becomes of a row that fails the rules every column has. */
export interface ImplicitActions {
  /**
   * The action of the `<column>.type` rule, which a value fails when it does not fit its type.
   * Under `warn` and `mark` the row is published with NULL there.
   *
   * @default - the table's setting, or else "quarantine"
   */
  readonly onInvalid?: RuleAction;
  /**
   * The action of the `<column>.required` rule.
   *
   * @default - the table's setting, or else "quarantine"
   */
  readonly onMissing?: RuleAction;
}

/** What datasets and gold tables have in common. */
export interface TableOptions extends ImplicitActions {
  /**
   * What the table holds. It appears in `assay list` and in the Glue catalog.
   *
   * @default - none
   */
  readonly description?: string;
  /**
   * Halt the batch when more rows than this are quarantined or dropped by its rules, all rules together.
   *
   * @default - "50%" for a dataset with `load: snapshot`; otherwise no limit
   */
  readonly haltAbove?: RowAllowance;
  /**
   * The table's weight in the scores, and the alert settings that differ for it.
   *
   * @default - the spec's `quality`
   */
  readonly quality?: TableQualitySpec;
  /**
   * What runs the table's steps on AWS.
   *
   * @default - the spec's `engine`
   */
  readonly engine?: EngineChoice;
}

/** The settings of a dataset that do not name its columns. */
export interface DatasetOptions extends TableOptions {
  /**
   * Which files belong to the dataset, and how they are read.
   *
   * @default - the defaults of each source option
   */
  readonly source?: SourceSpec;
  /**
   * `merge` keeps the latest row of each key. `append` keeps every row. With `replaceFile` a file replaces the rows
   * of an earlier file of the same name. With `snapshot` each file replaces the table.
   *
   * @default - "merge" with a key, "append" without
   */
  readonly load?: LoadMode;
  /**
   * A SQL condition that the wanted rows meet. The others stay in bronze, count as dropped and are not judged.
   *
   * @default - every row is wanted
   */
  readonly filter?: UserSql;
  /**
   * Load a file even when the same bytes were already published.
   *
   * @default false
   */
  readonly loadDuplicates?: boolean;
  /**
   * How long a file may take from its arrival until its batch is finished, such as `"30m"`.
   *
   * @default - the spec's `quality.sla`
   */
  readonly sla?: string;
  /**
   * When files are due. One that has not come raises an alert.
   *
   * @default - files come when they come
   */
  readonly expected?: ExpectedDelivery;
}

/** A kind of file, and the tables that its rows go to. */
export interface DatasetSpec extends DatasetOptions {
  /** The columns by name, each as a type or with options. */
  readonly columns: { readonly [name: string]: ColumnTypeName | ColumnSpec };
  /**
   * The columns that identify a row. They are required.
   *
   * @default - no key
   */
  readonly key?: readonly string[];
  /**
   * The column that decides which of two rows with one key is the later.
   *
   * @default - the file's arrival decides, then the row's position
   */
  readonly latestBy?: string;
  /**
   * The `failsGroup` of every row rule that quarantines or drops, the type and required rules too, unless it has its
   * own. With an order's id here, no order is published in part.
   *
   * @default - a rule fails only the row itself
   */
  readonly failsGroup?: readonly string[];
  /**
   * The columns by which compaction sorts the silver table's rows, so that a query on them can skip the rest.
   *
   * @default - the key where rows are merged, and otherwise the order of arrival
   */
  readonly clusterBy?: readonly string[];
  /**
   * The columns by whose values the silver table is partitioned. For a partition a day, derive a `date` column.
   *
   * @default - no partitions
   */
  readonly partitionBy?: readonly string[];
  /**
   * The rules by name.
   *
   * @default - only the type and required rules of the columns
   */
  readonly rules?: { readonly [name: string]: RuleSpec };
}

/** A table that SQL computes. It is built again whenever a table that it reads has changed. */
export interface GoldTableSpec extends TableOptions {
  /** A SELECT over `silver.*` and `gold.*` tables that returns the declared columns. */
  readonly sql: UserSql;
  /** The columns by name, each as a type or with options. */
  readonly columns: { readonly [name: string]: ColumnTypeName | GoldColumnSpec };
  /**
   * The columns that identify a row. They are required, and the table is halted when two rows share them.
   *
   * @default - no key
   */
  readonly key?: readonly string[];
  /**
   * The columns by whose values the table is partitioned. Where its SQL allows, a build then recomputes only the
   * partitions whose input has changed.
   *
   * @default - no partitions
   */
  readonly partitionBy?: readonly string[];
  /**
   * The rules by name.
   *
   * @default - only the type and required rules of the columns
   */
  readonly rules?: { readonly [name: string]: RuleSpec };
}

/**
 * `string`, `boolean`, `int`, `bigint`, `double`, `decimal(p,s)`, `date` or `timestamp`.
 *
 * @pattern ^(string|boolean|int|bigint|double|date|timestamp|decimal\(\s*\d+\s*,\s*\d+\s*\))$
 */
export type ColumnTypeName = string;

/** The settings that any column can have. */
export interface CommonColumnOptions extends ImplicitActions {
  /**
   * A row must have a value here.
   *
   * @default - false, but key columns are always required
   */
  readonly required?: boolean;
  /**
   * What the column holds. It appears in the table's schema and in the Glue catalog.
   *
   * @default - none
   */
  readonly description?: string;
  /**
   * What its numbers count, such as `EUR` or `orders per day`. It appears in the data dictionary and the Glue catalog.
   *
   * @default - none
   */
  readonly unit?: string;
  /**
   * How its value is worked out, in words, for the data dictionary.
   *
   * @default - the dictionary shows only its SQL
   */
  readonly formula?: string;
  /**
   * What a reader could get wrong, such as how returns are counted, for the data dictionary.
   *
   * @default - none
   */
  readonly edgeCases?: readonly string[];
  /**
   * Keep its values out of every alert, log and report.
   *
   * @default - false, unless it is computed from a sensitive column or refers to one
   */
  readonly sensitive?: boolean;
}

/** The settings of a dataset's column. */
export interface ColumnOptions extends CommonColumnOptions, ColumnReading {
  /**
   * What its numbers count, such as `EUR` or `kg`. It appears in the data dictionary and the Glue catalog, and in a file
   * it may stand before or after a number.
   *
   * @default - none
   */
  readonly unit?: string;
  /**
   * Derive the column with this SQL expression over the file's columns and the derived ones declared before it.
   *
   * @default - the column is read from the file
   */
  readonly sql?: UserSql;
}

/** A column of a dataset. */
export interface ColumnSpec extends ColumnOptions {
  readonly type: ColumnTypeName;
}

/** A column of a gold table. */
export interface GoldColumnSpec extends CommonColumnOptions {
  readonly type: ColumnTypeName;
}
