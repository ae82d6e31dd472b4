import type { ColumnType } from '../../spec/column-type';
import type { Column } from '../../spec/model';
import type { ColumnReading } from '../../spec/source';
import type { Spelling } from './census';

/** One way to read a column. */
export interface Candidate {
  readonly type: ColumnType;
  readonly reading: ColumnReading;
  readonly notes?: readonly string[];
}

/** What a dataset's other columns have shown, which settles a column that has two readings. */
export interface Habits {
  dayFirst?: boolean;
  decimalMark?: '.' | ',';
}

export interface Inference extends Candidate {
  /** The rows that it reads. */
  readonly fitting: number;
  /** What this column proves. */
  readonly shows?: Habits;
  /** Another reading fits as well, so the dataset's habits decide. */
  readonly isAmbiguous?: boolean;
}

/** What is known of a column whose type is sought. */
export interface Evidence {
  readonly header: string;
  /** Without the null markers. */
  readonly spellings: readonly Spelling[];
  /** The rows that have a text other than a null marker. */
  readonly rows: number;
  readonly habits: Readonly<Habits>;
  readonly hasSemicolons: boolean;
  /** For each candidate, the rows that the casts of a run read, and for dates the days from the first to the last. */
  prove(candidates: readonly Candidate[]): Promise<Proof[]>;
}

export interface Proof extends Candidate {
  readonly fitting: number;
  readonly days: number;
}

/** The first of those that read the most rows. */
export function bestOf<Proved extends Pick<Proof, 'fitting'>>(proofs: readonly Proved[]): Proved | undefined {
  return proofs.toSorted((a, b) => b.fitting - a.fitting)[0];
}

export function columnOf(name: string, { type, reading }: Candidate): Column {
  return { ...reading, name, type, required: false };
}
