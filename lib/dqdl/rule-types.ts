import type { DqdlCondition } from './tree';

/** One way to write a rule type: `none` stands for no condition. */
export interface Signature {
  readonly parameters: readonly [least: number, most: number];
  readonly conditions: readonly (DqdlCondition['on'] | 'none')[];
}

export interface RuleType {
  readonly signatures: readonly Signature[];
  readonly takesWhere: boolean;
  readonly takesThreshold: boolean;
  /** What follows the type's name in a valid rule. */
  readonly example: string;
}

type Clause = 'where' | 'threshold';

function ruleType(
  parameters: number | Signature['parameters'],
  conditions: Signature['conditions'],
  example: string,
  ...clauses: readonly Clause[]
): RuleType {
  return {
    signatures: [{ parameters: typeof parameters === 'number' ? [parameters, parameters] : parameters, conditions }],
    takesWhere: clauses.includes('where'),
    takesThreshold: clauses.includes('threshold'),
    example,
  };
}

const SEVERAL = [1, Infinity] as const;
const columnMeasure = (example: string): RuleType => ruleType(1, ['number'], example, 'where');

const RULE_TYPES = {
  AggregateMatch: ruleType(2, ['number'], '"sum(amount)" "sum(reference.amount)" > 0.99'),
  AllStatistics: ruleType(1, ['number'], '"amount"'),
  ColumnCorrelation: ruleType(2, ['number'], '"height" "weight" > 0.8', 'where'),
  ColumnCount: ruleType(0, ['number'], '= 12'),
  ColumnDataType: ruleType(1, ['text'], '"born" = "DATE"', 'where', 'threshold'),
  ColumnExists: ruleType(1, ['none'], '"id"'),
  ColumnLength: columnMeasure('"code" = 3'),
  ColumnNamesMatchPattern: ruleType(1, ['none'], '"^[a-z_]+$"'),
  ColumnValues: ruleType(1, ['text', 'number', 'date'], '"amount" > 0', 'where', 'threshold'),
  Completeness: columnMeasure('"email" > 0.9'),
  CustomSql: ruleType(1, ['number', 'none'], '"SELECT count(*) FROM primary" > 0', 'threshold'),
  DataFreshness: ruleType(1, ['duration'], '"updated_at" <= 24 hours', 'where'),
  DatasetMatch: ruleType([2, 3], ['number'], '"reference" "id" >= 0.9'),
  DetectAnomalies: ruleType(SEVERAL, ['none'], '"RowCount"'),
  DistinctValuesCount: columnMeasure('"status" <= 5'),
  DuplicateRowCount: ruleType([0, Infinity], ['number'], '= 0', 'where'),
  Entropy: columnMeasure('"status" > 1'),
  FileFreshness: ruleType([0, 1], ['date'], '> (now() - 24 hours)', 'threshold'),
  FileMatch: {
    ...ruleType(0, [], 'in ["checksum"]'),
    signatures: [
      { parameters: [0, 1], conditions: ['text'] },
      { parameters: [2, 2], conditions: ['none'] },
    ],
  },
  FileSize: ruleType([0, 1], ['size'], '> 2 MB', 'threshold'),
  FileUniqueness: ruleType([0, 1], ['number'], '= 1'),
  IsComplete: ruleType(1, ['none'], '"id"', 'where'),
  IsPrimaryKey: ruleType(SEVERAL, ['none'], '"id"', 'where'),
  IsUnique: ruleType(SEVERAL, ['none'], '"id"', 'where'),
  Mean: columnMeasure('"amount" > 10'),
  ReferentialIntegrity: ruleType(2, ['number'], '"customer_id" "customers.id" = 1'),
  RowCount: ruleType(0, ['number'], '> 100', 'where'),
  RowCountMatch: ruleType(1, ['number'], '"reference" >= 0.9'),
  SchemaMatch: ruleType(1, ['number'], '"reference" = 1'),
  StandardDeviation: columnMeasure('"amount" < 50'),
  Sum: columnMeasure('"amount" > 0'),
  Uniqueness: ruleType(SEVERAL, ['number'], '"email" > 0.95', 'where'),
  UniqueValueRatio: columnMeasure('"email" > 0.95'),
  Variance: columnMeasure('"amount" < 2500'),
} satisfies Record<string, RuleType>;

export type RuleTypeName = keyof typeof RULE_TYPES;

export const RULE_TYPE_NAMES = Object.keys(RULE_TYPES) as readonly RuleTypeName[];

export function findRuleType(name: string): RuleType | undefined {
  return Object.hasOwn(RULE_TYPES, name) ? RULE_TYPES[name as RuleTypeName] : undefined;
}
