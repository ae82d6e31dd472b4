import { readsStored } from '../rules/catalogue';
import { type Table, keepsOneRowPerKey } from '../spec/model';
import { identifier, stringLiteral } from '../sql/quote';
import { hasFate, warningsSql } from './verdicts';
import { FILE_COLUMN, JUDGED, LOSERS, REMAINING, STORED } from './relations';
import { publishedFields } from './schemas';
import { mergeOrder } from './trace';

/** The SQL that joins a batch's passing rows to its table. */
export class Publication {
  private readonly columns: string;
  private readonly key: string;

  /**
   * @param file the name of the batch's file
   * @param isOutdated whether a file that arrived later has already replaced this one
   * @param isAddition whether the rows join others of their file, and so replace only those with their key
   */
  constructor(
    readonly table: Table,
    private readonly file: string,
    readonly isOutdated: boolean,
    private readonly isAddition = false,
  ) {
    this.columns = publishedFields(table)
      .map(({ name }) => identifier(name))
      .join(', ');
    this.key = table.key.map(identifier).join(', ');
  }

  /** Whether the batch is now what its file, or its snapshot, holds. */
  get isNewContent(): boolean {
    return !this.isOutdated && !this.isAddition;
  }

  /** Whether the batch takes the place of every stored row. */
  get replacesAll(): boolean {
    return this.isNewContent && (this.table.layer === 'gold' || this.table.load === 'snapshot');
  }

  /** Whether the batch joins stored rows, as opposed to replacing them all. */
  get keepsStored(): boolean {
    return this.table.layer === 'silver' && !this.replacesAll;
  }

  /** Whether a rule needs every stored row. Loading needs only those that the batch may replace. */
  get rulesReadStored(): boolean {
    return this.keepsStored && this.table.rules.some((rule) => readsStored(rule, this.table));
  }

  /** The `_source_file` whose stored rows the batch replaces outright. */
  get replacedFile(): string | undefined {
    return this.table.layer === 'silver' && this.table.load === 'replaceFile' && this.isNewContent
      ? this.file
      : undefined;
  }

  get merges(): boolean {
    return keepsOneRowPerKey(this.table) && !this.isOutdated;
  }

  get remainingSelect(): string {
    return `SELECT * FROM ${STORED} WHERE NOT ${this.isReplaced}`;
  }

  /** Only keys that occur twice are ranked, and only by the few columns that decide. */
  get losersSelect(): string {
    const { key, table } = this;
    const { columns: order, latestFirst } = mergeOrder(table);
    const needed = [...new Set([...table.key.map(identifier), ...order])].join(', ');
    const stored = `${REMAINING} SEMI JOIN (SELECT ${key} FROM ${this.passing}) USING (${key})`;
    return `WITH contenders AS NOT MATERIALIZED (
        SELECT ${needed}, NULL AS ${FILE_COLUMN} FROM ${this.passing} UNION ALL SELECT ${needed}, ${FILE_COLUMN} FROM ${stored})
      SELECT ${key}, _source_row, ${FILE_COLUMN}
      FROM contenders SEMI JOIN (SELECT ${key} FROM contenders GROUP BY ALL HAVING count(*) > 1) USING (${key})
      QUALIFY row_number() OVER (PARTITION BY ${key} ORDER BY ${latestFirst}) > 1`;
  }

  /** The number of the batch's own rows among the losers, as `rows`. */
  get supersededSelect(): string {
    return `SELECT count(*) AS rows FROM ${LOSERS} WHERE ${FILE_COLUMN} IS NULL`;
  }

  /** The position, as `file`, of each stored file that loses a row. */
  get touchedFilesSelect(): string {
    const replaced = `SELECT DISTINCT ${FILE_COLUMN} AS file FROM ${STORED} WHERE ${this.isReplaced}`;
    return this.merges
      ? `${replaced} UNION SELECT ${FILE_COLUMN} FROM ${LOSERS} WHERE ${FILE_COLUMN} IS NOT NULL`
      : replaced;
  }

  /** The number of rows, as `rows`, that the stored files at these positions should keep. */
  survivorCountSelect(files: readonly number[]): string {
    const lost = this.merges ? `(SELECT count(*) FROM ${LOSERS} WHERE ${FILE_COLUMN} IS NOT NULL)` : '0';
    return `SELECT count(*) - ${lost} AS rows FROM ${REMAINING} WHERE ${FILE_COLUMN} IN (${files.join(', ')})`;
  }

  /** The batch's winning rows, after the surviving rows of the stored files at these positions, or of all. */
  rowsSelect(files?: readonly number[]): string {
    const order = this.table.layer === 'gold' ? ' ORDER BY _source_row' : '';
    const lost = this.merges
      ? ` ANTI JOIN (SELECT _source_row FROM ${LOSERS} WHERE ${FILE_COLUMN} IS NULL) USING (_source_row)`
      : '';
    const winners = `SELECT ${this.columns} FROM ${this.passing}${lost}${order}`;
    if (this.replacesAll || files?.length === 0) return winners;
    const outranked = this.merges
      ? ` ANTI JOIN (SELECT ${this.key} FROM ${LOSERS} WHERE ${FILE_COLUMN} IS NOT NULL) USING (${this.key})`
      : '';
    const chosen = files ? ` WHERE ${FILE_COLUMN} IN (${files.join(', ')})` : '';
    return `SELECT ${this.columns} FROM ${REMAINING}${outranked}${chosen} UNION ALL ${winners}`;
  }

  /** The rows that the batch brings, as a relation. */
  get passing(): string {
    const condition = this.isOutdated ? 'false' : hasFate('passed');
    return `(SELECT *, ${warningsSql(this.table)} AS _warnings FROM ${JUDGED} WHERE ${condition})`;
  }

  private get isReplaced(): string {
    const file = this.replacedFile;
    return file === undefined ? 'false' : `(_source_file IS NOT DISTINCT FROM ${stringLiteral(file)})`;
  }
}
