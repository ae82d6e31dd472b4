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

export interface ImportOptions {
  /** The lakehouse's name. By default it comes from the source. */
  readonly name?: string;
  /** The name of the dataset that the rules are about; for a contract, the one schema object to keep. */
  readonly dataset?: string;
  /** Picks a contract's server. */
  readonly environment?: string;
  /** A file or folder of the data, which gives the columns and their types. */
  readonly sample?: string;
  /** A file of each other table that rules look into, by the name that they give it. */
  readonly references?: readonly (readonly [alias: string, path: string])[];
  /** InsuranceLake's column mapping. By default it is found by the workflow's name, as are the next two. */
  readonly mapping?: string;
  /** InsuranceLake's transformation spec. */
  readonly transforms?: string;
  /** InsuranceLake's Spark SQL. */
  readonly sql?: string;
  /** Where the spec will be. Paths in it are from there. */
  readonly out?: string;
}
