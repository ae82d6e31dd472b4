/** One DQDL rule with the spec's names for its columns. All else stays as it is, and so keeps Glue's meaning. */
import { parameterText } from '../../../dqdl/constants';
import { type ColumnPair, type Demand, meaningOf, simpleRulesOf } from '../../../dqdl/meaning';
import { isPrimary } from '../../../dqdl/needs';
import { Obstacle } from '../../../dqdl/obstacle';
import type { DqdlRule, DqdlSimpleRule } from '../../../dqdl/tree';
import type { ValueTest } from '../../../dqdl/value-tests';
import { sameName } from '../../../spec/names';
import { NUMERIC_STATISTICS } from '../../../spec/resolve-dqdl';
import type { Use } from '../draft-column';
import type { DraftTable, Scope } from '../draft-table';
import { NotCarried } from '../not-carried';
import { edited, queryEdits, rewriteCondition } from '../sql-rewrite';

export interface DqdlContext {
  readonly scope: Scope;
  /** @throws NotCarried if the spec has no such table */
  readonly reference: (alias: string) => DraftTable;
  readonly differs: (why: string) => void;
}

export function translateDqdl(rule: DqdlRule, context: DqdlContext): DqdlRule {
  if (rule.kind !== 'simple') return { ...rule, operands: rule.operands.map((part) => translateDqdl(part, context)) };
  const meaning = meaningOf(rule);
  if (meaning instanceof Obstacle && meaning.outcome !== 'skipped') throw meaning;
  if (meaning instanceof Obstacle) context.differs(`Assay reports it as skipped. ${meaning.reason}`);
  const texts = meaning instanceof Obstacle ? skippedParameters(rule, context) : parametersOf(meaning.demand, context);
  return {
    ...rule,
    ...(texts && { parameters: texts.map((text) => ({ kind: 'text', text })) }),
    ...(rule.where !== undefined && { where: rewriteCondition(rule.where, context.scope) }),
  };
}

/** A rule that only Glue can evaluate still names columns. */
function skippedParameters(rule: DqdlSimpleRule, context: DqdlContext): string[] | undefined {
  const [first = '', ...rest] = rule.parameters.map(parameterText);
  if (rule.type === 'DetectAnomalies') {
    const use = NUMERIC_STATISTICS.includes(first) ? 'number' : undefined;
    const namesColumns = !/Match$|^CustomSql$|^Referential/.test(first);
    return namesColumns ? [first, ...rest.map((name) => nameIn(context.scope, name, use))] : undefined;
  }
  const zero = { on: 'number', operator: '=', operands: [{ kind: 'number', digits: '0' }] } as const;
  const condition = rule.condition?.on === 'number' ? zero : rule.condition;
  const plain = meaningOf({ ...rule, condition, threshold: undefined, tags: {} });
  return plain instanceof Obstacle ? undefined : parametersOf(plain.demand, context);
}

function nameIn(scope: Scope, name: string, use?: Use): string {
  const column = scope.column(name);
  if (scope.isBronze) column.bronzeSql();
  else column.suits(use);
  return column.name;
}

function parametersOf(demand: Demand, { scope, reference }: DqdlContext): string[] | undefined {
  const paired = (alias: string, pairs: readonly ColumnPair[]): ColumnPair[] =>
    pairs.map(([own, other]) => {
      const parent = reference(alias).scope().column(other);
      scope.column(own).takeTypeOf(parent);
      return [nameIn(scope, own), parent.name];
    });
  switch (demand.kind) {
    case 'eachValue':
      return [nameIn(scope, demand.column, useOfTest(demand.test))];
    case 'unique':
      return demand.columns.map((name) => nameIn(scope, name));
    case 'statistic':
      return demand.columns.map((name) =>
        nameIn(scope, name, NUMERIC_STATISTICS.includes(demand.name) ? 'number' : undefined),
      );
    case 'columnExists': {
      const column = scope.column(demand.column);
      // The rule decides what becomes of a file without it.
      if (column.isGuessed || column.sampled) column.stated = { ...column.stated, mayBeAbsent: true };
      return [nameIn(scope, demand.column)];
    }
    case 'numberQuery':
    case 'rowQuery': {
      const scopeOf = (parts: readonly string[]): Scope => {
        if (isPrimary(parts.join('.'))) return scope;
        const table = reference(parts.join('.'));
        if (sameName(table.name, parts.at(-1) ?? '')) return table.scope();
        throw new NotCarried(
          `The table that it reads is called ${table.name} in the spec. Write the rule with that name.`,
        );
      };
      return [edited(demand.sql, queryEdits(demand.sql, scopeOf))];
    }
    case 'references': {
      const keys = paired(demand.alias, demand.keys);
      const others = keys.map(([, other]) => other).join(',');
      return [
        keys.map(([own]) => own).join(','),
        `${reference(demand.alias).name}.${keys.length > 1 ? `{${others}}` : others}`,
      ];
    }
    case 'datasetMatch': {
      const lists = [demand.keys, ...(demand.compared ? [demand.compared] : [])];
      const mappings = lists.map((pairs) =>
        paired(demand.alias, pairs)
          .map((pair) => pair.join('->'))
          .join(','),
      );
      return [reference(demand.alias).name, ...mappings];
    }
    case 'rowCountMatch':
    case 'schemaMatch':
      return [reference(demand.alias).name];
    case 'aggregateMatch':
      return demand.sides.map(({ name, alias, column }) => {
        if (alias === undefined || isPrimary(alias)) return `${name}(${nameIn(scope, column, 'number')})`;
        return `${name}(${reference(alias).name}.${nameIn(reference(alias).scope(), column, 'number')})`;
      });
    default:
      return undefined;
  }
}

function useOfTest(test: ValueTest): Use | undefined {
  switch (test.on) {
    case 'presence':
      return undefined;
    case 'number':
      return test.operands.length > 0 ? 'number' : undefined;
    case 'date':
    case 'hoursOld':
      return test.operands.length > 0 ? 'time' : undefined;
    case 'text':
      return test.operands.length > 0 || test.listsBlank ? 'text' : undefined;
    default:
      return 'text';
  }
}

const OPERATOR_WORDS: Readonly<Record<string, string>> = {
  '=': 'equals',
  '!=': 'is not',
  '>': 'above',
  '>=': 'at least',
  '<': 'below',
  '<=': 'at most',
  in: 'in list',
  'not in': 'not in list',
};

/** A name such as `price_at_least` or `id_exists_and_is_complete`. */
export function dqdlRuleName(rule: DqdlRule): string {
  const parts = simpleRulesOf(rule).slice(0, 3);
  const columnOf = ({ type, parameters: [first] }: DqdlSimpleRule): string =>
    first === undefined || /Sql|Match|File/.test(type) ? '' : parameterText(first);
  const words = parts.map((part, place) => {
    const { type, condition: { operator = '' } = {} } = part;
    const demand =
      type === 'ColumnValues' ? (OPERATOR_WORDS[operator] ?? operator) : type.replace(/^Column(?!Count)/, '');
    const isRepeated = parts.slice(0, place).some((earlier) => columnOf(earlier) === columnOf(part));
    return `${isRepeated ? '' : columnOf(part)} ${demand.replace(/(?<=[a-z])[A-Z]/g, ' $&')}`;
  });
  return words.join(` ${rule.kind} `).trim().toLowerCase().replace(/\s+/g, '_');
}
