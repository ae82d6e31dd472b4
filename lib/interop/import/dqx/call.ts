import type { RuleSpec } from '../../../spec/rule-types';
import type { DraftTable, Scope } from '../draft-table';
import type { Settings } from '../settings';
import { type Operand, subjectOf } from './operands';

/** One use of a DQX check function. */
export interface Call {
  readonly args: Settings;
  readonly scope: Scope;
  /** The check's filter, in the spec's names. */
  readonly filter?: string;
  /** @throws NotCarried if the spec has no such table */
  readonly reference: (name: string) => DraftTable;
  /** Says that the rule is one verdict on all rows. */
  readonly judgesBatch: () => void;
  readonly differs: (why: string) => void;
}

/** The rule without its action. The filter is added as `where`, except to a `dqdl` rule, which has it built in. */
export type CheckFunction = (call: Call) => RuleSpec;

export function subject({ args, scope }: Call, key = 'column'): Operand {
  return subjectOf(args.text(key), scope);
}
