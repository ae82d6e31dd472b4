import { basename } from 'node:path';
import { counted, formatCount } from '../../common/words';
import { decimalShape, isWholeNumber } from '../../spec/column-type';
import type { RuleSpec } from '../../spec/rule-types';
import { identifier } from '../../sql/quote';
import type { ColumnProfile, DatasetProfile, ProfiledFiles } from '../profile';
import { wordsOf } from './vocabulary';

/** With fewer rows than this, many a column is unique or filled by chance. */
export const ENOUGH_ROWS = 30;

/** A rule, and what in the sample speaks for it. */
export interface Suggestion {
  readonly name: string;
  readonly rule: RuleSpec;
  readonly evidence: string;
}

/** A dataset's rows, to put questions to. */
export class Sample {
  private constructor(
    readonly profile: DatasetProfile,
    /** Its name in SQL. */
    readonly table: string,
    private readonly files: ProfiledFiles,
  ) {}

  static async of(profile: DatasetProfile, files: ProfiledFiles): Promise<Sample> {
    return new Sample(profile, await files.typedRows(profile), files);
  }

  get name(): string {
    return this.profile.name;
  }

  /** What its name says, which for a file named in another script is more than `name` can hold. */
  get title(): string {
    return datasetTitle(this.profile);
  }

  get otherTitles(): string[] {
    return this.files.datasets.filter(({ name }) => name !== this.name).map(datasetTitle);
  }

  get rows(): number {
    return this.profile.rows;
  }

  get columns(): readonly ColumnProfile[] {
    return this.profile.columns;
  }

  /** The rows that have a value of the column's type. */
  valuesIn({ nulls, invalid }: ColumnProfile): number {
    return this.rows - nulls - invalid;
  }

  /** The values of SQL aggregates over the rows. */
  async measure(aggregates: readonly string[], from = this.table): Promise<number[]> {
    if (aggregates.length === 0) return [];
    const list = aggregates.map((aggregate, position) => `${aggregate} AS m${position}`).join(', ');
    const [row] = await this.files.session.query(`SELECT ${list} FROM ${from}`);
    return aggregates.map((_aggregate, position) => Number(row?.[`m${position}`] ?? 0));
  }

  async count(condition: string): Promise<number> {
    const [count = 0] = await this.measure([`count(*) FILTER (${condition})`]);
    return count;
  }
}

const OTHER_SCRIPT = /(?!\p{Script=Latin})\p{L}/u;

function datasetTitle({ name, files }: DatasetProfile): string {
  const stem = basename(files[0]?.path ?? '').replace(/\..*/s, '');
  return OTHER_SCRIPT.test(stem) ? stem : name;
}

/** What a column's name says. A header in another script loses its words in `name`: `顧客ID` is `id` there. */
export const titleOf = ({ name, header }: ColumnProfile): string => (OTHER_SCRIPT.test(header) ? header : name);

export const sqlName = ({ name }: ColumnProfile): string => identifier(name);

export const sqlList = (columns: readonly ColumnProfile[]): string => columns.map(sqlName).join(', ');

export const allPresent = (columns: readonly ColumnProfile[]): string =>
  columns.map((column) => `${sqlName(column)} IS NOT NULL`).join(' AND ');

/** Text and whole numbers, which is what ids are made of. */
export function canIdentify({ type }: ColumnProfile): boolean {
  return type === 'string' || isWholeNumber(type) || decimalShape(type)?.scale === 0;
}

/** `all 830 values`, or `827 of 830 values`. */
export function share(part: number, whole: number, noun: string): string {
  if (part === 1 && whole === 1) return `the one ${noun}`;
  return `${part === whole ? 'all' : `${formatCount(part)} of`} ${counted(whole, noun)}`;
}

/** The column as a part of a rule's name. */
export const subject = ({ name }: ColumnProfile): string => wordsOf(name).join('_');
