import { closestWord, counted, listed, quoted } from '../common/words';
import { isTimeZone, minutesOfDay } from './clock';
import { MAX_AMOUNT, parseCondition, parseConstantName } from './parse-condition';
import { RULE_TYPE_NAMES, type RuleType, type Signature, findRuleType } from './rule-types';
import type { Token, Tokens } from './tokens';
import type {
  DqdlAnalyzer,
  DqdlCondition,
  DqdlLabels,
  DqdlParameter,
  DqdlRule,
  DqdlRuleset,
  DqdlSimpleRule,
  DqdlSize,
} from './tree';

/** What the sections ahead of the rules declared. */
export type Declarations = Pick<DqdlRuleset, 'constants' | 'defaultLabels'>;

const [MAX_LABELS, MAX_KEY_LENGTH, MAX_VALUE_LENGTH] = [10, 128, 256];

/** A rule, in which `and` binds tighter than `or`. */
export function parseRule(tokens: Tokens, declared: Declarations): DqdlRule {
  const joined = (kind: 'and' | 'or', operand: () => DqdlRule): DqdlRule => {
    const first = operand();
    const operands = [first];
    while (tokens.take(kind)) operands.push(operand());
    return operands.length > 1 ? { kind, operands, labels: {} } : first;
  };
  return joined('or', () => joined('and', () => parseOperandRule(tokens, declared)));
}

function parseOperandRule(tokens: Tokens, declared: Declarations): DqdlRule {
  if (!tokens.take('(')) return parseSimpleRule(tokens, declared);
  const rule = tokens.nested(() => parseRule(tokens, declared));
  tokens.expect(')', 'Close the parenthesis.');
  return tokens.take('labels') ? { ...rule, labels: parseLabels(tokens, declared.defaultLabels) } : rule;
}

function parseSimpleRule(tokens: Tokens, declared: Declarations): DqdlSimpleRule {
  const { start, type, signature, parameters } = parseHead(tokens);
  const name = start.text;
  if (name === 'AllStatistics') tokens.fail(start, 'AllStatistics is not a rule.', 'Move it to the Analyzers section.');
  const conditionStart = tokens.peek();
  const condition = fitCondition(parseCondition(tokens), signature);
  if (condition === false) {
    const reason = `${name} ${conditionsInWords(signature)}.`;
    if (conditionStart === tokens.peek() && conditionStart.type === 'word') tokens.unexpected('a condition', reason);
    tokens.fail(conditionStart, reason, `Write it like ${name} ${type.example}.`);
  }
  const where = parseWhere(tokens, name, type);
  const labels = tokens.take('labels') ? parseLabels(tokens, declared.defaultLabels) : {};
  const rule: DqdlSimpleRule = {
    kind: 'simple',
    type: name,
    parameters,
    ...(condition && { condition }),
    ...(where !== undefined && { where }),
    ...parseTags(tokens, name, type),
    labels,
  };
  if (tokens.isAt('where') || tokens.isAt('labels')) {
    tokens.fail(tokens.peek(), `"${tokens.peek().text}" is out of place.`, 'The order is: where, labels, with.');
  }
  checkConstants(tokens, start, rule, declared);
  checkTimes(tokens, conditionStart, rule);
  return rule;
}

export function parseAnalyzer(tokens: Tokens): DqdlAnalyzer {
  const { start, signature, parameters } = parseHead(tokens);
  if (signature.conditions.every((sort) => sort === 'none')) {
    tokens.fail(start, `${start.text} measures nothing, so it is not an analyzer.`, 'Move it to the Rules section.');
  }
  const after = tokens.peek();
  if (parseCondition(tokens)) tokens.fail(after, 'An analyzer takes no condition.', 'Move it to the Rules section.');
  return { type: start.text, parameters };
}

function parseHead(tokens: Tokens): {
  start: Token;
  type: RuleType;
  signature: Signature;
  parameters: DqdlParameter[];
} {
  if (tokens.peek().type !== 'word') tokens.unexpected('a rule type', 'Start with one such as IsComplete or RowCount.');
  const start = tokens.next();
  const type = findRuleType(start.text);
  if (type === undefined) {
    const closest = closestWord(start.text, RULE_TYPE_NAMES);
    const fix = closest === undefined ? `Use ${listed(RULE_TYPE_NAMES, 'or')}.` : `Did you mean ${closest}?`;
    tokens.fail(start, `${quoted(start.text)} is not a rule type.`, fix);
  }
  const parameters = parseParameters(tokens);
  const { length } = parameters;
  const signature = type.signatures.find(({ parameters: [least, most] }) => length >= least && length <= most);
  if (signature === undefined) {
    const swallowed = parameters.some((given) => given.kind === 'word' && findRuleType(given.text));
    const fix = swallowed
      ? 'Separate rules with commas, and put each side of an "and" in parentheses.'
      : `Write it like ${start.text} ${type.example}.`;
    tokens.fail(start, `${start.text} cannot take ${counted(length, 'parameter')}.`, fix);
  }
  return { start, type, signature, parameters };
}

function parseParameters(tokens: Tokens): DqdlParameter[] {
  const startsParameter = (distance: number): boolean =>
    ['text', 'word', 'date', 'time'].includes(tokens.peek(distance).type) || tokens.isAt('$', distance);
  const parameters: DqdlParameter[] = [];
  for (;;) {
    // As in Glue, an "and" with no parenthesis after it joins parameters, not rules.
    if ((tokens.isAt('of') || tokens.isAt('and')) && startsParameter(1)) tokens.next();
    const { type, text } = tokens.peek();
    const isMiscasedOperator = type === 'word' && /^(?:in|between)$/i.test(text) && parameters.length > 0;
    if (!startsParameter(0) || (isMiscasedOperator && (tokens.isAt('[', 1) || tokens.peek(1).type === 'integer')))
      break;
    if (tokens.take('$')) parameters.push({ kind: 'constant', name: parseConstantName(tokens) });
    else if (type === 'word') parameters.push({ kind: 'word', text: tokens.next().text });
    else parameters.push({ kind: 'text', text: tokens.quotedText('a parameter') });
  }
  return parameters;
}

/** The condition as the rule type reads it, or false if the type has no use for it. */
function fitCondition(given: DqdlCondition | undefined, { conditions }: Signature): DqdlCondition | undefined | false {
  if (conditions.includes(given?.on ?? 'none')) return given;
  if (given?.on !== 'number' || !conditions.includes('size')) return false;
  const sizes = given.operands.flatMap((operand): DqdlSize[] =>
    operand.kind === 'number' && /^\d+$/.test(operand.digits) && Number(operand.digits) <= MAX_AMOUNT
      ? [{ kind: 'size', amount: Number(operand.digits), unit: 'B' }]
      : [],
  );
  return sizes.length === given.operands.length && { on: 'size', operator: given.operator, operands: sizes };
}

function conditionsInWords({ conditions }: Signature): string {
  const sorts = conditions.filter((sort) => sort !== 'none').map((sort) => `a ${sort}`);
  if (sorts.length === 0) return 'takes no condition here';
  return `${conditions.includes('none') ? 'can only take' : 'needs'} a comparison with ${listed(sorts, 'or')}`;
}

function parseWhere(tokens: Tokens, name: string, type: RuleType): string | undefined {
  const start = tokens.peek();
  if (!tokens.take('where')) return undefined;
  if (!type.takesWhere) tokens.fail(start, `${name} takes no "where".`, 'Remove it, or write the rule as CustomSql.');
  const where = tokens.quotedText('a Spark SQL condition');
  if (where === '') tokens.fail(start, 'The "where" is empty.', 'Give it a condition, or remove it.');
  return where;
}

function parseTags(tokens: Tokens, name: string, type: RuleType): Pick<DqdlSimpleRule, 'threshold' | 'tags'> {
  const tags = new Map<string, DqdlSimpleRule['tags'][string]>();
  let threshold: DqdlSimpleRule['threshold'];
  while (tokens.take('with')) {
    if (tokens.peek().type !== 'word') tokens.unexpected('"threshold" or a tag', 'Write it without quotes.');
    const tag = tokens.next();
    const given = parseCondition(tokens) ?? tokens.unexpected('a condition', 'Write it like "with threshold > 0.9".');
    const [value] = given.operands;
    if (tag.text.toLowerCase() === 'threshold' && given.on === 'number' && value?.kind !== 'null') {
      const takers = RULE_TYPE_NAMES.filter((other) => findRuleType(other)?.takesThreshold);
      if (!type.takesThreshold) tokens.fail(tag, `${name} takes no threshold.`, `Only ${listed(takers)} do.`);
      if (threshold) tokens.fail(tag, 'A rule can have one threshold.', 'Use "between" for two bounds.');
      threshold = given;
    } else if (given.operator === '=' && (given.on === 'number' || given.on === 'text') && given.operands[0]) {
      tags.set(tag.text, given.operands[0]);
    } else {
      const isSlip = tag.text !== 'threshold' && closestWord(tag.text, ['threshold']) !== undefined;
      const fix = isSlip ? 'Did you mean threshold?' : `Write it like with ${tag.text} = "value".`;
      tokens.fail(tag, 'A tag takes "=" and a text or a number.', fix);
    }
  }
  return { ...(threshold && { threshold }), tags: Object.fromEntries(tags) };
}

/** `= ["key"="value", ...]`. The labels that a rule inherits count towards its limit. */
export function parseLabels(tokens: Tokens, inherited: DqdlLabels): DqdlLabels {
  const fix = 'Write labels like ["team"="sales", "tier"="1"].';
  const labels = new Map<string, string>();
  tokens.expect('=', fix);
  tokens.expect('[', fix);
  tokens.list(']', () => {
    const start = tokens.peek();
    const key = tokens.quotedText("a label's key");
    tokens.expect('=', fix);
    const value = tokens.quotedText("a label's value");
    if (key === '' || value === '') tokens.fail(start, 'A label needs both a key and a value.', fix);
    if (key.length > MAX_KEY_LENGTH || value.length > MAX_VALUE_LENGTH) {
      const limits = `Keep keys to ${MAX_KEY_LENGTH} characters and values to ${MAX_VALUE_LENGTH}.`;
      tokens.fail(start, 'This label is too long.', limits);
    }
    if (labels.has(key)) tokens.fail(start, `The label ${quoted(key)} is given twice.`, 'Remove one.');
    labels.set(key, value);
    if (labels.size + Object.keys(inherited).length > MAX_LABELS) {
      tokens.fail(start, `A rule can have ${MAX_LABELS} labels, the default ones included.`, 'Remove some.');
    }
  });
  return Object.fromEntries(labels);
}

function checkConstants(tokens: Tokens, start: Token, rule: DqdlSimpleRule, { constants }: Declarations): void {
  const { parameters, condition } = rule;
  for (const use of [...parameters, ...(condition?.on === 'text' ? condition.operands : [])]) {
    if (use.kind !== 'constant') continue;
    if (!Object.hasOwn(constants, use.name)) {
      const closest = closestWord(use.name, Object.keys(constants));
      const fix =
        closest === undefined ? `Define it ahead of Rules: ${use.name} = "text".` : `Did you mean $${closest}?`;
      tokens.fail(start, `$${use.name} is not defined.`, fix);
    }
    const takesList = !parameters.includes(use) && condition?.operator.endsWith('in') === true;
    if (!takesList && typeof constants[use.name] !== 'string') {
      tokens.fail(start, `$${use.name} is a list, where one text is needed.`, 'A list can only follow "in".');
    }
  }
}

function checkTimes(tokens: Tokens, start: Token, { condition, tags: { timeZone } }: DqdlSimpleRule): void {
  for (const operand of condition?.operands ?? []) {
    if (operand.kind !== 'time') continue;
    if (minutesOfDay(operand.text) === undefined) {
      tokens.fail(start, `${quoted(operand.text)} is not a time of day.`, 'Write it like "9:30 PM" or "21:30".');
    }
    if (timeZone !== undefined && !(timeZone.kind === 'text' && isTimeZone(timeZone.text))) {
      tokens.fail(start, 'The timeZone of this rule is not a time zone.', 'Use a name such as "America/New_York".');
    }
  }
}
