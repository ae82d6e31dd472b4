import type { DqdlCondition, DqdlDictionary, DqdlParameter, DqdlRule, DqdlRuleset, DqdlText } from './tree';

/** The rules of a ruleset with their constants written out, so that each can stand alone. */
export function standaloneRules({ rules, constants }: DqdlRuleset): DqdlRule[] {
  const expand = (rule: DqdlRule): DqdlRule => {
    if (rule.kind !== 'simple') return { ...rule, operands: rule.operands.map(expand) };
    const parameters = withoutConstants(rule.parameters, constants);
    return { ...rule, parameters, ...(rule.condition && { condition: expandCondition(rule.condition, constants) }) };
  };
  return rules.map(expand);
}

export function withoutConstants(parameters: readonly DqdlParameter[], constants: DqdlDictionary): DqdlParameter[] {
  return parameters.map((given) => {
    const text = given.kind === 'constant' ? constants[given.name] : undefined;
    return typeof text === 'string' ? { kind: 'text', text } : given;
  });
}

function expandCondition(condition: DqdlCondition, constants: DqdlDictionary): DqdlCondition {
  if (condition.on !== 'text') return condition;
  const operands = condition.operands.flatMap((operand): DqdlText[] =>
    operand.kind === 'constant'
      ? [constants[operand.name] ?? []].flat().map((text) => ({ kind: 'text', text }))
      : [operand],
  );
  return { ...condition, operands };
}

export function parameterText(parameter: DqdlParameter): string {
  return parameter.kind === 'constant' ? `$${parameter.name}` : parameter.text;
}
