/** Which DQDL rules of a spec go into the table's stored ruleset, and in what words. */
import { type Meaning, meaningOf, simpleRulesOf } from '../../dqdl/meaning';
import { historyDepth } from '../../dqdl/numbers';
import { Obstacle } from '../../dqdl/obstacle';
import { printRule } from '../../dqdl/print-tree';
import { findRuleType } from '../../dqdl/rule-types';
import type { DqdlRule, DqdlSimpleRule } from '../../dqdl/tree';
import type { DqdlRowsCheck, DqdlTableCheck } from '../../spec/resolve-dqdl';
import { parseExpression, parseQuery } from '../../sql';
import type { DqdlContext, DqdlForm } from '../kind';
import { NEEDS_SECOND_TABLE } from '../omissions';

type Check = DqdlRowsCheck | DqdlTableCheck;

export function storedForm(check: Check, context: DqdlContext): DqdlForm {
  const { rule, undeclared, references } = check;
  const parts = simpleRulesOf(rule);
  const reasons = [
    undeclared.length > 0 && 'It names a column that the table does not have.',
    references.length > 0 && NEEDS_SECOND_TABLE,
    ...parts.map(whyNotLasting),
    check.kind === 'dqdlRows' && !isOfEachRow(rule) && whyOnlyOfBatch(check),
    context.where() !== '' && parts.some(({ type }) => !findRuleType(type)?.takesWhere) && 'Its type takes no "where".',
  ];
  const reason = reasons.find((candidate) => typeof candidate === 'string');
  return reason === undefined ? [printRule(forStoring(rule, context))] : { reason };
}

export function standingOf({ rule }: DqdlTableCheck): 'byGlue' | 'ofEachRow' | undefined {
  if (simpleRulesOf(rule).every((part) => meaningOf(part) instanceof Obstacle)) return 'byGlue';
  return isOfEachRow(rule) ? 'ofEachRow' : undefined;
}

/** Whether any rows that each met the rule in their own batch also meet it together. */
function isOfEachRow(rule: DqdlRule): boolean {
  if (rule.kind !== 'simple') return rule.kind === 'and' && rule.operands.every(isOfEachRow);
  const meaning = meaningOf(rule);
  if (meaning instanceof Obstacle || meaning.bound) return false;
  return meaning.demand.kind === 'eachValue' || meaning.demand.kind === 'columnExists';
}

function whyOnlyOfBatch({ rule, layer }: DqdlRowsCheck): string | undefined {
  if (rule.kind !== 'simple') return 'Glue joins the verdicts of its parts, where Assay removed rows.';
  if (rule.type === 'CustomSql') return 'Its query saw one batch, and may not return the same rows from the table.';
  return layer === 'gold' ? undefined : 'It compares the rows of one batch. Use "unique" to promise it of the table.';
}

function whyNotLasting(rule: DqdlSimpleRule): string | undefined {
  const isPublished = rule.parameters.length < 2 || !/^(?:IsUnique|Uniqueness)$/.test(rule.type);
  if (!isPublished) return "AWS's published parser takes one column here.";
  if (/^(?:Variance|DuplicateRowCount)$/.test(rule.type)) return `Glue's guide has no ${rule.type}.`;
  const meaning = meaningOf(rule);
  if (meaning instanceof Obstacle) return undefined;
  const { demand, bound } = meaning;
  if (['files', 'columnCount', 'columnNames'].includes(demand.kind)) return 'It is about the file, not the table.';
  if (Object.keys(rule.tags).length > 0) return "Glue's guide does not have its tag.";
  if (historyDepth(bound?.operands ?? []) > 0) return 'It compares with earlier batches.';
  return readsClock(meaning, rule.where) ? 'It reads the clock of the run.' : undefined;
}

function readsClock({ demand }: Meaning, where: string | undefined): boolean {
  if (where !== undefined && parseExpression(where).readsClock) return true;
  if ('sql' in demand) return parseQuery(demand.sql).readsClock;
  if (demand.kind !== 'eachValue') return false;
  const { test } = demand;
  return test.on === 'hoursOld' || (test.on === 'date' && test.operands.some(({ kind }) => kind !== 'date'));
}

/** A run of a stored ruleset takes no labels, and the spec's own `where` joins that of each part. */
function forStoring(rule: DqdlRule, context: DqdlContext): DqdlRule {
  if (rule.kind !== 'simple') {
    return { ...rule, labels: {}, operands: rule.operands.map((operand) => forStoring(operand, context)) };
  }
  if (context.where() === '') return { ...rule, labels: {} };
  const own = rule.where === undefined ? [] : [`(${parseExpression(rule.where).toSpark()})`];
  return { ...rule, labels: {}, where: context.where(...own).slice(' where "'.length, -1) };
}
