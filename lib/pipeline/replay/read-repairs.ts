import { UsageError } from '../../common/errors';
import { listed, printable, quoted, suggestion } from '../../common/words';
import type { RawFile, LocalSession, Session } from '../../engines/engine';
import { asInputs } from '../../engines/files';
import { typedSpelling } from '../../plan/casts/typed-text';
import { QUARANTINED } from '../../plan/closing';
import { extraValueSql } from '../../plan/extra';
import { EDITS, ROW_ID, idPartSql, unguardedSql } from '../../plan/repairs';
import { IS_REPLAYABLE } from '../../plan/replayed-rows';
import { bronzeFields } from '../../plan/schemas';
import type { Field } from '../../spec/column-type';
import { type Dataset, sourceColumns } from '../../spec/model';
import { resolveSpec } from '../../spec/resolve';
import { sensitiveColumns } from '../../spec/sensitive';
import { identifier } from '../../sql/quote';
import { rejections } from '../checks';
import { type PipelineContext, tableOf } from '../context';
import { attachQuarantine } from '../quarantine';

/** An exported file of quarantine rows, after someone has edited it. It lasts as long as the session that read it. */
export interface Repairs {
  readonly dataset: Dataset;
  /** The columns that the file has. The others keep their text. */
  readonly columns: readonly string[];
  /** The batches with an open row in it, in the order of their arrival. */
  readonly batchIds: readonly string[];
  /** How many of its rows are closed by now. */
  readonly closedRows: number;
  /** Makes `EDITS` in another session. */
  attachTo(session: Session): Promise<void>;
}

const ID_COLUMN = { name: ROW_ID, type: 'string', required: true } as const;
const SHEET = '__sheet';
const EXPORT_AGAIN = 'Export the rows again with assay quarantine --export, and edit only the columns of the dataset.';

type Refuse = (problem: string, fix?: string) => never;

/** Reads and checks a repair file, in any form that a spreadsheet saves. Nothing is changed. */
export async function readRepairs(context: PipelineContext, session: LocalSession, file: RawFile): Promise<Repairs> {
  const refuse: Refuse = (problem, fix = EXPORT_AGAIN) => {
    throw new UsageError(`${printable(file.name)} cannot be used, so nothing was changed. ${problem} ${fix}`.trim());
  };
  if (context.model.datasets.some((one) => sensitiveColumns(one).length > 0)) session.conceal();
  const header = await attachSheet(context, session, file, refuse);
  const cell = (name: string, spelling = typedSpelling(ID_COLUMN, {})): string =>
    header[0] === name ? 'first' : extraValueSql('_extra', name, spelling);
  if (!header.includes(ROW_ID)) refuse(`It has no column ${ROW_ID}, which says what each row repairs.`);
  const id = cell(ROW_ID);
  const dataset = await datasetOf(context, session, id, refuse);

  const known = sourceColumns(dataset).map(({ name }) => name);
  const columns = header.filter((name) => name !== '' && !name.startsWith('_'));
  const unknown = columns.find((name) => !known.includes(name));
  if (unknown !== undefined)
    refuse(
      `${dataset.name} has no column ${quoted(unknown)}.`,
      `${suggestion(unknown, known)} A column of notes must start with _.`,
    );
  const twice = header.find((name, position) => name !== '' && header.indexOf(name) < position);
  if (twice !== undefined) refuse(`It has the column ${quoted(twice)} twice.`, 'Remove one.');

  const values = sourceColumns(dataset)
    .filter(({ name }) => columns.includes(name))
    .map((column) => `${cell(column.name, typedSpelling(column, dataset.source))} AS ${identifier(column.name)}`);
  const unguarded = columns.map(identifier).map((name) => `${unguardedSql(name)} AS ${name}`);
  const cells = `SELECT ${[...values, `${id} AS __id`].join(', ')}, _source_row AS __line FROM ${SHEET}`;
  await session.table(
    EDITS,
    `SELECT ${[...unguarded, '__line'].join(', ')},
    ${idPartSql('__id', 'batch')} AS _batch_id, CAST(${idPartSql('__id', 'row')} AS BIGINT) AS _source_row FROM (${cells})`,
  );
  const matches = await matchWithQuarantine(context, session, dataset, refuse);
  const absent = known.filter((name) => !columns.includes(name));
  if (absent.length > 0) await refusePartialRecords(session, columns, absent, refuse);
  const fields: Field[] = [
    ...[...columns, '_batch_id'].map((name) => ({ name, type: 'string' as const })),
    { name: '_source_row', type: 'bigint' },
  ];
  const files = asInputs(await session.write(`FROM ${EDITS}`, fields));
  return { dataset, columns, ...matches, attachTo: (other) => other.attach(EDITS, fields, files) };
}

/** The dataset is not known yet, so the file is read as one column, `first`, with all others in `_extra`. */
async function attachSheet(
  { runId, now }: PipelineContext,
  session: LocalSession,
  file: RawFile,
  refuse: Refuse,
): Promise<string[]> {
  const sheet = { source: { newColumns: 'allow' }, columns: { first: { type: 'string', position: 1 } } } as const;
  const reading = tableOf(resolveSpec({ name: 'repairs', datasets: { sheet } }), { layer: 'silver', name: 'sheet' });
  const trace = { batchId: '', runId, file: file.name, arrivedAt: now, ingestedAt: now };
  const { checks, files, header } = await session.readRecords(file, reading, trace);
  const [rejection] = rejections(checks);
  if (rejection?.name === 'file.notEmpty') refuse('It has no rows.', '');
  if (rejection) refuse(rejection.message.split(/(?<=\.) /)[0] ?? '', 'Save it as CSV in UTF-8.');
  await session.attach(SHEET, bronzeFields(reading), asInputs(files));
  return (header?.columns ?? []).map((name) => name.trim());
}

async function datasetOf(
  { model }: PipelineContext,
  session: LocalSession,
  id: string,
  refuse: Refuse,
): Promise<Dataset> {
  const name = idPartSql(id, 'dataset');
  const [bad] = await session.query(
    `SELECT _source_row AS line, _malformed AS why FROM ${SHEET} WHERE ${name} IS NULL ORDER BY line LIMIT 1`,
  );
  if (bad?.why) refuse(`Row ${Number(bad.line)} does not have a cell for each column.`, 'Correct that row.');
  if (bad)
    refuse(`Row ${Number(bad.line)} lacks the ${ROW_ID} that it was exported with.`, 'Restore it, or remove the row.');
  const names = (await session.query(`SELECT DISTINCT ${name} AS name FROM ${SHEET}`)).map((row) => row.name as string);
  if (names.length > 1) refuse('It has rows of several datasets.', 'Keep a file for each.');
  const dataset = model.datasets.find((candidate) => candidate.name === names[0]);
  return dataset ?? refuse(`Its rows are of ${quoted(names[0] ?? '')}, which the spec lacks.`, 'Give their spec.');
}

async function matchWithQuarantine(
  context: PipelineContext,
  session: LocalSession,
  dataset: Dataset,
  refuse: Refuse,
): Promise<Pick<Repairs, 'batchIds' | 'closedRows'>> {
  await attachQuarantine(context, session, dataset);
  await session.execute(`CREATE TABLE __matches AS
    SELECT __line, _batch_id, _source_row, min(_arrived_at) AS arrival, bool_or(_batch_halted) AS halted, bool_or(${IS_REPLAYABLE}) AS open
    FROM ${EDITS} LEFT JOIN ${QUARANTINED} USING (_batch_id, _source_row) GROUP BY ALL`);
  const refuseAny = async (clause: string, problem: string, fix: string): Promise<void> => {
    const [row] = await session.query(`SELECT __line FROM __matches ${clause} ORDER BY __line LIMIT 1`);
    if (row) refuse(`Row ${Number(row.__line)} ${problem}`, fix);
  };
  const repeats = 'QUALIFY row_number() OVER (PARTITION BY _batch_id, _source_row ORDER BY __line) > 1';
  await refuseAny(repeats, `has the same ${ROW_ID} as a row before it.`, 'Keep one of them.');
  await refuseAny(
    'WHERE arrival IS NULL',
    'was never in the quarantine of this lake.',
    'Give the lake that it came from.',
  );
  await refuseAny('WHERE halted', 'is of a halted batch.', 'Correct that file and send it again.');
  const batches = await session.query(
    'SELECT _batch_id AS id FROM __matches WHERE open GROUP BY ALL ORDER BY min(arrival), id',
  );
  const [closed] = await session.query('SELECT count(*) AS rows FROM __matches WHERE NOT open');
  return { batchIds: batches.map(({ id }) => id as string), closedRows: Number(closed?.rows) };
}

/** A malformed record has no text in any column, so an absent one would become NULL unseen. */
async function refusePartialRecords(
  session: LocalSession,
  columns: readonly string[],
  absent: readonly string[],
  refuse: Refuse,
): Promise<void> {
  const isFilled = columns.map((name) => `${identifier(name)} IS NOT NULL`).join(' OR ') || 'false';
  const [row] = await session.query(`SELECT __line FROM ${EDITS}
    SEMI JOIN (FROM ${QUARANTINED} WHERE ${IS_REPLAYABLE} AND _malformed IS NOT NULL) USING (_batch_id, _source_row)
    WHERE ${isFilled} ORDER BY __line LIMIT 1`);
  if (!row) return;
  const fix = 'Add it, or export with --include-sensitive.';
  refuse(`Row ${Number(row.__line)} repairs a malformed record, which needs a column for ${listed(absent)} too.`, fix);
}
