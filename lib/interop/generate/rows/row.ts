import type { RowCheck } from '../../../spec/checks';
import type { Dataset, RowRule } from '../../../spec/model';
import type { Computed } from '../goals/goal';
import type { Value } from '../setting';
import { identityOf } from '../values/tests';

export const NO_RULES: readonly RowRule[] = [];

/** A text that stands in a cell in place of a value. */
export interface OddCell {
  readonly place: number;
  readonly text: string;
  readonly isMisfit: boolean;
}

/** A row on its way into a file. It is changed in place, since there can be many millions. */
export class Row {
  /** Whether its values are known to pass the checks that they were drawn for. */
  isSound = true;
  /** The values that it holds of each set of unique columns. */
  claims: (string | undefined)[] = [];
  odd?: OddCell;
  /** The unique checks under which another row has its values. */
  shares?: Set<RowCheck>;
  /** The names of the engine's questions that came out true. */
  answers?: ReadonlySet<string>;
  operands?: ReadonlyMap<Computed, Value>;
  /** Whether it failed a rule or the filter before any defect was planted. */
  isUnmet = false;
  isFiltered = false;
  /** Whether a rule's SQL raises an error for it, which would halt its file. */
  raises = false;
  fails = NO_RULES;

  /** @param values by the column's place in the dataset. A derived one is there only if it is needed. */
  constructor(
    readonly index: number,
    public values: Value[],
  ) {}
}

/** The same text for the same values, or nothing if one is NULL. */
export function tupleKey(
  values: readonly Value[],
  places: readonly number[],
  { columns }: Dataset,
): string | undefined {
  let key: string | undefined;
  for (const place of places) {
    const value = values[place];
    if (value === null || value === undefined) return undefined;
    const part = identityOf(value, columns[place]?.type ?? 'string');
    key = key === undefined ? part : `${key}\0${part}`;
  }
  return key;
}
