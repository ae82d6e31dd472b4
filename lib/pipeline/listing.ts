import { buildInWords } from '../plan/gold-slices';
import { expectationOf } from '../rules/catalogue';
import { severityOf } from '../rules/identity';
import type { ColumnType } from '../spec/column-type';
import { tablesOf } from '../spec/flows';
import type { Model, Rule, Table } from '../spec/model';
import { resolveSpec } from '../spec/resolve';
import { type RuleAction, type Severity } from '../spec/rule-types';
import type { LakehouseSpec, LoadMode } from '../spec/types';
import { validateSpec } from '../spec/validate';
import { allFileChecks } from './checks';

/** Options of `listTables`. */
export interface ListTablesOptions {
  /**
   * The environment for which rules are shown as enabled or not.
   *
   * @default - none, so a rule with `environments` is not enabled
   */
  readonly environment?: string;
}

/** A dataset or a gold table, with the defaults of its spec applied. */
export interface TableListing {
  readonly name: string;
  /** `silver` for a dataset. */
  readonly layer: 'silver' | 'gold';
  readonly description?: string;
  /** For a dataset, the glob of its files. */
  readonly files?: string;
  /** For a dataset, how its batches are loaded. */
  readonly load?: LoadMode;
  readonly key: readonly string[];
  /** Absent when the table has no partitions. */
  readonly partitionBy?: readonly string[];
  /** For a partitioned gold table: whether it is built by partition, and if not why. */
  readonly build?: string;
  readonly columns: readonly { readonly name: string; readonly type: ColumnType; readonly required: boolean }[];
  /** File checks, implicit rules and the spec's own rules, in that order. */
  readonly rules: readonly RuleListing[];
}

/** A rule or a file check. */
export interface RuleListing {
  readonly name: string;
  /** Where it is judged. */
  readonly layer: 'raw' | 'bronze' | 'silver' | 'gold';
  /** A file check that fails can `reject` the file. */
  readonly action: RuleAction | 'reject';
  readonly enabled: boolean;
  /** Whether Assay adds it, as opposed to the spec naming it. */
  readonly implicit: boolean;
  /** The spec's description, or else a sentence made from the rule. */
  readonly description: string;
  readonly severity: Severity;
  readonly haltAbove?: string;
}

/** The datasets and gold tables of a spec in the order that they are processed, each with its rules. */
export function listTables(spec: LakehouseSpec, { environment }: ListTablesOptions = {}): TableListing[] {
  const model = resolveSpec(validateSpec(spec), environment);
  return tablesOf(model).map((table) => tableListing(table, model));
}

function tableListing(table: Table, model: Model): TableListing {
  const fileChecks = table.layer === 'silver' ? allFileChecks(table) : [];
  return {
    name: table.name,
    layer: table.layer,
    description: table.description,
    ...(table.layer === 'silver' ? { files: table.source.files, load: table.load } : {}),
    key: table.key,
    ...(table.partitionBy.length > 0 && { partitionBy: table.partitionBy }),
    ...(table.layer === 'gold' && table.partitionBy.length > 0 && { build: buildInWords(table, model) }),
    columns: table.columns.map(({ name, type, required }) => ({ name, type, required })),
    rules: [
      ...fileChecks.map((check) => ({ ...check, severity: severityOf(check), enabled: true, implicit: true })),
      ...table.rules.map(ruleListing),
    ],
  };
}

function ruleListing(rule: Rule): RuleListing {
  const { name, layer, action, implicit, disabledBecause, description = `${expectationOf(rule)}.` } = rule;
  const [severity, haltAbove] = [severityOf(rule), rule.haltAbove?.text];
  return { name, layer, action, severity, enabled: disabledBecause === undefined, implicit, description, haltAbove };
}
