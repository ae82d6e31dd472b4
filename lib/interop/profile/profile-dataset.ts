import { counted, printable } from '../../common/words';
import type { Intake, LocalSession } from '../../engines/engine';
import { asInputs, rowsIn } from '../../engines/files';
import type { FoundFile } from '../../pipeline/find-files';
import { textCast } from '../../plan/casts';
import { bronzeFields } from '../../plan/schemas';
import type { Field } from '../../spec/column-type';
import { identifier } from '../../sql/quote';
import { columnOf } from './candidate';
import type { PlannedDataset } from './plan-datasets';
import { profileColumns } from './profile-columns';
import { stageFile } from './stage';
import type { DatasetProfile, ProfileOptions } from './types';

export interface Work extends Pick<ProfileOptions, 'onProgress'> {
  readonly session: LocalSession;
  readonly top: number;
  /** Gives the result of `read`, or notes the file as unreadable and gives nothing. */
  readonly attempt: <Result>(path: string, read: () => Promise<Result>) => Promise<Result | undefined>;
}

export interface StagedDataset {
  readonly profile: DatasetProfile;
  /** Casts and stores the rows, and gives their name. */
  readonly storeTyped: () => Promise<string>;
}

/** Nothing if no file of it can be read. `view` is a name of its own in the session. */
export async function profileDataset(
  planned: PlannedDataset,
  view: string,
  work: Work,
): Promise<StagedDataset | undefined> {
  const { session, top, onProgress } = work;
  const { dataset } = planned;
  const staged: { file: FoundFile; intake: Intake }[] = [];
  for (const file of planned.files) {
    onProgress?.(`Reading ${file.name}`);
    const intake = await work.attempt(file.path, () => stageFile(session, file, String(staged.length)));
    if (intake) staged.push({ file, intake });
  }
  if (staged.length === 0) return undefined;
  await session.attach(view, bronzeFields(dataset), asInputs(staged.flatMap(({ intake }) => intake.files)));
  const faults = await session.query(`SELECT CAST(_batch_id AS INTEGER) AS file, count(*) AS count,
    arg_min(_malformed, _source_row) AS first FROM ${view} WHERE _malformed IS NOT NULL GROUP BY 1 ORDER BY 1`);
  const faultsIn = new Map(faults.map(({ file, count }) => [file, Number(count)]));
  const files = staged.map(({ file: { path, size }, intake }, place) => ({
    path,
    bytes: size,
    rows: rowsIn(intake.files) - (faultsIn.get(place) ?? 0),
  }));
  const rows = files.reduce((sum, file) => sum + file.rows, 0);
  const malformed = [...faultsIn.values()].reduce((sum, count) => sum + count, 0);
  const records = malformed > 0 ? `(SELECT * FROM ${view} WHERE _malformed IS NULL)` : view;

  const onColumn = (name: string): void => onProgress?.(`Profiling ${dataset.name}.${name}`);
  const { columns, source } = await profileColumns(planned, { session, dataset, rows, top, records, onColumn });
  const inFile = (place: number): string => (staged.length > 1 ? `${printable(staged[place]?.file.name ?? '')}: ` : '');
  const warnings = staged.flatMap(({ intake }, place) =>
    intake.checks.filter(({ outcome }) => outcome === 'fail').map(({ message }) => ({ message, place })),
  );
  const notes = [
    ...planned.notes,
    ...faults
      .slice(0, 1)
      .map(
        ({ file, first }) =>
          `${counted(malformed, 'record is', 'records are')} malformed, and in no figure. ${inFile(Number(file))}${first as string}`,
      ),
    ...[...new Map(warnings.toReversed().map(({ message, place }) => [message, inFile(place) + message])).values()]
      .reverse()
      .slice(0, 5),
  ];

  const storeTyped = async (): Promise<string> => {
    const casts = columns.map((column) => ({
      name: identifier(column.name),
      cast: textCast(columnOf(column.name, column), { ...dataset, source }),
    }));
    const fields: Field[] = [
      ...columns.map(({ name, type }) => ({ name, type })),
      { name: '_file', type: 'int' },
      { name: '_source_row', type: 'bigint' },
    ];
    const select = `SELECT ${casts.map(({ name, cast }) => `${cast.value(`texts.${name}`)} AS ${name}`).join(', ')}, _file, _source_row
      FROM (SELECT ${casts.map(({ name, cast }) => `${cast.clean(`records.${name}`)} AS ${name}`).join(', ')},
        CAST(_batch_id AS INTEGER) AS _file, _source_row FROM ${records} AS records) AS texts`;
    await session.attach(`${view}_typed`, fields, asInputs(await session.write(select, fields)));
    return `${view}_typed`;
  };
  return { profile: { name: dataset.name, files, source, rows, malformed, columns, notes }, storeTyped };
}
