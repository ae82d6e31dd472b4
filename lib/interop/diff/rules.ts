/** Rules that come, go or change, the implicit ones too. */
import { listed, someNames } from '../../common/words';
import { parentsOf } from '../../plan/parents';
import { expectationOf, tableKind } from '../../rules/catalogue';
import { identityOf } from '../../rules/identity';
import type { Rule, Table } from '../../spec/model';
import type { RuleAction } from '../../spec/rule-types';
import { qualifiedName } from '../../spec/user-sql';
import { type Pair, type Specs, type TableChange, both, matchByName, sentences, takeRenamed } from './change';
import { differs } from './meaning';
import { type RuleShift, ruleEffects } from './rule-effects';
import { documentation, tuning } from './settings';
import { type Shift, allowanceShift, demandShifts } from './strictness';

/** A dropped row is harder to get back than a quarantined one. */
const ACTIONS: readonly RuleAction[] = ['warn', 'mark', 'quarantine', 'drop', 'halt'];

const isOn = (rule: Rule | undefined): boolean => rule !== undefined && rule.disabledBecause === undefined;

export function ruleChanges(tables: Pair<Table>, specs: Specs): TableChange[] {
  const columns = new Set(matchByName(both(tables, (table) => table.columns)).kept.map(({ after }) => after.name));
  // What comes and goes with a column or a key is told with it.
  const isOwn = ({ implicit, name }: Rule): boolean =>
    !implicit || name === 'batch.failedRows' || columns.has(/^(\w+)\.(type|required)$/.exec(name)?.[1] ?? '');
  const rules = matchByName(both(tables, (table) => table.rules.filter(isOwn)));
  const renamed = takeRenamed(
    rules,
    (before, after) => !after.implicit && demandShifts({ before, after }).length === 0,
  );
  const versions: Partial<Pair<Rule>>[] = [
    ...rules.removed.map((before) => ({ before })),
    ...rules.added.map((after) => ({ after })),
    ...rules.kept.filter(({ after }) => !isOfColumn(after)),
    ...renamed,
  ];
  return [
    ...renamed.map(renaming),
    ...versions.flatMap((version) => versionChange(version, tables, specs)),
    ...columnRuleChanges(
      rules.kept.filter(({ after }) => isOfColumn(after)),
      tables,
      specs,
    ),
    ...[...rules.kept, ...renamed].flatMap(noteChanges),
  ];
}

function isOfColumn({ implicit, level }: Rule): boolean {
  return implicit && level === 'row';
}

/** One setting of a table changes the type or required rule of every column, which is told once. */
function columnRuleChanges(pairs: readonly Pair<Rule>[], tables: Pair<Table>, specs: Specs): TableChange[] {
  const groups = new Map<string, Pair<Rule>[]>();
  for (const pair of pairs) {
    const { before, after } = both(pair, optionsOf);
    const shift = `${pair.after.name.split('.')[1] ?? ''} rules went from "${before}" to "${after}"`;
    if (before !== after) groups.set(shift, [...(groups.get(shift) ?? []), pair]);
  }
  return [...groups].flatMap(([shift, group]) => {
    const changes = versionChange(group[0] ?? {}, tables, specs);
    if (group.length === 1) return changes;
    const columns = someNames(group.map(({ after }) => after.name.split('.')[0] ?? ''));
    return changes.map((change) => ({ ...change, path: 'columns', summary: `For ${columns}, the ${shift}.` }));
  });
}

function pathOf({ name, implicit }: Rule, isAboutAction = false): string {
  if (!implicit) return `rules.${name}`;
  if (name === 'batch.failedRows') return 'haltAbove';
  const [column = '', kind] = name.split('.');
  return `columns.${column}.${kind === 'type' ? 'onInvalid' : isAboutAction ? 'onMissing' : 'required'}`;
}

function readsHistory(rule: Rule): boolean {
  return rule.level === 'table' && tableKind(rule.check).readsHistory?.(rule.check) === true;
}

function renaming({ before, after }: Pair<Rule>): TableChange {
  return {
    level: readsHistory(after) ? 'warning' : 'safe',
    kind: 'rule.renamed',
    path: pathOf(after),
    summary: `The rule ${before.name} was renamed to ${after.name}.`,
    effects: {
      stored: 'Earlier results, reasons and marks keep the old name.',
      files: readsHistory(after) ? 'Its history starts again.' : undefined,
    },
  };
}

function versionChange({ before, after }: Partial<Pair<Rule>>, tables: Pair<Table>, specs: Specs): TableChange[] {
  const rule = after ?? before;
  if (!rule) return [];
  const pair = before && after && { before, after };
  const demands = pair ? demandShifts(pair) : [];
  const consequences = pair ? consequenceShifts(pair) : [];
  const common = { path: pathOf(rule, pair !== undefined) };
  if (!isOn(before) && !isOn(after)) {
    const whys = pair && both(pair, ({ disabledBecause }) => disabledBecause);
    if (whys && demands.length + consequences.length === 0 && !differs(whys)) return [];
    const verb = pair ? 'changed' : after ? 'added' : 'removed';
    const advice = rule.disabledBecause?.includes('only in') && 'Compare with --environment to see what that means.';
    const summary = sentences(
      `The rule ${rule.name} was ${verb}, and does not run here.`,
      rule.disabledBecause,
      advice,
    );
    return [{ ...common, level: 'safe', kind: `rule.${verb}`, summary: summary ?? '', effects: {} }];
  }
  const told = (kind: string, words: string, shift: RuleShift): TableChange[] => [
    {
      ...common,
      kind: `rule.${kind}`,
      summary: `The rule ${rule.name} was ${kind}: ${words}.`,
      ...ruleEffects(shift, tables, specs),
    },
  ];
  if (!isOn(before) && after) {
    const emptyParents = newParentsOf(after, specs);
    return told(pair ? 'enabled' : 'added', inWords(after), {
      after,
      failsMore: true,
      failsFewer: false,
      emptyParents,
    });
  }
  if (!isOn(after) && before)
    return told(pair ? 'disabled' : 'removed', inWords(before), { before, failsMore: false, failsFewer: true });
  const shifts = new Set([...demands, ...consequences]);
  if (!pair || shifts.size === 0) return [];
  const [only] = shifts.size === 1 ? shifts : [];
  const kind = only === 'tighter' ? 'tightened' : only === 'looser' ? 'loosened' : 'changed';
  const words = both(pair, inWords);
  return told(
    kind,
    words.before === words.after
      ? `${words.after}, with other settings or code`
      : `${words.after}. It was: ${words.before}`,
    {
      ...pair,
      failsMore: only !== 'looser',
      failsFewer: only !== 'tighter',
      onlyConsequences: demands.length === 0,
      restartsHistory: readsHistory(pair.after) && differs(both(pair, (version) => identityOf(version).series)),
      emptyParents: newParentsOf(pair.after, specs),
    },
  );
}

function consequenceShifts(rules: Pair<Rule>): Shift[] {
  const { before, after } = both(rules, ({ action }) => ACTIONS.indexOf(action));
  const limits = allowanceShift(
    both(rules, ({ haltAbove }) => haltAbove),
    'all',
  );
  if (before === after) return limits;
  const action = after > before ? 'tighter' : 'looser';
  // A limit on halts says nothing beside an action that always halts.
  return rules.before.action === 'halt' || rules.after.action === 'halt' ? [action] : [action, ...limits];
}

function inWords(rule: Rule): string {
  return `${expectationOf(rule)} (${optionsOf(rule)})`;
}

function optionsOf(rule: Rule): string {
  const group = rule.level === 'row' && rule.failsGroup?.map(({ name }) => name);
  const options = [
    rule.action,
    rule.haltAbove && `halt above ${rule.haltAbove.text}`,
    rule.layer === 'bronze' && !rule.implicit && 'on the text',
    rule.level === 'table' && rule.scope === 'table' && 'on the whole table',
    rule.level === 'row' && rule.nullFails && 'NULL fails',
    group && `with every row of the same ${listed(group)}`,
  ];
  return options.filter(Boolean).join(', ');
}

/** The tables that the rule refers to and that the old spec lacks. */
function newParentsOf(rule: Rule, { before }: Specs): string[] {
  const known = [...before.datasets, ...before.gold].map(qualifiedName);
  const parents = rule.level === 'row' && !rule.negate ? parentsOf([rule]).map(qualifiedName) : [];
  return parents.filter((name) => !known.includes(name));
}

function noteChanges(rules: Pair<Rule>): TableChange[] {
  const { name } = rules.after;
  const alerting = { stack: 'Its later failures alert by the new setting.' };
  return [
    ...documentation(
      'description',
      both(rules, ({ description }) => description),
      `The description of the rule ${name}`,
    ),
    ...tuning(
      'alerts.changed',
      'severity',
      both(rules, ({ severity }) => severity),
      alerting,
      `severity of ${name}`,
    ),
    ...tuning(
      'alerts.changed',
      'alertAbove',
      both(rules, ({ alertAbove }) => alertAbove),
      alerting,
      `alertAbove of ${name}`,
    ),
    ...tuning(
      'scores.changed',
      'countsTowards',
      both(rules, ({ countsTowards }) => countsTowards),
      { readers: 'Scores count it another way.' },
      `countsTowards of ${name}`,
    ),
  ].map((change) => ({ ...change, path: `${pathOf(rules.after)}.${change.path}` }));
}
