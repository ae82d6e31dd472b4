/** The numbers that Assay keeps in a table's log, besides the mark of each batch. */
import type { Snapshot } from '../lake/delta/snapshot';
import type { Table, TableRef } from '../spec/model';
import { qualifiedName } from '../spec/user-sql';

/** In bronze: the latest arrival, in milliseconds. */
export const ARRIVAL_MARK = 'assay/arrival';

/** In silver: the version that the last rebuild or restore made. */
export const REBUILD_MARK = 'assay/rebuild';

/** In gold: a hash of the definition that it was built from. */
export const DEFINITION_MARK = 'assay/definition';

/** In gold: the version of an input that it was built from. */
export function inputMark(input: TableRef): string {
  return `assay/input/${qualifiedName(input)}`;
}

const CONTENT_MARK = 'assay/content';

export function isContentMark(name: string): boolean {
  return name.startsWith(CONTENT_MARK);
}

/** Where a batch replaces earlier ones: the version that brought the content now in place. */
export function contentMark(table: Table, file: string): string | undefined {
  if (table.layer === 'gold' || table.load === 'snapshot') return CONTENT_MARK;
  return table.load === 'replaceFile' ? `${CONTENT_MARK}/${file}` : undefined;
}

/** The batch whose rows a batch of this file would replace. */
export function currentBatchId(table: Table, file: string, published: Snapshot): string | undefined {
  const mark = contentMark(table, file);
  return mark === undefined ? undefined : published.batchAt(published.marks.get(mark));
}
