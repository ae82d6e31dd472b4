/** What the footer of a Parquet file settles, for either engine. */
import { stat } from 'node:fs/promises';
import { AssayError, messageOf } from '../../common/errors';
import { printable, shortened } from '../../common/words';
import { ambiguousColumn, requireColumns, uniqueNames } from '../../intake/column-names';
import { childPath, FieldTree } from '../../intake/field-tree';
import { Refusal } from '../../intake/file-checks';
import { bytesAt } from '../../intake/format';
import { checkExpansion, recordTooLong } from '../../intake/limits';
import type { Reading } from '../../intake/records';
import { cutShort } from '../../intake/text-file';
import { typedSpelling } from '../../plan/casts/typed-text';
import { type Column, type Dataset, sourceColumns } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import { QueryError } from '../engine';
import { literalPath } from './literal-path';
import type { Job } from './read-bronze';
import { memberOf, type ParquetField, parquetFields } from './read-parquet-fields';

/** What SQL raises for a record that is past the limit. */
export const TOO_LONG = 'assay: record too long';

export interface ParquetLayout extends Pick<Located, 'found' | 'extras'> {
  readonly fields: readonly ParquetField[];
  readonly reading: Reading;
}

/** Runs `read`, whose `file` is the path as a literal, and refuses a file that turns out to be damaged. */
export async function withParquet<Result>(
  job: Job,
  path: string,
  read: (layout: ParquetLayout, file: string) => Promise<Result>,
): Promise<Result> {
  if ((await bytesAt(path, -4, 4)).toString('latin1') !== 'PAR1') throw cutShort('the Parquet footer is missing');
  const file = stringLiteral(await literalPath(path, job.session.scratchDir));
  try {
    return await read(await layoutOf(job, file, (await stat(path)).size), file);
  } catch (error) {
    const message = error instanceof QueryError ? error.detail() : messageOf(error);
    if (message.includes(TOO_LONG)) throw recordTooLong('A record', 'Shorten its values.');
    // DuckDB reports some kinds of damage as it does a fault of the disk.
    const isDamage =
      error instanceof AssayError && /Could not read (enough|all) bytes|Failed to read Parquet/i.test(message);
    if (!(error instanceof QueryError) && !isDamage) throw error;
    const detail = printable(
      shortened(message.replaceAll(file.slice(1, -1), job.trace.file).split('\n')[0] ?? '', 200),
    );
    throw new Refusal('file.complete', `The Parquet file is damaged or cannot be read (${detail}). Write it again.`);
  }
}

async function layoutOf({ session, dataset }: Job, file: string, size: number): Promise<ParquetLayout> {
  const fields = await parquetFields(session, file);
  const [totals] = await session.query(`SELECT (SELECT num_rows FROM parquet_file_metadata(${file})) AS records,
    sum(greatest(total_uncompressed_size, num_values // 8)) AS bytes FROM parquet_metadata(${file})`);
  const records = Number(totals?.records);
  checkExpansion(size, Math.max(records, Number(totals?.bytes)));

  const columns = sourceColumns(dataset);
  const { found, extras, undeclared } = locate(fields, columns);
  const absent = columns.filter((_, place) => !found[place]);
  requireColumns('The file', absent, undeclared);
  if (columns.length > 0 && absent.length === columns.length) {
    throw new Refusal('file.header', 'The file has none of the declared columns. Set from on each column.');
  }
  const unique = uniqueNames();
  const summary = "The columns were found in the file's schema.";
  const names = fields.map(({ name }) => name);
  return {
    fields,
    found,
    extras: extras.map(([name, field]) => [unique(name), field]),
    reading: { format: 'Parquet', columns: { summary, names, absent, undeclared }, records, skipped: [] },
  };
}

interface Located {
  /** By the place of the column. */
  readonly found: (ParquetField | undefined)[];
  readonly extras: [string, ParquetField][];
  readonly undeclared: string[];
}

function locate(fields: readonly ParquetField[], columns: readonly Column[]): Located {
  const located: Located = { found: [], extras: [], undeclared: [] };
  /** `path` is nothing within a field that is kept whole. */
  const visit = (field: ParquetField, trees: readonly FieldTree[], path: string | undefined): void => {
    const places = trees.flatMap((tree) => tree.columns);
    for (const place of places) {
      const [earlier, column] = [located.found[place], columns[place]];
      if (earlier && column) throw ambiguousColumn(column, [earlier.name, field.name], 'Rename one in the file.');
      located.found[place] = field;
    }
    const rest = places.length > 0 ? undefined : path;
    const goesDeeper = field.shape !== 'value' && trees.some((tree) => tree.branches.size > 0);
    if (goesDeeper && field.shape === 'struct') {
      for (const child of field.children) {
        const branches = trees.flatMap((tree) => tree.find(child.name));
        visit(child, branches, rest === undefined ? undefined : childPath(rest, child.name));
      }
      return;
    }
    // The schema does not say what a list or map holds, so it is kept whole besides.
    if (rest !== undefined) located.extras.push([rest, field]);
    if (rest !== undefined && !goesDeeper) located.undeclared.push(rest);
    for (const [step, branch] of goesDeeper ? trees.flatMap((tree) => [...tree.branches]) : []) {
      const member = memberOf(field, step);
      if (member) visit(member, [branch], undefined);
    }
  };
  const root = FieldTree.of(columns);
  for (const field of fields) visit(field, root.find(field.name), field.name);
  return located;
}

export function holdsText(field: ParquetField | undefined): boolean {
  return /^(VARCHAR|BLOB|ENUM)/.test(field?.type ?? '');
}

/** How an engine writes a field's value as text, and a text as a literal. */
export interface TextDialect {
  readonly text: (field: ParquetField) => string;
  readonly literal: (text: string) => string;
}

/** A field's value in the spelling that its column's settings read. */
export function valueSql(field: ParquetField, column: Column, { source }: Dataset, dialect: TextDialect): string {
  const { literal } = dialect;
  const spelling = typedSpelling(column, source);
  // A double holds a float exactly, where the float's own shortest text would be another number.
  const isWidened = field.type === 'FLOAT' && column.type === 'double';
  const text = dialect.text(isWidened ? { ...field, type: 'DOUBLE', sql: `CAST(${field.sql} AS DOUBLE)` } : field);
  if (field.type === 'BOOLEAN') {
    return `CASE ${field.sql} WHEN true THEN ${literal(spelling.true)} WHEN false THEN ${literal(spelling.false)} END`;
  }
  if (/^(DATE|TIMESTAMP)/.test(field.type)) return `${literal(spelling.datePrefix)} || ${text}`;
  return /^(FLOAT|DOUBLE|DECIMAL)/.test(field.type) && spelling.decimalMark === ','
    ? `replace(${text}, '.', ',')`
    : text;
}
