/** What was planted, and what a run must make of it. */
import { appendFileSync, writeFileSync } from 'node:fs';
import type { RowCounts } from '../../quality/judgement';
import type { DefectKind } from './defects/request';

/** It is hidden, so that `assay run` on the folder passes it over whatever the spec's globs. */
export const RECORD_NAME = '.planted.json';

export type Fate = 'published' | 'quarantined' | 'dropped' | 'superseded';

/** A row that has a defect, or that fails a rule or is not published for another reason. */
export interface RecordedRow {
  readonly file: string;
  /** Its position among the file's records, from 1, as in `_source_row`. */
  readonly row: number;
  /** `copied` is the original of a duplicate, `affected` fails by another row's defect, and `unmet` could not be made to pass. */
  readonly kind: DefectKind | 'copied' | 'affected' | 'unmet';
  /** Of a defect in several columns, the last. */
  readonly column: string | null;
  /** The text in that column. */
  readonly value: string | null;
  readonly failedRules: readonly string[];
  /** In a file that is halted, `published` and `superseded` rows are held. */
  readonly fate: Fate;
}

export interface RecordedFile {
  readonly dataset: string;
  readonly file: string;
  readonly status: 'published' | 'halted';
  /** The rules that halt it. */
  readonly haltedBy: readonly string[];
  readonly rows: RowCounts;
  /** The number of each kind of defect. */
  readonly planted: Readonly<Partial<Record<DefectKind, number>>>;
  /** For each row rule that fails, the number of its rows. */
  readonly failedRows: Readonly<Record<string, number>>;
}

export interface Summary {
  readonly seed: number;
  readonly now: string;
  readonly files: readonly RecordedFile[];
  readonly warnings: readonly string[];
}

/** Writes the record as it grows, a row to a line. */
export class RecordWriter {
  private count = 0;

  constructor(private readonly path: string) {
    writeFileSync(path, '{\n  "defects": [');
  }

  add(rows: readonly RecordedRow[]): void {
    appendFileSync(this.path, rows.map((row) => `${this.count++ > 0 ? ',' : ''}\n    ${JSON.stringify(row)}`).join(''));
  }

  close(summary: Summary): void {
    appendFileSync(this.path, `${this.count > 0 ? '\n  ' : ''}],${JSON.stringify(summary, null, 2).slice(1)}\n`);
  }
}
