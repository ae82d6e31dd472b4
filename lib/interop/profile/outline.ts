/** A run is told a file's columns and settings by its spec. This finds them, with the readers of a run. */
import { rm } from 'node:fs/promises';
import { evidentEncoding } from '../../common/decode-text';
import { messageOf } from '../../common/errors';
import { printable, shortened } from '../../common/words';
import type { ParquetField } from '../../engines/duckdb/read-parquet-fields';
import type { LocalSession } from '../../engines/engine';
import { checkDelivery } from '../../intake/delivery-checks';
import { Refusal } from '../../intake/file-checks';
import { bytesAt, checkUnpacked, identify } from '../../intake/format';
import { gunzip } from '../../intake/gzip';
import { asUtf8 } from '../../intake/text-file';
import type { FoundFile } from '../../pipeline/find-files';
import type { ColumnType } from '../../spec/column-type';
import type { FileFormat, SourceSpec } from '../../spec/source';
import { guessEncoding } from './guess-encoding';
import { outlineCsv } from './outline-csv';
import { fieldPath, outlineJson } from './outline-json';
import { outlineWorkbook } from './outline-workbook';
import { statedType } from './plain-type';
import { fieldsOfParquet, Rejected, stageFile, throwIfRejected } from './stage';

export interface OutlinedColumn {
  readonly header: string;
  /** From 1, where the header cannot find the column. */
  readonly position?: number;
  /** The type that the file states. */
  readonly stated?: ColumnType;
}

export interface Outline {
  readonly columns: readonly OutlinedColumn[];
  /** The settings without which the file would be rejected or misread. */
  readonly source: SourceSpec;
  readonly notes: readonly string[];
  /** It has other characters than ASCII and no byte-order mark, so no code page may be set for it. */
  readonly isUtf8?: boolean;
  /** Its delimiter leaves the comma free for decimals. */
  readonly hasSemicolons?: boolean;
  /** It is one JSON object, as a manifest or a file of settings is. */
  readonly isDocument?: boolean;
}

/** The settings that `file.dataset` has are taken as they are. Throws `Rejected`. */
export async function outlineOf(session: LocalSession, file: FoundFile): Promise<Outline> {
  throwIfRejected(checkDelivery(file, file.dataset));
  try {
    const { format, gzip } = await identify(file.path, file.name, file.dataset.source);
    if (format === 'parquet') return await outlineParquet(session, file);
    if (format === 'xlsx') return await outlineWorkbook(file, session.scratchDir);
    return await outlineText(file, format, gzip, session.scratchDir);
  } catch (error) {
    throw error instanceof Refusal ? new Rejected(error.message.trim()) : error;
  }
}

async function outlineText(file: FoundFile, format: FileFormat, gzip: boolean, scratchDir: string): Promise<Outline> {
  const { dataset } = file;
  const path = gzip ? await gunzip(file.path, scratchDir) : file.path;
  const copies = new Set([path]);
  try {
    if (gzip) await checkUnpacked(path, format);
    const isSettled = dataset.source.encoding ?? evidentEncoding(await bytesAt(path, 0, 1024));
    const { encoding, note } = isSettled ? { encoding: undefined, note: undefined } : await guessEncoding(path);
    const guessed = note === undefined ? {} : { encoding };
    const text = await asUtf8(path, { ...dataset.source, ...guessed }, scratchDir);
    copies.add(text.path);
    const outline =
      format === 'json' || format === 'jsonl'
        ? await outlineJson(text, format, dataset)
        : await outlineCsv(text, format === 'tsv' ? 'tsv' : 'csv', dataset);
    return {
      ...outline,
      source: { ...guessed, ...outline.source },
      notes: [...(note === undefined ? [] : [note]), ...outline.notes],
      isUtf8: encoding === 'utf-8',
    };
  } finally {
    for (const copy of copies) if (copy !== file.path) await rm(copy);
  }
}

async function outlineParquet(session: LocalSession, file: FoundFile): Promise<Outline> {
  const leaves = (field: ParquetField, steps: readonly string[]): OutlinedColumn[] =>
    field.shape === 'struct'
      ? field.children.flatMap((child) => leaves(child, [...steps, child.name]))
      : [{ header: fieldPath(steps), stated: statedType(field.type) }];
  try {
    const fields = await fieldsOfParquet(session, file.path);
    return { columns: fields.flatMap((field) => leaves(field, [field.name])), source: {}, notes: [] };
  } catch (error) {
    // Intake has the words for each kind of damage.
    await stageFile(session, file, 'damaged');
    throw new Rejected(printable(shortened(messageOf(error), 200)));
  }
}
