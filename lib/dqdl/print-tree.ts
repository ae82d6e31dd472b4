import { UsageError } from '../common/errors';
import { quoted } from '../common/words';
import type { Operand } from './parse-condition';
import type {
  DqdlAnalyzer,
  DqdlCondition,
  DqdlDictionary,
  DqdlLabels,
  DqdlParameter,
  DqdlRule,
  DqdlRuleset,
} from './tree';

/**
 * A ruleset as DQDL, one rule to a line. Parsing the result gives the same tree. Comments are not kept.
 *
 * @throws if a text in the tree has a double quote with no backslash before it, which would end the text early.
 */
export function printDqdl(ruleset: DqdlRuleset): string {
  const { metadata, dataSources, constants, defaultLabels, rules, analyzers } = ruleset;
  const lines = [
    ...printDictionary('Metadata', metadata),
    ...printDictionary('DataSources', dataSources),
    ...Object.entries(constants).map(([name, value]) => `${name} = ${printTexts(value)}`),
    ...printLabels('DefaultLabels', defaultLabels),
    ...printSection('Rules', rules.map(printRule)),
    ...printSection('Analyzers', analyzers.map(printAnalyzer)),
  ];
  return `${lines.join('\n')}\n`;
}

export function printRule(rule: DqdlRule): string {
  const labels = printLabels('labels', rule.labels);
  if (rule.kind !== 'simple') {
    const joined = rule.operands.map((operand) => `(${printRule(operand)})`).join(` ${rule.kind} `);
    return labels.length > 0 ? [`(${joined})`, ...labels].join(' ') : joined;
  }
  return [
    printAnalyzer(rule),
    ...(rule.condition ? [printCondition(rule.condition)] : []),
    ...(rule.where === undefined ? [] : [`where ${inQuotes(rule.where)}`]),
    ...labels,
    ...(rule.threshold ? [`with threshold ${printCondition(rule.threshold)}`] : []),
    ...Object.entries(rule.tags).map(([name, value]) => `with ${name} = ${printOperand(value)}`),
  ].join(' ');
}

export function printAnalyzer({ type, parameters }: DqdlAnalyzer): string {
  return [type, ...parameters.map(printOperand)].join(' ');
}

export function printCondition({ operator, operands }: DqdlCondition): string {
  const printed = operands.map(printOperand);
  const isList = operator.endsWith('in') && !(operands.length === 1 && operands[0]?.kind === 'constant');
  return `${operator} ${isList ? `[${printed.join(', ')}]` : printed.join(' and ')}`;
}

export function printOperand(operand: Operand | DqdlParameter): string {
  switch (operand.kind) {
    case 'text':
    case 'date':
    case 'time':
      return inQuotes(operand.text);
    case 'word':
      return operand.text;
    case 'constant':
      return `$${operand.name}`;
    case 'number':
      return operand.digits;
    case 'null':
    case 'empty':
      return operand.kind.toUpperCase();
    case 'whitespacesOnly':
      return 'WHITESPACES_ONLY';
    case 'call':
      return `${operand.name}${operand.name === 'now' ? ' ' : ''}(${operand.operands.map(printOperand).join(', ')})`;
    case 'arithmetic': {
      // DQDL has no precedence, so parentheses spare the reader a surprise.
      const [left, right] = [operand.left, operand.right].map((side) =>
        side.kind === 'arithmetic' ? `(${printOperand(side)})` : printOperand(side),
      );
      return [left, operand.operator, right].join(' ');
    }
    case 'now':
      return operand.shift ? `(now() ${operand.shift.sign} ${printOperand(operand.shift.by)})` : 'now()';
    case 'duration':
    case 'size':
      return `${operand.amount} ${operand.unit}`;
  }
}

function inQuotes(text: string): string {
  if (/["\\]/.test(text.replace(/\\[^]/g, ''))) {
    throw new UsageError(`DQDL cannot hold the text ${quoted(text)}. Put a backslash before each " and a final \\.`);
  }
  return `"${text}"`;
}

function printTexts(value: DqdlDictionary[string]): string {
  return typeof value === 'string' ? inQuotes(value) : `[${value.map(inQuotes).join(', ')}]`;
}

function printDictionary(name: string, dictionary: DqdlDictionary): string[] {
  const entries = Object.entries(dictionary).map(([key, value]) => `${inQuotes(key)}: ${printTexts(value)}`);
  return entries.length > 0 ? [`${name} = { ${entries.join(', ')} }`] : [];
}

function printLabels(name: string, labels: DqdlLabels): string[] {
  const entries = Object.entries(labels).map((entry) => entry.map(inQuotes).join('='));
  return entries.length > 0 ? [`${name}=[${entries.join(', ')}]`] : [];
}

function printSection(name: string, entries: readonly string[]): string[] {
  return entries.length > 0 ? [`${name} = [`, entries.map((entry) => `    ${entry}`).join(',\n'), ']'] : [];
}
