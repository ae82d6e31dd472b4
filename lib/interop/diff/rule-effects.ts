/** What follows when a rule fails more rows or fewer. */
import { listed } from '../../common/words';
import { tableRuleset } from '../../rules/ruleset';
import type { Rule, Table } from '../../spec/model';
import type { RuleAction } from '../../spec/rule-types';
import { type Pair, type Specs, type Step, type TableChange, downstreamOf, optional, sentences } from './change';
import { GOLD_AFTER_DEPLOY, GOLD_IS_REBUILT } from './refusal';

/** A version is absent where the rule does not run. */
export interface RuleShift extends Partial<Pair<Rule>> {
  readonly failsMore: boolean;
  readonly failsFewer: boolean;
  /** The same rows fail, and only what comes of that is new. */
  readonly onlyConsequences?: boolean;
  readonly restartsHistory?: boolean;
  /** The tables that it refers to and that have no rows yet. */
  readonly emptyParents?: readonly string[];
}

const FATES: Readonly<Record<RuleAction, string>> = {
  warn: 'is published, with a warning',
  mark: 'is published and marked',
  drop: 'is dropped',
  quarantine: 'is quarantined',
  halt: 'halts its batch',
};

const halts = (rule: Rule | undefined): boolean => rule?.action === 'halt' || rule?.haltAbove !== undefined;
const removesRows = (rule: Rule | undefined): boolean =>
  rule?.level === 'row' && (rule.action === 'quarantine' || rule.action === 'drop');
const bars = (rule: Rule | undefined): boolean => halts(rule) || removesRows(rule);

export function ruleEffects(
  shift: RuleShift,
  tables: Pair<Table>,
  specs: Specs,
): Pick<TableChange, 'level' | 'effects' | 'step'> {
  const { before, after, failsMore, failsFewer, restartsHistory, emptyParents = [] } = shift;
  const keepsMoreOut = failsMore && bars(after);
  const stillRemoves = shift.onlyConsequences === true && removesRows(after);
  const letsMoreIn = failsFewer && bars(before) && !(stillRemoves && !halts(before));
  const level = keepsMoreOut || letsMoreIn || restartsHistory ? 'warning' : 'safe';
  const readers = sentences(
    letsMoreIn && 'They may get rows that the rule kept out.',
    keepsMoreOut && 'They may get fewer new rows.',
    (letsMoreIn || keepsMoreOut) && downstreamOf(specs, tables.after),
  );
  const promises = [before && promiseOf(before, tables.before), after && promiseOf(after, tables.after)];
  const ruleset = promises[0] !== promises[1] && "The table's Glue ruleset changes.";
  if (tables.after.layer === 'gold')
    return { level, effects: { stored: GOLD_IS_REBUILT, readers, stack: sentences(ruleset, GOLD_AFTER_DEPLOY) } };

  const mayFailAudit = failsMore && ruleset && promises[1] !== undefined;
  const effects = {
    stored: sentences(
      failsMore && 'Published rows are not judged again.',
      failsFewer && bars(before) && 'What it has kept out stays out.',
      failsFewer && before?.action === 'mark' && 'Marked rows keep their mark.',
    ),
    readers,
    files: sentences(
      after && fateOf(after),
      restartsHistory && 'Its history starts again.',
      emptyParents.length > 0 && `Until ${listed(emptyParents)} is loaded, every row with a value fails it.`,
    ),
    stack: sentences(ruleset, mayFailAudit && 'An audit may fail on earlier rows.'),
  };
  return {
    level,
    effects,
    step: (failsFewer ? recovery(shift) : undefined) ?? (failsMore ? enforcement(after) : undefined),
  };
}

function fateOf(rule: Rule): string {
  const limit = rule.haltAbove ? ` Above ${rule.haltAbove.text}, the batch is halted.` : '';
  if (rule.level === 'row') return `A row that fails it ${FATES[rule.action]}.${limit}`;
  return `A batch that fails it is ${rule.action === 'halt' ? 'halted' : 'published, with a warning'}.${limit}`;
}

/** What brings back the rows that the old rule kept out. */
function recovery({ before, after, onlyConsequences }: RuleShift): Step | undefined {
  const freesRows = removesRows(before) && !(onlyConsequences && after?.action === before?.action);
  if (freesRows && before?.action === 'drop') return optional('rebuild', 'judge the rows that it dropped again');
  if (freesRows) return optional('replay', 'publish open quarantine rows that pass now');
  if (halts(before)) return optional('retry', 'load batches that it halted');
  return before?.action === 'mark' ? optional('rebuild', 'take its mark off earlier rows') : undefined;
}

/** A table rule changes no earlier row, so a rebuild has nothing to do for it. */
function enforcement(rule: Rule | undefined): Step | undefined {
  if (!rule || (rule.action === 'warn' && !rule.haltAbove) || rule.level === 'table') return undefined;
  return optional('rebuild', `judge earlier rows by it${halts(rule) ? '; if that halts, nothing is changed' : ''}`);
}

/** The table's ruleset as this rule alone makes it, if the rule has a part in it. */
function promiseOf(rule: Rule, table: Table): string | undefined {
  const others = table.rules.filter((other) => other.implicit && other.name.endsWith('.type') && other !== rule);
  const rulesetOf = (rules: readonly Rule[]): string => tableRuleset({ ...table, rules }).ruleset;
  const without = new Set(rulesetOf(others).split(/,?\n/));
  const lines = rulesetOf([...others, rule]).split(/,?\n/);
  return lines.filter((line) => !without.has(line)).join('\n') || undefined;
}
