import type { LakehouseSpec } from '../../spec/types';

/** A comment for the reader of a written spec. */
export interface Note {
  /** The key that it stands above, such as `['datasets', 'orders', 'rules', 'positive']`. Empty for the file's head. */
  readonly path: readonly string[];
  readonly text: string;
}

/** A spec that Assay wrote for a person to read and edit. */
export interface SpecDraft {
  readonly spec: LakehouseSpec;
  readonly notes: readonly Note[];
}

export type DraftFormat = 'yaml' | 'json' | 'ts';
