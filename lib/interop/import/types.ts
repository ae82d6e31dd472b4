import type { SpecDraft } from '../draft';

/** A part of the source that the spec lacks, or has with another meaning. */
export interface LeftBehind {
  /** Its place in the source, such as `after_transform.halt_rules[2]`. */
  readonly where: string;
  /** The part itself, in the source's words. */
  readonly what: string;
  /** The cause, and what to do about it, in whole sentences. */
  readonly why: string;
  /** The source protects data here, by masking it for example, and the spec does not. */
  readonly exposesData?: true;
}

/** A rule of the source that the spec has. */
export interface Carried {
  readonly where: string;
  readonly what: string;
  /** The path of each rule that it became, such as `['datasets', 'orders', 'rules', 'positive']`. */
  readonly paths: readonly (readonly string[])[];
}

/** Every rule of the source is in `carried` or in `leftBehind`. The command turns both lists of warnings into comments. */
export interface Imported extends SpecDraft {
  readonly carried: readonly Carried[];
  readonly leftBehind: readonly LeftBehind[];
  /** What the spec has, but with another meaning. */
  readonly changed: readonly LeftBehind[];
}
