import { UsageError } from '../../../common/errors';
import { printable } from '../../../common/words';
import { standaloneRules } from '../../../dqdl/constants';
import { DqdlError } from '../../../dqdl/error';
import { isRowLevel, meaningOf, simpleRulesOf } from '../../../dqdl/meaning';
import { Obstacle } from '../../../dqdl/obstacle';
import { parseDqdl, parsePastedDqdl } from '../../../dqdl/parse';
import { printAnalyzer, printRule } from '../../../dqdl/print-tree';
import type { DqdlRule, DqdlRuleset } from '../../../dqdl/tree';
import type { Origin } from '../ledger';
import { inSourceWords } from '../settings';
import type { ImportOptions, Imported } from '../types';
import { Workspace } from '../workspace';
import { dqdlRuleName, translateDqdl } from './translate';

const ACTIONS =
  'DQDL has no actions. Here a rule that rows pass or fail quarantines them, and any other halts the batch. To only report, as Glue does, give a rule "action: warn".';

const BY_ROW =
  'A row is quarantined only if it fails every side of the "or". By default Glue judges each side over all rows; "action: warn" and "halt" keep that.';

export interface DqdlFile {
  readonly ruleset: DqdlRuleset;
  /** Text after the last section, which Glue passes over. */
  readonly ignored?: Origin;
}

export function readDqdlFile(text: string, path: string): DqdlFile {
  try {
    return { ruleset: parsePastedDqdl(text) };
  } catch (cause) {
    if (!(cause instanceof DqdlError)) throw cause;
    const ruleset = asGlueReads(text);
    if (!ruleset) throw new UsageError(`${printable(path)} is not valid DQDL. ${cause.message}`, { cause });
    const rest = text
      .split('\n')
      .slice(cause.line - 1)
      .join('\n');
    return { ruleset, ignored: { where: `line ${cause.line}`, what: rest.slice(cause.column - 1).trim() } };
  }
}

function asGlueReads(text: string): DqdlRuleset | undefined {
  try {
    return parseDqdl(`${text}\n`);
  } catch (error) {
    if (error instanceof DqdlError) return undefined;
    throw error;
  }
}

export async function importDqdl(
  { ruleset, ignored }: DqdlFile,
  name: string,
  options: ImportOptions,
): Promise<Imported> {
  const workspace = await Workspace.open(options);
  const { ledger } = workspace;
  const table = workspace.mainDataset(name);
  table.declareSample();
  const scope = table.scope();
  for (const [place, rule] of standaloneRules(ruleset).entries()) {
    const labelled = { ...rule, labels: { ...ruleset.defaultLabels, ...rule.labels } };
    ledger.addRule({ where: `Rules[${place}]`, what: printRule(rule) }, table, dqdlRuleName(rule), (differs) => {
      const own = translateDqdl(labelled, { scope, reference: (alias) => workspace.reference(alias), differs });
      if (removesRows(rule) && hasOr(rule)) differs(BY_ROW);
      return [{ dqdl: printRule(own) }];
    });
  }
  if (ruleset.rules.length > 0) ledger.change({ where: 'Rules', what: 'what a failure does' }, ACTIONS);
  for (const [place, analyzer] of ruleset.analyzers.entries()) {
    const why = 'An analyzer judges nothing. To follow a measure from batch to batch, write a rule with "noAnomaly".';
    ledger.leave({ where: `Analyzers[${place}]`, what: printAnalyzer(analyzer) }, why);
  }
  for (const [where, section] of Object.entries({ Metadata: ruleset.metadata, DataSources: ruleset.dataSources })) {
    if (Object.keys(section).length > 0)
      ledger.leave(
        { where, what: inSourceWords(section) },
        'A spec has no place for this section. No rule depends on it.',
      );
  }
  if (ignored) ledger.leave(ignored, 'Glue ignores what follows the last section. Move any rule in it into "Rules".');
  return workspace.close(name);
}

/** Whether Assay can tell of each row that it passes or fails. */
export function removesRows(rule: DqdlRule): boolean {
  return isRowLevel(rule) && !simpleRulesOf(rule).some((part) => meaningOf(part) instanceof Obstacle);
}

function hasOr(rule: DqdlRule): boolean {
  return rule.kind === 'or' || (rule.kind === 'and' && rule.operands.some(hasOr));
}
