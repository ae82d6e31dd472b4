import { stat } from 'node:fs/promises';
import { AssayError, messageOf } from '../../common/errors';
import { printable, shortened } from '../../common/words';
import { ambiguousColumn, requireColumns, uniqueNames } from '../../intake/column-names';
import { childPath, FieldTree } from '../../intake/field-tree';
import { Refusal } from '../../intake/file-checks';
import { bytesAt } from '../../intake/format';
import { checkExpansion, LIMITS, recordTooLong } from '../../intake/limits';
import { cutShort } from '../../intake/text-file';
import { ThousandsWatch } from '../../intake/thousands';
import { typedSpelling } from '../../plan/casts/typed-text';
import { type Column, type Dataset, sourceColumns } from '../../spec/model';
import { stringLiteral } from '../../sql/quote';
import { QueryError } from '../engine';
import type { Loaded } from '../intake-of';
import { literalPath } from './literal-path';
import { extraSql, type Job, writeBronze } from './read-bronze';
import { watchBronze } from './read-number-shapes';
import { memberOf, type ParquetField, parquetFields, textSql } from './read-parquet-fields';

const TOO_LONG = 'assay: record too long';

export async function loadParquet(job: Job, path: string): Promise<Loaded> {
  if ((await bytesAt(path, -4, 4)).toString('latin1') !== 'PAR1') throw cutShort('the Parquet footer is missing');
  const file = stringLiteral(await literalPath(path, job.session.scratchDir));
  try {
    return await load(job, file, (await stat(path)).size);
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

async function load(job: Job, file: string, size: number): Promise<Loaded> {
  const { session, dataset } = job;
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
  const values = columns.map((column, place) => {
    const field = found[place];
    return field ? valueSql(field, column, dataset) : 'NULL';
  });
  const unique = uniqueNames();
  const extra = extraSql(
    extras.map(([name, field]) => [
      unique(name),
      field.shape === 'value' ? `to_json(${textSql(field)})` : textSql(field),
    ]),
  );

  // A column of the file with this name hides DuckDB's own.
  const isHidden = fields.some(({ name }) => name.toLowerCase() === 'file_row_number');
  const texts = [...values, extra ?? 'NULL'].map((value, place) => `CAST(${value} AS VARCHAR) AS v${place}`);
  const length = `list_sum([${texts.map((_, place) => `length(v${place})`).join(', ')}])`;
  const files = await writeBronze(job, {
    from: `(SELECT ${texts.join(', ')}, ${isHidden ? 'row_number() OVER ()' : 'file_row_number + 1'} AS position
      FROM read_parquet(${file}, hive_partitioning = false) AS parquet(${fields.map((_, place) => `c${place}`).join(', ')})) AS texts`,
    row: `if(${length} > ${LIMITS.recordCharacters}, error('${TOO_LONG}'), texts.position)`,
    values: values.map((_, place) => `texts.v${place}`),
    extra: `texts.v${values.length}`,
  });
  const isText = (place: number): boolean => /^(VARCHAR|BLOB|ENUM)/.test(found[place]?.type ?? '');
  await watchBronze(session, files, new ThousandsWatch(dataset), isText);
  const summary = "The columns were found in the file's schema.";
  const names = fields.map(({ name }) => name);
  return {
    reading: { format: 'Parquet', columns: { summary, names, absent, undeclared }, records, skipped: [] },
    files,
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

function valueSql(field: ParquetField, column: Column, { source }: Dataset): string {
  const spelling = typedSpelling(column, source);
  // A double holds a float exactly, where the float's own shortest text would be another number.
  const isWidened = field.type === 'FLOAT' && column.type === 'double';
  const text = textSql(isWidened ? { ...field, sql: `CAST(${field.sql} AS DOUBLE)` } : field);
  if (field.type === 'BOOLEAN') {
    return `CASE ${field.sql} WHEN true THEN ${stringLiteral(spelling.true)} WHEN false THEN ${stringLiteral(spelling.false)} END`;
  }
  if (/^(DATE|TIMESTAMP)/.test(field.type)) return `${stringLiteral(spelling.datePrefix)} || ${text}`;
  return /^(FLOAT|DOUBLE|DECIMAL)/.test(field.type) && spelling.decimalMark === ','
    ? `replace(${text}, '.', ',')`
    : text;
}
