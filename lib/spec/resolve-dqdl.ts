import { UsageError } from '../common/errors';
import { closestWord, quoted, suggestion } from '../common/words';
import { parameterText, standaloneRules } from '../dqdl/constants';
import { DqdlError } from '../dqdl/error';
import { type Demand, countsRows, isRowLevel, meaningOf, simpleRulesOf } from '../dqdl/meaning';
import { isPrimary, missingColumn, needsOf, returnedColumns } from '../dqdl/needs';
import { Obstacle, orObstacle } from '../dqdl/obstacle';
import { parsePastedDqdl } from '../dqdl/parse';
import { printRule } from '../dqdl/print-tree';
import type { DqdlRule, DqdlSimpleRule } from '../dqdl/tree';
import { isNumeric, isTemporal } from './column-type';
import type { Column, TableRef } from './model';
import { sameName } from './names';
import type { TableColumns } from './resolve-columns';
import type { ResolvedCheck, RuleReading, RuleScope } from './rule-reading';
import { qualifiedName } from './user-sql';

interface DqdlCheck {
  /** With its constants written out. */
  readonly rule: DqdlRule;
  readonly layer: 'bronze' | 'silver' | 'gold';
  /** The table's own columns that it names. */
  readonly columns: readonly string[];
  /** The columns that it names and the spec does not declare. It fails for them when a batch is judged. */
  readonly undeclared: readonly string[];
  readonly references: readonly {
    readonly alias: string;
    readonly table: TableRef;
    readonly columns: readonly Column[];
  }[];
}

/** A DQDL rule whose rows pass or fail. */
export interface DqdlRowsCheck extends DqdlCheck {
  readonly kind: 'dqdlRows';
}

/** A DQDL rule with Glue's verdict on the rows together. */
export interface DqdlTableCheck extends DqdlCheck {
  readonly kind: 'dqdl';
  readonly scope: 'batch' | 'table';
}

type Report = (message: string, fix: string) => void;

export const NUMERIC_STATISTICS = ['ColumnCorrelation', 'Mean', 'StandardDeviation', 'Sum', 'Variance'];

const COLUMN_STATISTICS = [
  ...NUMERIC_STATISTICS,
  'ColumnLength',
  'ColumnValues',
  'Completeness',
  'DistinctValuesCount',
  'Entropy',
  'Uniqueness',
  'UniqueValueRatio',
];

/** The checks in a rule's `dqdl`. Each has a `suffix`, and so becomes a rule of its own, when there are several. */
export function readDqdl(reading: RuleReading): ResolvedCheck[] {
  const rules = rulesIn(reading.spec.dqdl ?? '');
  if (rules instanceof UsageError) {
    if (rules instanceof DqdlError)
      reading.report('dqdl', `Line ${rules.line}, column ${rules.column}: ${rules.reason}`, rules.fix);
    else reading.report('dqdl', rules.message, 'Correct the text.');
    return [];
  }
  if (rules.length === 0) reading.report('dqdl', 'There are only analyzers, which judge nothing.', 'Add a rule.');
  return rules.flatMap((rule, position) => {
    const report: Report = (message, fix) => {
      reading.place.at('dqdl').report(printRule(rule), message, fix || 'Correct the rule.');
    };
    const check = checkOf(rule, reading, report);
    return check ? [{ ...check, ...(rules.length > 1 && { suffix: `[${position + 1}]` }) }] : [];
  });
}

function rulesIn(text: string): DqdlRule[] | UsageError {
  try {
    const rules = standaloneRules(parsePastedDqdl(text));
    rules.forEach(printRule);
    return rules;
  } catch (error) {
    if (error instanceof UsageError) return error;
    throw error;
  }
}

function checkOf(rule: DqdlRule, reading: RuleReading, report: Report): ResolvedCheck | undefined {
  const { action, haltAbove, scope, layer } = reading.spec;
  const parts = simpleRulesOf(rule).map((part) => readPart(part, reading, report));
  const references = parts.flatMap((part) => part.references);
  const check: DqdlCheck = {
    rule,
    layer: layer === 'bronze' ? layer : reading.scope.columns.table.layer,
    columns: [...new Set(parts.flatMap(({ columns }) => columns))],
    undeclared: [...new Set(parts.flatMap(({ undeclared }) => undeclared))],
    references: references.filter(
      ({ alias }, place) => references.findIndex((other) => other.alias === alias) === place,
    ),
  };
  const leftToGlue = parts.find(({ skipped }) => skipped)?.skipped;
  const canRemoveRows = isRowLevel(rule) && !leftToGlue;
  if (action === 'quarantine' || action === 'drop' || action === 'mark') {
    if (canRemoveRows) return { level: 'row', check: { ...check, kind: 'dqdlRows' } };
    const why = leftToGlue?.reason ?? 'A ratio, a threshold or a measure of the table has no row-level outcome.';
    report(`This rule cannot ${action} rows. ${why}`, `Use warn or halt${rowLevelAdvice(rule)}.`);
    return undefined;
  }
  // With a limit, the rows below it need somewhere to go, as for any other row rule.
  if (canRemoveRows && scope !== 'table' && (action === undefined || (action === 'halt' && haltAbove !== undefined))) {
    reading.use('scope');
    return { level: 'row', check: { ...check, kind: 'dqdlRows' } };
  }
  return { level: 'table', check: { ...check, kind: 'dqdl', scope: scope ?? 'batch' }, counts: countsRows(rule) };
}

function rowLevelAdvice(rule: DqdlRule): string {
  if (rule.kind !== 'simple') return '';
  if (rule.threshold) return ', or replace the threshold with "haltAbove"';
  const twins: Partial<Record<string, string>> = {
    Completeness: 'IsComplete',
    Uniqueness: 'IsUnique',
    ReferentialIntegrity: 'a "references" rule',
  };
  const twin = twins[rule.type];
  return twin === undefined ? '' : `, or write ${twin}`;
}

function readPart(
  rule: DqdlSimpleRule,
  reading: RuleReading,
  report: Report,
): Pick<DqdlCheck, 'columns' | 'undeclared' | 'references'> & { skipped?: Obstacle } {
  const nothing = { columns: [], undeclared: [], references: [] };
  const own = reading.scope.columns;
  const meaning = meaningOf(rule);
  if (meaning instanceof Obstacle) {
    if (meaning.outcome === 'skipped') {
      checkColumnsForGlue(rule, reading, report);
      return { ...nothing, skipped: meaning };
    }
    report(meaning.reason, meaning.fix);
    return nothing;
  }
  const { demand } = meaning;
  const needs = needsOf(demand, rule.where);
  const owners = new Map(needs.aliases.map((alias) => [alias, referenceNamed(alias, reading)]));
  const references = [...owners].flatMap(([alias, owner]) =>
    owner ? [{ alias, table: owner.table, columns: owner.list }] : [],
  );
  if (references.length < owners.size || !own.names) return nothing;

  const namesIn = (alias: string): readonly string[] =>
    (isPrimary(alias) ? own : [...owners].find(([name]) => sameName(name, alias))?.[1])?.names ?? [];
  const missing = missingColumn(needs, namesIn);
  if (missing && !(missing.isOwn && mayFailAtRunTime(missing.name, reading.scope))) {
    report(
      `There is no column ${quoted(missing.name)} that this rule can read.`,
      suggestion(missing.name, missing.choices),
    );
  }
  const fault = missing
    ? undefined
    : orObstacle(() => {
        checkTypes(demand, own, namesIn);
      });
  if (fault) report(fault.reason, fault.fix);
  const named = needs.columns.filter(({ tables }) => tables.some(isPrimary));
  const isAbsent = demand.kind === 'columnExists' && !own.names.some((name) => sameName(name, demand.column));
  return {
    columns: own.names.filter((declared) => named.some(({ name }) => sameName(name, declared))),
    undeclared: missing ? [missing.name] : isAbsent ? [demand.column] : [],
    references,
  };
}

/** A rule that only Glue can evaluate still has to name columns of the table. */
function checkColumnsForGlue(rule: DqdlSimpleRule, reading: RuleReading, report: Report): void {
  if (Object.keys(rule.tags).length > 0) readPart({ ...rule, tags: {} }, reading, report);
  const [statistic = '', column] = rule.type === 'DetectAnomalies' ? rule.parameters.map(parameterText) : [];
  const { names } = reading.scope.columns;
  if (
    column === undefined ||
    !COLUMN_STATISTICS.includes(statistic) ||
    !names ||
    names.some((name) => sameName(name, column))
  )
    return;
  report(`There is no column ${quoted(column)} that this rule can read.`, suggestion(column, names));
}

/** A Catalog run writes `database.table`, so a name with a dot may also end in one of the spec's tables. */
function referenceNamed(alias: string, reading: RuleReading): TableColumns | undefined {
  const tables = reading.scope.tables.map(({ table }) => table);
  const table =
    tables.find((candidate) => sameName(qualifiedName(candidate), alias)) ??
    tables.find(({ name }) => sameName(name, alias.replace(/^(?!(?:bronze|silver|gold)\.).*\./is, '')));
  return reading.table(table ? qualifiedName(table) : alias, reading.place.at('dqdl'));
}

/**
 * A ruleset that tests for a column that files may lack expects files of other shapes. Its rules on columns that the
 * spec does not declare then fail on the batch, as in Glue, unless a name looks like a slip.
 */
function mayFailAtRunTime(name: string, { rules, columns }: RuleScope): boolean {
  const tested = Object.values(rules)
    .map(({ dqdl }) => (dqdl?.includes('ColumnExists') ? rulesIn(dqdl) : []))
    .flatMap((parsed) => (parsed instanceof UsageError ? [] : parsed.flatMap(simpleRulesOf).map(meaningOf)))
    .flatMap((meaning) =>
      meaning instanceof Obstacle || meaning.demand.kind !== 'columnExists' ? [] : meaning.demand.column,
    );
  const isCertain = (column: string): boolean =>
    columns.list.some((declared) => sameName(declared.name, column) && !declared.mayBeAbsent);
  const looksLikeSlip = closestWord(name, columns.names ?? []) !== undefined;
  return tested.some((column) => sameName(column, name) || (!isCertain(column) && !looksLikeSlip));
}

/** @throws {Obstacle} for what would fail on every batch, given the declared types. */
function checkTypes(demand: Demand, own: TableColumns, namesIn: (alias: string) => readonly string[]): void {
  const refuseUnless = (name: string, suits: (type: Column['type']) => boolean, wanted: string): void => {
    const column = own.list.find((declared) => sameName(declared.name, name));
    if (!column || column.type === 'string' || suits(column.type)) return;
    const reason = `This rule needs ${wanted}, but ${column.name} has the type ${column.type}.`;
    throw new Obstacle('fail', reason, "Change the rule, or the column's type.");
  };
  if ('sql' in demand) returnedColumns(demand, namesIn);
  if (demand.kind === 'statistic' && NUMERIC_STATISTICS.includes(demand.name)) {
    for (const name of demand.columns) refuseUnless(name, isNumeric, 'numbers');
  }
  if (demand.kind !== 'eachValue') return;
  const { column, test } = demand;
  if (test.on === 'number' && test.operands.length > 0) refuseUnless(column, (type) => !isTemporal(type), 'numbers');
  if (test.on === 'date') refuseUnless(column, isTemporal, 'dates');
}
