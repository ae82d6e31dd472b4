/** The fast path: DuckDB reads the records of a CSV file that a survey of its bytes has proved ordinary. */
import { randomUUID } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Piece } from '../../intake/csv/numbered-copy';
import { type CsvFile, thousandsWatchOf } from '../../intake/csv/open-csv';
import { NotClean, Survey, startsClean } from '../../intake/csv/survey';
import { columnFindings } from '../../intake/grid-layout';
import { StagedRecords } from '../../intake/records';
import { stringLiteral } from '../../sql/quote';
import { QueryError, type WrittenFile } from '../engine';
import { rowsIn } from '../files';
import { discard, type Loaded } from '../intake-of';
import { textList } from './parquet-sql';
import { bronzeSelect, extraSql, type Job, type RecordSql, stagedSql, writeBronze, writtenRows } from './read-bronze';
import { watchBronze } from './read-number-shapes';

/** DuckDB writes one piece while the next is surveyed, so scratch holds two, or for a view all. Each gives about a file. */
const PIECE_BYTES = 64 * 1024 * 1024;

/** Each thread takes a part of a buffer, so with DuckDB's own size a file under 8 MB is read on one. */
const BUFFER_BYTES = 4_000_000;

/** DuckDB's buffers for each column outgrow its memory on very wide files. */
const MOST_COLUMNS = 1000;

/** Nothing if the file is not clean, and must be read record by record. */
export async function loadIfClean(job: Job, file: CsvFile): Promise<Loaded | undefined> {
  if (!startsClean(file, job.dataset) || file.layout.width > MOST_COLUMNS) return undefined;
  const load = new CleanLoad(job, file);
  try {
    return await load.run();
  } catch (error) {
    await load.discard();
    if (error instanceof NotClean) return undefined;
    throw error;
  }
}

class CleanLoad {
  private readonly odd: StagedRecords;
  private readonly survey: Survey;
  /** Those that are still in scratch. */
  private pieces: Piece[] = [];
  private readonly files: WrittenFile[] = [];

  constructor(
    private readonly job: Job,
    private readonly file: CsvFile,
  ) {
    const { scratchDir } = job.session;
    this.odd = new StagedRecords(join(scratchDir, randomUUID()));
    this.survey = new Survey(file, job.dataset, scratchDir, this.odd);
  }

  async run(): Promise<Loaded> {
    const { job, file, files, survey } = this;
    const { session, dataset, viewAs } = job;
    await this.readPieces();
    const { records, spellings } = survey;
    const isViewed = viewAs !== undefined && records > 0;
    if (isViewed) {
      const parts = this.parts(this.pieces, { withOdd: true, parallel: !this.pieces.some(spansLines) });
      await session.view(viewAs, bronzeSelect(job, parts));
    } else {
      await this.write(this.pieces, true);
      await rm(this.odd.path);
      if (records !== rowsIn(files)) throw new NotClean();
    }
    let filled: string[] = [];
    if (records > 0) {
      const bronze = isViewed ? viewAs : writtenRows(files);
      await watchBronze(session, bronze, thousandsWatchOf(file, dataset), () => true, spellings);
      filled = await this.filledUnnamed(bronze);
    }
    const reading = { format: file.description, columns: columnFindings(file.layout, filled), records, skipped: [] };
    return { reading, files, spellings, viewedRows: isViewed ? records : undefined };
  }

  async discard(): Promise<void> {
    await discard(this.files);
    await Promise.all([this.odd, ...this.pieces].map(({ path }) => rm(path, { force: true })));
  }

  /** Leaves the last piece unwritten, so that the odd records can share its file. */
  private async readPieces(): Promise<void> {
    let writing = Promise.resolve();
    try {
      for await (const piece of this.survey.pieces(PIECE_BYTES)) {
        this.pieces.push(piece);
        if (piece.isLast || this.job.viewAs !== undefined) continue;
        await writing;
        writing = this.write([piece], false);
        // It is awaited after the next piece, and must not count as unhandled until then.
        writing.catch(() => undefined);
      }
    } finally {
      try {
        await writing;
      } finally {
        this.odd.close();
      }
    }
  }

  private async write(pieces: readonly Piece[], withOdd: boolean): Promise<void> {
    for (const parallel of pieces.some(spansLines) ? [true, false] : [true]) {
      const parts = this.parts(pieces, { withOdd, parallel });
      try {
        if (parts.length > 0) this.files.push(...(await writeBronze(this.job, ...parts)));
      } catch (error) {
        // Threads guess where records start, and DuckDB gives up when line ends within quotes mislead them.
        if (error instanceof QueryError) continue;
        throw error;
      }
      await Promise.all(pieces.map(({ path }) => rm(path)));
      this.pieces = this.pieces.filter((piece) => !pieces.includes(piece));
      return;
    }
    throw new NotClean();
  }

  private parts(pieces: readonly Piece[], { withOdd, parallel }: Record<'withOdd' | 'parallel', boolean>): RecordSql[] {
    return [
      ...(pieces.length > 0 ? [piecesSql(pieces, this.file, parallel)] : []),
      ...(withOdd && this.survey.oddRecords > 0 ? [stagedSql(this.job, this.odd)] : []),
    ];
  }

  private async filledUnnamed(bronze: string): Promise<string[]> {
    const unnamed = this.file.layout.extras.filter(({ named }) => !named).map(({ name }) => name);
    if (unnamed.length === 0) return [];
    const rows = await this.job.session.query(`SELECT DISTINCT unnest(json_keys(_extra)) AS name FROM ${bronze}`);
    return unnamed.filter((name) => rows.some((row) => row.name === name));
  }
}

function spansLines(piece: Piece): boolean {
  return piece.spansLines;
}

function piecesSql(pieces: readonly Piece[], { dialect, layout }: CsvFile, parallel: boolean): RecordSql {
  const columns = Array.from({ length: layout.width }, (_, position) => `c${position}: 'VARCHAR'`);
  const value = (position: number | undefined): string => (position === undefined ? 'NULL' : `csv.c${position}`);
  const extras = layout.extras.map(({ name, position, named }) => {
    const text = named ? value(position) : `if(trim(csv.c${position}, ' ') = '', NULL, csv.c${position})`;
    return [name, `to_json(${text})`] as const;
  });
  // Threads guess where a record starts at the edge of each part, so there are few edges where they may guess wrong.
  const buffer = pieces.some(spansLines) ? '' : `buffer_size = ${BUFFER_BYTES},`;
  return {
    from: `read_csv(${textList(pieces.map(({ path }) => path))}, auto_detect = false, header = false,
      delim = ${stringLiteral(dialect.delimiter)}, quote = '"', escape = '"', new_line = '\\n', strict_mode = true,
      compression = 'uncompressed', hive_partitioning = false, parallel = ${String(parallel)}, ${buffer}
      columns = {position: 'BIGINT', ${columns.join(', ')}}) AS csv`,
    row: 'csv.position',
    values: layout.positions.map(value),
    extra: extraSql(extras),
  };
}
