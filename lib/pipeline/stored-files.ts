/** Which of a table's own files a batch opens. What a step attaches is what it downloads, and what it is routed by. */
import type { InputFile, Session } from '../engines/engine';
import type { AddFile } from '../lake/delta/actions';
import type { Snapshot } from '../lake/delta/snapshot';
import { mayHold, mayOverlap } from '../lake/delta/statistics';
import type { Publication } from '../plan/publication';
import { FILE_COLUMN, PREVIOUS, REMAINING, STORED } from '../plan/relations';
import { publishedFields } from '../plan/schemas';
import { tableKind } from '../rules/catalogue';
import type { Field } from '../spec/column-type';
import { keyColumns } from '../spec/model';
import { identifier } from '../sql/quote';
import type { PipelineContext } from './context';
import { enabledTableRules } from './judge-table';
import { deltaOf, publishedTable } from './tables';

type Lake = Pick<PipelineContext, 'store'>;

/** Makes the table's stored rows readable, as far as the rules need them. */
export function attachStored(
  { store }: Lake,
  session: Session,
  publication: Publication,
  base: Snapshot,
): Promise<void> {
  return attachStoredFiles(session, publication, deltaOf(store, publishedTable(publication.table)).inputs(base.files));
}

export async function attachStoredFiles(
  session: Session,
  publication: Publication,
  files: readonly InputFile[],
): Promise<void> {
  const { table } = publication;
  const fields = publishedFields(table);
  await session.attach(STORED, fields, publication.rulesReadStored ? files : [], FILE_COLUMN);
  await session.view(REMAINING, publication.remainingSelect);
  if (enabledTableRules(table).some(({ check }) => tableKind(check).readsPrevious?.(check)))
    await session.attach(PREVIOUS, fields, files);
}

/** Once the rows are judged, gives `STORED` the files that may lose a row to them. Returns all the files that it has. */
export async function attachReplaceable(
  { store }: Lake,
  session: Session,
  publication: Publication,
  base: Snapshot,
): Promise<readonly AddFile[]> {
  const { table, replacedFile, merges } = publication;
  if (publication.rulesReadStored) return base.files;
  if (!publication.keepsStored) return [];
  const rivals = new Set(merges ? await filesInRange(session, base.files, keyColumns(table), publication.passing) : []);
  const files = base.files.filter(
    (file) => rivals.has(file) || (replacedFile !== undefined && mayHold(file, '_source_file', replacedFile)),
  );
  const stored = publishedTable(table);
  if (files.length > 0) await session.attach(STORED, stored.fields, deltaOf(store, stored).inputs(files), FILE_COLUMN);
  return files;
}

/** The files whose statistics overlap, in each of the fields, the range that it has in a relation. */
export async function filesInRange(
  session: Session,
  files: readonly AddFile[],
  fields: readonly Field[],
  relation: string,
): Promise<AddFile[]> {
  if (files.length === 0) return [];
  const ends = fields.flatMap(({ name }, n) =>
    ['min', 'max'].map((end) => `CAST(${end}(${identifier(name)}) AS VARCHAR) AS ${end}_${n}`),
  );
  const [row = {}] = await session.query(`SELECT ${ends.join(', ')} FROM ${relation}`);
  return fields.reduce<AddFile[]>(
    (left, field, n) => {
      const [min, max] = [row[`min_${n}`], row[`max_${n}`]];
      return typeof min === 'string' && typeof max === 'string'
        ? left.filter((file) => mayOverlap(file, { field, min, max }))
        : [];
    },
    [...files],
  );
}
