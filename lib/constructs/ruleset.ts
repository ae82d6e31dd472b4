import { readFileSync } from 'node:fs';
import { Token } from 'aws-cdk-lib';
import * as glue from 'aws-cdk-lib/aws-glue';
import { Construct } from 'constructs';
import { UsageError, reasonOf } from '../common/errors';
import { counted, formatCount, quoted, suggestion } from '../common/words';
import { meaningOf, simpleRulesOf } from '../dqdl/meaning';
import { missingColumn, needsOf } from '../dqdl/needs';
import { Obstacle } from '../dqdl/obstacle';
import { parsePastedDqdl } from '../dqdl/parse';
import { MAX_RULES, MAX_RULESET_LENGTH } from '../dqdl/print';
import { printDqdl } from '../dqdl/print-tree';
import type { DqdlRuleset } from '../dqdl/tree';
import { tableRuleset } from '../rules/ruleset';
import { namedTable } from '../spec/find-table';
import type { Table } from '../spec/model';
import { resolveSpec } from '../spec/resolve';
import type { LakehouseSpec } from '../spec/types';
import { qualifiedName } from '../spec/user-sql';
import { validateSpec } from '../spec/validate';
import { MAX_DESCRIPTION, catalogText } from './catalog-text';
import { digest } from './names';
import { refuse } from './refuse';

const MAX_NAME = 255;

/** The rules of a `QualityRuleset`, checked at synth time. */
export class Dqdl {
  /** A ruleset, or rules with no `Rules = [ ]` around them. */
  static fromText(text: string): Dqdl {
    if (Token.isUnresolved(text)) throw new UsageError('DQDL is checked at synth time, so it cannot hold a token.');
    const tree = parsePastedDqdl(text);
    const printed = printDqdl(tree);
    const bytes = Buffer.byteLength(printed);
    if (tree.rules.length > MAX_RULES || bytes > MAX_RULESET_LENGTH) {
      const size = `The ruleset has ${counted(tree.rules.length, 'rule')} in ${counted(bytes, 'byte')}`;
      const limits = `${formatCount(MAX_RULES)} rules and ${formatCount(MAX_RULESET_LENGTH)} bytes`;
      throw new UsageError(`${size}, and Glue allows ${limits}. Divide it between several rulesets.`);
    }
    return new Dqdl(printed);
  }

  /** The same from a file. */
  static fromFile(path: string): Dqdl {
    try {
      return Dqdl.fromText(readFileSync(path, 'utf8'));
    } catch (cause) {
      throw new UsageError(`Cannot use ${path}: ${reasonOf(cause)}`, { cause });
    }
  }

  /**
   * What a table of a spec promises.
   *
   * @param table such as `silver.orders` or `gold.daily_sales`
   * @param environment decides which rules with `environments` are enabled
   */
  static fromSpec(spec: LakehouseSpec, table: string, environment?: string): Dqdl {
    return Dqdl._promisedBy(namedTable(resolveSpec(validateSpec(spec), environment), table));
  }

  /** @internal */
  static _promisedBy(table: Table): Dqdl {
    const { ruleset, omitted } = tableRuleset(table);
    const leftOut = omitted.length > 0 ? ` Checked by Assay only: ${omitted.map(({ rule }) => rule).join(', ')}.` : '';
    return new Dqdl(ruleset, `What ${qualifiedName(table)} promises.${leftOut}`);
  }

  private constructor(
    /** The text that Glue is given. */
    readonly text: string,
    readonly description?: string,
  ) {}
}

export interface QualityRulesetProps {
  /** The Glue database of the table. */
  readonly databaseName: string;
  /** The table, which must exist when the ruleset is deployed. */
  readonly tableName: string;
  /** What the table must meet: from `Dqdl.fromText`, `fromFile` or `fromSpec`. */
  readonly rules: Dqdl;
  /**
   * The table's columns. A rule that names another then stops the synth.
   *
   * @default - the names in the rules are not checked
   */
  readonly columns?: readonly string[];
  /**
   * Unique in the account and Region. Glue cannot move a ruleset to another table, so change the name with the table.
   *
   * @default - `<databaseName>_<tableName>_` and a hash of the construct's path
   */
  readonly rulesetName?: string;
  /**
   * What the ruleset is for.
   *
   * @default - for a spec's table, a sentence that names the rules that DQDL cannot state
   */
  readonly description?: string;
}

/** A Glue Data Quality ruleset on any table of the Glue Data Catalog. */
export class QualityRuleset extends Construct {
  readonly rulesetName: string;
  readonly databaseName: string;
  readonly tableName: string;
  readonly rules: Dqdl;

  constructor(scope: Construct, id: string, props: QualityRulesetProps) {
    super(scope, id);
    const { databaseName, tableName, rules, columns, description = rules.description } = props;
    const { rulesetName = `${databaseName}_${tableName}_${digest(this.node.path).slice(0, 8)}` } = props;
    if (!Token.isUnresolved(rulesetName) && (rulesetName === '' || rulesetName.length > MAX_NAME)) {
      refuse(this, `The ruleset's name has ${rulesetName.length} characters. Give a rulesetName of 1 to ${MAX_NAME}.`);
    }
    if (columns) this.checkColumns(parsePastedDqdl(rules.text), columns);
    this.rulesetName = rulesetName;
    this.databaseName = databaseName;
    this.tableName = tableName;
    this.rules = rules;
    new glue.CfnDataQualityRuleset(this, 'Resource', {
      name: rulesetName,
      description: catalogText(description, MAX_DESCRIPTION),
      ruleset: rules.text,
      targetTable: { databaseName, tableName },
    });
  }

  private checkColumns({ rules }: DqdlRuleset, columns: readonly string[]): void {
    for (const rule of rules.flatMap(simpleRulesOf)) {
      const meaning = meaningOf(rule);
      if (meaning instanceof Obstacle) continue;
      const needs = needsOf(meaning.demand, rule.where);
      // The columns of other tables are not known here.
      const own = needs.columns.filter(({ tables }) => !tables.some((table) => needs.aliases.includes(table)));
      const missing = missingColumn({ ...needs, columns: own }, () => columns)?.name;
      if (missing === undefined) continue;
      refuse(this, `A ${rule.type} rule names the column ${quoted(missing)}. ${suggestion(missing, columns)}`);
    }
  }
}
