import type { Derivation, DraftColumn } from '../draft-column';
import type { Scope } from '../draft-table';
import type { Settings } from '../settings';

/** One entry of a transform, which makes or changes the column `field`. */
export interface Change {
  /** An entry that is only a name and a value has them as `field` and `value`. */
  readonly settings: Settings;
  /** The columns as they were before the transform. */
  readonly scope: Scope;
  /** The column `source`, or else `field`. */
  source(): DraftColumn;
  derive(derivation: () => Derivation): DraftColumn;
  /** @throws SqlError */
  checkSql(expression: string): void;
  /** Says that the file's column got a type, which a value can now fail. */
  typesColumn(): void;
  /** Halts a batch for which the condition is false. */
  demand(condition: string): void;
  differs(why: string): void;
}

/** Gives the column as it is afterwards. */
export type Transform = (change: Change) => DraftColumn;
