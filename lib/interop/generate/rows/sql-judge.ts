/** Puts to the engine what only it can answer of a row: the spec's own SQL. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type LocalSession, QueryError } from '../../../engines/engine';
import { evaluate } from '../../../pipeline/evaluate';
import { attachStoredFiles } from '../../../pipeline/stored-files';
import { batchColumns } from '../../../plan/contexts';
import { duckdbType } from '../../../plan/duckdb-types';
import { Publication } from '../../../plan/publication';
import { JUDGED, RECORDS } from '../../../plan/relations';
import { RECORD_FIELDS, publishedFields } from '../../../plan/schemas';
import { traceSql } from '../../../plan/trace';
import { TypedRows } from '../../../plan/typed-rows';
import { failedAny, failedSql } from '../../../plan/verdicts';
import { columnsOf } from '../../../rules/catalogue';
import { isNumeric } from '../../../spec/column-type';
import { plainDigits } from '../../../spec/literals';
import { type Column, type Dataset, type RowRule, sourceColumns } from '../../../spec/model';
import { columnsUsedBy, withInputs } from '../../../spec/user-sql';
import { identifier, stringLiteral } from '../../../sql/quote';
import { Cells, plainCsvSelect } from '../files/cells';
import type { Computed } from '../goals/goal';
import { type Setting, type Value, placeOf } from '../setting';
import { type Condition, plainCondition } from './plain-sql';
import type { Row } from './row';
import type { RowTest } from './row-tests';

/** How often rows are halved in search of those for which a rule raises an error. */
const MOST_SPLITS = 16;

export interface Questions {
  /** A row's `answers` name those that it fails. */
  readonly rules: readonly RowRule[];
  /** For each rule, what can mostly answer in place of the engine. */
  readonly plainVerdicts: readonly (RowTest | undefined)[];
  /** The derived columns whose values the rows need. */
  readonly derived: readonly Column[];
  readonly operands: readonly Computed[];
}

/** Gives the spec's SQL an empty table for each dataset to read, until `publish` fills it. */
export async function createSilver(session: LocalSession, datasets: readonly Dataset[]): Promise<void> {
  const tables = datasets.map((dataset) => {
    const columns = publishedFields(dataset).map(({ name, type }) => `${identifier(name)} ${duckdbType(type)}`);
    return `CREATE TABLE silver.${identifier(dataset.name)} (${columns.join(', ')})`;
  });
  for (const sql of ['CREATE SCHEMA IF NOT EXISTS silver', ...tables]) await session.execute(sql);
}

export class SqlJudge {
  /** The name of the file that the rows are for. */
  file = '';
  /** How often the engine has been asked. */
  calls = 0;
  private readonly table: Dataset;
  private operands: readonly Computed[];
  /** Present if the filter and all rules are plain. */
  private readonly plainFilter?: Condition;
  private isReady = false;
  private readonly raisingForMost = new Set<RowRule>();

  constructor(
    private readonly session: LocalSession,
    private readonly setting: Setting,
    private readonly questions: Questions,
  ) {
    const { dataset } = setting;
    const { rules, derived } = questions;
    const conditions = [dataset.filter, ...rules.map(({ where }) => where)].flatMap((sql) => sql ?? []);
    const used = [
      ...rules.flatMap((rule) => columnsOf(rule, dataset)),
      ...conditions.flatMap((sql) => columnsUsedBy(sql, dataset.columns)),
      ...derived,
      ...sourceColumns(dataset).slice(0, 1),
    ].flatMap((column) => dataset.columns[placeOf(column, dataset)] ?? []);
    const needed = rules.some(({ checks }) => checks.some(({ kind }) => kind === 'dqdlRows'))
      ? dataset.columns
      : withInputs(used, dataset);
    const columns = dataset.columns.filter((column) => needed.includes(column));
    this.table = { ...dataset, columns, rules, key: [], load: 'append', latestBy: undefined, partitionBy: [] };
    this.operands = questions.operands;
    if (derived.length === 0 && questions.plainVerdicts.every(Boolean))
      this.plainFilter = plainCondition(dataset.filter ?? 'true', dataset);
  }

  /** Sets each row's `answers`, `isFiltered` and derived values, and `operands` on those that have an answer. */
  async ask(all: readonly Row[], withOperands: boolean): Promise<void> {
    const { session, table, setting } = this;
    const { rules, derived } = this.questions;
    if (rules.length + derived.length === 0 && table.filter === undefined) return;
    const operands = withOperands ? this.operands : [];
    const rows = all.filter(
      (row) => !this.answersPlainly(row) || (operands.length > 0 && (row.isFiltered || row.answers !== undefined)),
    );
    if (rows.length === 0) return;
    this.calls++;
    if (!this.isReady) await attachStoredFiles(session, new Publication(table, '', false), []);
    this.isReady = true;
    await this.load(rows, table);
    const { errors } = await evaluate(session, table, setting.now);
    for (const row of rows) {
      row.answers = row.operands = undefined;
      row.isFiltered = row.raises = false;
    }
    const found = await this.answers(operands).catch((error: unknown) => {
      // A part of a condition can raise an error where the whole does not.
      if (!(error instanceof QueryError) || operands.length === 0) throw error;
      this.operands = [];
      return this.answers([]);
    });
    for (const answer of found) {
      const row = rows[Number(answer.position) - 1] as Row;
      row.isFiltered = answer.kept === false;
      row.answers = new Set(rules.filter((_rule, n) => answer[`rule_${n}`] === true).map(({ name }) => name));
      row.operands = new Map(operands.map((goal, n) => [goal, valueOf(answer[`operand_${n}`], goal.column)]));
      derived.forEach(
        (column, n) => (row.values[placeOf(column, setting.dataset)] = valueOf(answer[`derived_${n}`], column)),
      );
    }
    for (const rule of rules.filter(({ name }) => errors.has(name))) await this.askInParts(rows, rule);
  }

  /**
   * An error, such as an overflow, hides a rule's verdicts on all rows, and would halt the file. So the rows are halved
   * until those that raise it are found, and they count as failing.
   */
  private async askInParts(rows: readonly Row[], rule: RowRule): Promise<void> {
    const { session, setting } = this;
    const table = { ...this.table, rules: [rule] };
    const fail = (row: Row): void => void (row.answers = new Set(row.answers).add(rule.name));
    const suspects = [rows];
    let hasClean = false;
    for (let splits = this.raisingForMost.has(rule) ? 0 : MOST_SPLITS; splits > 0; splits--) {
      const [part = []] = suspects.sort((a, b) => b.length - a.length);
      if (part.length < 2) break;
      suspects.shift();
      for (const half of [part.slice(0, part.length >> 1), part.slice(part.length >> 1)]) {
        await this.load(half, table);
        if ((await evaluate(session, table, setting.now)).errors.has(rule.name)) {
          suspects.push(half);
          continue;
        }
        hasClean = true;
        const failed = await session.query(`SELECT _source_row FROM ${JUDGED} WHERE ${failedSql(rule, table)}`);
        for (const { _source_row: position } of failed) fail(half[Number(position) - 1] as Row);
      }
    }
    if (!hasClean && rows.length > MOST_SPLITS) this.raisingForMost.add(rule);
    for (const row of suspects.flat()) {
      fail(row);
      row.raises = true;
    }
  }

  /** Lets the SQL of later datasets read these rows. */
  async publish(rows: readonly Row[]): Promise<void> {
    const { dataset, now } = this.setting;
    await this.load(rows, dataset);
    const typed = new TypedRows(dataset, now).select([]);
    await this.session.execute(
      `INSERT INTO silver.${identifier(dataset.name)} BY NAME SELECT ${batchColumns(dataset.columns)} FROM (${typed})`,
    );
  }

  private answersPlainly(row: Row): boolean {
    const { rules, plainVerdicts } = this.questions;
    const isKept = row.odd?.isMisfit ? undefined : this.plainFilter?.(row.values);
    if (isKept === undefined) return false;
    let answers: Set<string> | undefined;
    for (let n = 0; isKept && n < rules.length; n++) {
      const fails = plainVerdicts[n]?.(row);
      if (fails === undefined) return false;
      if (fails) (answers ??= new Set()).add(rules[n]?.name ?? '');
    }
    row.answers = answers;
    row.isFiltered = !isKept;
    row.raises = false;
    return true;
  }

  private answers(operands: readonly Computed[]): ReturnType<LocalSession['query']> {
    const { table } = this;
    const { rules, derived } = this.questions;
    const items = [
      '_source_row AS position',
      '__kept AS kept',
      ...rules.map((rule, n) => `${failedSql(rule, table)} AS rule_${n}`),
      ...derived.map(({ name }, n) => `CAST(${identifier(name)} AS VARCHAR) AS derived_${n}`),
      ...operands.map(
        ({ sql, column }, n) => `CAST(TRY_CAST(${sql} AS ${duckdbType(column.type)}) AS VARCHAR) AS operand_${n}`,
      ),
    ];
    const wanted = derived.length > 0 ? 'true' : `NOT __kept OR ${failedAny(rules, table)}`;
    return this.session.query(`SELECT ${items.join(', ')} FROM ${JUDGED} AS ${identifier(table.name)} WHERE ${wanted}`);
  }

  private async load(rows: readonly Row[], table: Dataset): Promise<void> {
    const { now, dataset } = this.setting;
    const columns = sourceColumns(table);
    const path = join(this.session.scratchDir, 'candidates.csv');
    await writeFile(path, new Cells(dataset, columns).plainCsv(rows));
    const trace = traceSql({ batchId: '', runId: '', file: this.file, arrivedAt: now, ingestedAt: now });
    const rest = RECORD_FIELDS.map(({ name }) => `CAST(NULL AS VARCHAR) AS ${name}`).join(', ');
    await this.session.table(
      RECORDS,
      `SELECT *, ${trace}, ${rest} FROM (${plainCsvSelect(stringLiteral(path), columns)})`,
    );
  }
}

function valueOf(text: unknown, { type }: Column): Value {
  if (typeof text !== 'string') return null;
  return isNumeric(type) && /[a-z]/i.test(text) ? (plainDigits(text) ?? null) : text;
}
