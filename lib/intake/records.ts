import { closeSync, openSync, writeFileSync } from 'node:fs';
import type { Column } from '../spec/model';

/** Takes a file's records in order. */
export interface RecordSink {
  /** The text of each source column of the dataset, and the undeclared values as a JSON object. */
  record(values: readonly (string | null)[], extra: string | null): void;
  malformed(why: string, raw: string): void;
}

/** How a file's columns compare with the spec's. */
export interface ColumnFindings {
  /** Where the columns were found, as a sentence. */
  readonly summary: string;
  /** The names of all its columns in order, for a format that lists them. */
  readonly names?: readonly string[];
  /** Declared columns that the file may lack, and does. */
  readonly absent: readonly Column[];
  readonly undeclared: readonly string[];
}

/** What reading a whole file showed. */
export interface Reading {
  /** The format and its dialect, as they continue "The file is". */
  readonly format: string;
  readonly columns: ColumnFindings;
  readonly records: number;
  /** The rows that are not records, such as `2 blank rows`. */
  readonly skipped: readonly string[];
}

const FLUSH_CHARACTERS = 256 * 1024;

/**
 * Stages records for an engine as JSON Lines. Each line is an array of texts: the record's position, `_extra`,
 * `_malformed`, `_raw`, and then the values of a well-formed record.
 */
export class StagedRecords implements RecordSink {
  /** The characters of the longest line. */
  longest = 0;
  /** That of the last record. A caller that stages only some of a file's records moves it on. */
  position = 0;
  private pending = '';
  private readonly file: number;

  constructor(readonly path: string) {
    this.file = openSync(path, 'wx');
  }

  record(values: readonly (string | null)[], extra: string | null): void {
    this.add([String(++this.position), extra, null, null, ...values]);
  }

  malformed(why: string, raw: string): void {
    this.add([String(++this.position), null, why, raw]);
  }

  close(): void {
    try {
      writeFileSync(this.file, this.pending);
    } finally {
      closeSync(this.file);
    }
  }

  private add(fields: readonly (string | null)[]): void {
    const line = JSON.stringify(fields);
    this.longest = Math.max(this.longest, line.length);
    this.pending += `${line}\n`;
    if (this.pending.length < FLUSH_CHARACTERS) return;
    writeFileSync(this.file, this.pending);
    this.pending = '';
  }
}

/** A text as JSON, spelt as DuckDB and Spark spell it: they write the code of a control character in capitals. */
export function jsonText(text: string): string {
  const json = JSON.stringify(text);
  return json.includes('\\u')
    ? json.replace(/\\(?:u(....)|.)/g, (all, code?: string) => (code ? `\\u${code.toUpperCase()}` : all))
    : json;
}

/** A JSON object from names and values that are JSON already, or NULL if there are none. */
export function extraObject(entries: readonly (readonly [string, string])[]): string | null {
  return entries.length > 0 ? `{${entries.map(([name, json]) => `${JSON.stringify(name)}:${json}`).join(',')}}` : null;
}
