import type { RuleSpec } from '../../spec/rule-types';

export interface CatalogueExample {
  readonly title: string;
  readonly about: string;
  /** What it does with NULL. */
  readonly nulls: string;
  /** The same rule as YAML has it and as the builders do. */
  readonly rule: RuleSpec;
  readonly typed: string;
  /** The rule belongs to the gold table of `exampleSpec`, and not to its `orders`. */
  readonly inGold?: boolean;
}

export type Entries = readonly CatalogueExample[];
export type Implicit = 'wellFormed' | 'type' | 'failedRows';

export const PASSES = 'passes';
export const IGNORED = 'is ignored';

export const entry = (
  title: string,
  about: string,
  nulls: string,
  rule: RuleSpec,
  typed: string,
): CatalogueExample => ({
  title,
  about,
  nulls,
  rule,
  typed,
});
export const inGold = (example: CatalogueExample): CatalogueExample => ({ ...example, inGold: true });
