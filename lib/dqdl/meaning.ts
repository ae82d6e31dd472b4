/** What a rule asks of the data, with its parameters taken apart. It needs no schema, so a spec can check it. */
import { closestWord, listed, quoted } from '../common/words';
import { type ParsedSql, SqlError, parseExpression, parseQuery } from '../sql';
import { PER_ENGINE_FIX } from '../sql/error';
import { parameterText } from './constants';
import { type FileTest, fileTestOf } from './file-tests';
import { historyDepth } from './numbers';
import { Obstacle, orObstacle } from './obstacle';
import { namePattern } from './patterns';
import { RULE_TYPE_NAMES, type RuleTypeName } from './rule-types';
import type { DqdlNumberCondition, DqdlRule, DqdlSimpleRule } from './tree';
import { type ValueTest, valueTestOf } from './value-tests';

export type Statistic = Extract<
  RuleTypeName,
  | 'ColumnCorrelation'
  | 'Completeness'
  | 'DistinctValuesCount'
  | 'DuplicateRowCount'
  | 'Entropy'
  | 'Mean'
  | 'RowCount'
  | 'StandardDeviation'
  | 'Sum'
  | 'Uniqueness'
  | 'UniqueValueRatio'
  | 'Variance'
>;

/** A column of the judged table and its counterpart in a reference. */
export type ColumnPair = readonly [own: string, other: string];

/** `alias` is absent for a column of the judged table. */
export interface Aggregate {
  readonly name: 'sum' | 'avg';
  readonly alias?: string;
  readonly column: string;
}

export type Demand =
  | { readonly kind: 'eachValue'; readonly column: string; readonly test: ValueTest }
  | { readonly kind: 'unique'; readonly columns: readonly string[]; readonly isKey: boolean }
  | { readonly kind: 'statistic'; readonly name: Statistic; readonly columns: readonly string[] }
  | { readonly kind: 'numberQuery' | 'rowQuery'; readonly sql: string }
  | { readonly kind: 'columnExists'; readonly column: string }
  | { readonly kind: 'columnCount' }
  | { readonly kind: 'columnNames'; readonly pattern: RegExp }
  | { readonly kind: 'references'; readonly alias: string; readonly keys: readonly ColumnPair[] }
  | {
      readonly kind: 'datasetMatch';
      readonly alias: string;
      readonly keys: readonly ColumnPair[];
      readonly compared?: readonly ColumnPair[];
    }
  | { readonly kind: 'rowCountMatch' | 'schemaMatch'; readonly alias: string }
  | { readonly kind: 'aggregateMatch'; readonly sides: readonly [Aggregate, Aggregate] }
  | { readonly kind: 'files'; readonly test: FileTest };

export interface Meaning {
  readonly demand: Demand;
  /** The condition on the rule's measure. Without one, every row or file must pass. */
  readonly bound?: DqdlNumberCondition;
}

const KNOWN_TAGS: Partial<Record<RuleTypeName, readonly string[]>> = {
  ColumnDataType: ['format'],
  ColumnValues: ['ignoreCase', 'timeZone'],
  FileFreshness: ['recentFiles', 'timeZone', 'failFast'],
  FileMatch: ['recentFiles', 'hashAlgorithm', 'failFast'],
  FileSize: ['recentFiles', 'failFast'],
  FileUniqueness: ['recentFiles', 'hashAlgorithm', 'failFast'],
};

/** The rule types whose every row passes or fails by itself, unless they have a threshold or a condition on a number. */
const ROW_LEVEL_TYPES: readonly string[] = [
  'ColumnDataType',
  'ColumnLength',
  'ColumnValues',
  'DataFreshness',
  'IsComplete',
  'IsPrimaryKey',
  'IsUnique',
] satisfies RuleTypeName[];

/** The rule's constants must have been written out. */
export function meaningOf(rule: DqdlSimpleRule): Meaning | Obstacle {
  return orObstacle(() => {
    const demand = demandOf(rule);
    const unknown = Object.keys(rule.tags).filter((tag) => !KNOWN_TAGS[rule.type as RuleTypeName]?.includes(tag));
    for (const tag of unknown) refuseSlip('tag', tag, ['threshold', ...(KNOWN_TAGS[rule.type as RuleTypeName] ?? [])]);
    if (unknown.length > 0) throw new Obstacle('skipped', `Assay cannot apply "with ${listed(unknown)}" to this rule.`);
    if (rule.where !== undefined) checkWhere(rule.where);
    const bound = demand.kind !== 'eachValue' && rule.condition?.on === 'number' ? rule.condition : rule.threshold;
    historyDepth(bound?.operands ?? []);
    return { demand, bound };
  });
}

/** A slip must not switch a rule off. A name that is like none of ours may be one that Glue knows. */
function refuseSlip(kind: string, name: string, known: readonly string[]): void {
  const closest = known.includes(name) ? undefined : closestWord(name, known);
  if (closest !== undefined)
    throw new Obstacle('error', `There is no ${kind} ${quoted(name)}.`, `Did you mean ${closest}?`);
}

export function simpleRulesOf(rule: DqdlRule): DqdlSimpleRule[] {
  return rule.kind === 'simple' ? [rule] : rule.operands.flatMap(simpleRulesOf);
}

/** Whether the rule says that every row must pass, so that removing those that fail satisfies it. */
export function isRowLevel(rule: DqdlRule): boolean {
  return simpleRulesOf(rule).every(
    ({ type, threshold, condition }) =>
      threshold === undefined && (ROW_LEVEL_TYPES.includes(type) || (type === 'CustomSql' && condition === undefined)),
  );
}

/** Whether the rule counts failing rows, even if its verdict rests on their share. */
export function countsRows(rule: DqdlRule): boolean {
  const byShare = ['Completeness', 'DatasetMatch', 'ReferentialIntegrity', 'Uniqueness', 'UniqueValueRatio'];
  return simpleRulesOf(rule).every(
    (each) => byShare.includes(each.type) || isRowLevel({ ...each, threshold: undefined }),
  );
}

function demandOf(rule: DqdlSimpleRule): Demand {
  const type = rule.type as RuleTypeName;
  const parameters = rule.parameters.map(parameterText);
  const [first = '', second = '', third] = parameters;
  switch (type) {
    case 'ColumnDataType':
    case 'ColumnLength':
    case 'ColumnValues':
    case 'DataFreshness':
    case 'IsComplete':
      return { kind: 'eachValue', column: nameIn(first), test: valueTestOf(rule) };
    case 'IsPrimaryKey':
    case 'IsUnique':
      return { kind: 'unique', columns: parameters.map(nameIn), isKey: type === 'IsPrimaryKey' };
    case 'CustomSql':
      parsed(parseQuery, first);
      return { kind: rule.condition ? 'numberQuery' : 'rowQuery', sql: first };
    case 'ColumnExists':
      return { kind: 'columnExists', column: nameIn(first) };
    case 'ColumnCount':
      return { kind: 'columnCount' };
    case 'ColumnNamesMatchPattern':
      return { kind: 'columnNames', pattern: namePattern(first) };
    case 'ReferentialIntegrity':
      return referencesOf(first, second);
    case 'DatasetMatch':
      return {
        kind: 'datasetMatch',
        alias: first,
        keys: pairsIn(second),
        compared: third ? pairsIn(third) : undefined,
      };
    case 'RowCountMatch':
    case 'SchemaMatch':
      return { kind: type === 'SchemaMatch' ? 'schemaMatch' : 'rowCountMatch', alias: first };
    case 'AggregateMatch':
      return { kind: 'aggregateMatch', sides: [aggregateIn(first), aggregateIn(second)] };
    case 'FileFreshness':
    case 'FileMatch':
    case 'FileSize':
    case 'FileUniqueness':
      return { kind: 'files', test: fileTestOf(rule) };
    case 'AllStatistics':
    case 'DetectAnomalies':
      refuseSlip('statistic', first, RULE_TYPE_NAMES);
      throw new Obstacle('skipped', 'Only Glue can evaluate it, with its anomaly model.');
    default:
      return { kind: 'statistic', name: type, columns: parameters.map(nameIn) };
  }
}

function nameIn(text: string): string {
  return text.replace(/^`(.+)`$|^\\"(.+)\\"$/s, '$1$2');
}

function namesIn(list: string): string[] {
  return list.split(',').map((name) => nameIn(name.trim()));
}

function pairsIn(mappings: string): ColumnPair[] {
  return mappings.split(',').map((mapping) => {
    const [own = '', other = own] = mapping.split('->').map((name) => nameIn(name.trim()));
    return [own, other];
  });
}

function referencesOf(ownColumns: string, reference: string): Demand {
  const [, alias, columns = ''] = /^(.+)\.\{(.+)\}$/s.exec(reference) ?? /^(.+)\.([^.]+)$/s.exec(reference) ?? [];
  const [own, others] = [namesIn(ownColumns), namesIn(columns)];
  if (alias === undefined || own.length !== others.length) {
    const reason = `${quoted(reference)} does not name a table and a column for each of ${quoted(ownColumns)}.`;
    throw new Obstacle('fail', reason, 'Write "customers.id", or "a,b" "reference.{x,y}" for several columns.');
  }
  return { kind: 'references', alias, keys: own.map((name, place) => [name, others[place] ?? '']) };
}

function aggregateIn(text: string): Aggregate {
  const [, name, alias, column] = /^\s*(sum|avg)\(\s*(?:([^`]+)\.)?(.+?)\s*\)\s*$/is.exec(text) ?? [];
  if (name === undefined || column === undefined) {
    throw new Obstacle('fail', `${quoted(text)} is not a sum or an avg.`, 'Write it like "sum(reference.amount)".');
  }
  return { name: name.toLowerCase() === 'sum' ? 'sum' : 'avg', alias, column: nameIn(column) };
}

function checkWhere(where: string): void {
  const { hasAggregate, hasWindow } = parsed(parseExpression, where);
  if (hasAggregate || hasWindow) {
    throw new Obstacle('fail', 'A "where" sees one row at a time.', 'Put an aggregate or a window in CustomSql.');
  }
}

function parsed(parse: (sql: string) => ParsedSql, sql: string): ParsedSql {
  try {
    return parse(sql);
  } catch (error) {
    if (!(error instanceof SqlError)) throw error;
    // DQDL has no way to give SQL for each engine.
    const fix = sql.includes('\\"') ? 'Use single quotes for text, and backticks for names.' : error.fix;
    throw new Obstacle('error', `Its SQL cannot be run: ${error.message}`, fix.replace(PER_ENGINE_FIX, '').trim());
  }
}
