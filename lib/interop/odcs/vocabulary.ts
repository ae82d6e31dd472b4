/** The words that both directions share. */
import { createHash } from 'node:crypto';
import type { QualityMeasure } from '../../spec/quality-types';
import type { RuleSpec } from '../../spec/rule-types';

/** The name of Assay's custom properties, and of its engine. */
export const OWN_NAME = 'assay';

/** The keys of a rule that do not decide which rows meet it. All others are its check. */
export const OPTION_KEYS = [
  'description',
  'action',
  'severity',
  'alertAbove',
  'countsTowards',
  'haltAbove',
  'enabled',
  'environments',
  'failsGroup',
  'scope',
  'layer',
] as const satisfies readonly (keyof RuleSpec)[];

export const OPERATORS = {
  equals: 'mustBe',
  above: 'mustBeGreaterThan',
  atLeast: 'mustBeGreaterOrEqualTo',
  below: 'mustBeLessThan',
  atMost: 'mustBeLessOrEqualTo',
} as const;

export const OPERATOR_KEYS = [...Object.values(OPERATORS), 'mustNotBe', 'mustBeBetween', 'mustNotBeBetween'];

/** The keys of a quality entry that say what it checks. */
export const STATEMENT_KEYS = ['type', 'metric', 'arguments', 'query', 'unit', ...OPERATOR_KEYS];

/** The key of `logicalTypeOptions` for each key of a rule. */
export const TYPE_OPTIONS = {
  atLeast: 'minimum',
  above: 'exclusiveMinimum',
  atMost: 'maximum',
  below: 'exclusiveMaximum',
  minLength: 'minLength',
  maxLength: 'maxLength',
  matches: 'pattern',
  format: 'format',
} as const;

/** The SQL aggregate of each measure that is one. */
export const AGGREGATES = {
  sum: 'SUM',
  mean: 'AVG',
  minimum: 'MIN',
  maximum: 'MAX',
  median: 'MEDIAN',
  standardDeviation: 'STDDEV_POP',
  variance: 'VAR_POP',
} as const;

export const DIMENSIONS: Readonly<Record<QualityMeasure, string>> = {
  schemaValidation: 'conformity',
  uniqueness: 'uniqueness',
  completeness: 'completeness',
  referentialIntegrity: 'consistency',
  businessRules: 'conformity',
  consistency: 'consistency',
  aggregationAccuracy: 'accuracy',
  trendConsistency: 'consistency',
  kpiValidation: 'accuracy',
};

/** Whether rows that fail are published all the same. */
export function onlyWarns(action: unknown): boolean {
  return action === 'warn' || action === 'mark';
}

/**
 * Ties a rule's own form to the standard entries that were written from it, so that an edit of either is noticed.
 * Another tool may reorder keys and rewrite numbers or a final line end, none of which counts.
 */
export function fingerprint(column: string | undefined, statements: readonly object[], check: object): string {
  const canonical = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(canonical);
    if (typeof value !== 'object' || value === null) return String(value).replace(/\n$/, '');
    return Object.entries(value)
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(canonical);
  };
  const text = JSON.stringify(canonical([column, statements, check]));
  return `sha256:${createHash('sha256').update(text).digest('hex').slice(0, 12)}`;
}
