import type { RuleReading, ResolvedCheck } from './rule-reading';

/** A DQDL rule whose rows pass or fail. */
export interface DqdlRowsCheck {
  readonly kind: 'dqdlRows';
  readonly text: string;
}

/** A DQDL rule with Glue's verdict on the rows together. */
export interface DqdlTableCheck {
  readonly kind: 'dqdl';
  readonly text: string;
}

/** The checks in a rule's `dqdl`. Each has a `suffix`, and so becomes a rule of its own, when there are several. */
export function readDqdl(rule: RuleReading): ResolvedCheck[] {
  rule.report('dqdl', 'DQDL rules cannot be evaluated.', 'Write the check with the other rule keys, or as "sql".');
  return [];
}
