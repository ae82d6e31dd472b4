/** The rules that a row will fail, from its values. Only SQL that is not plain is put to the engine. */
import type { LocalSession } from '../../../engines/engine';
import { columnsOf } from '../../../rules/catalogue';
import type { RowCheck } from '../../../spec/checks';

import {
  type Column,
  type Dataset,
  type RowRule,
  judgesText,
  keepsOneRowPerKey,
  keyColumns,
} from '../../../spec/model';
import { withInputs } from '../../../spec/user-sql';
import type { Demands } from '../goals/demands';
import { everyPart } from '../goals/goal';
import { hasCheck, placeOf } from '../setting';

import type { Parents } from './parents';
import { NO_RULES, type Row, tupleKey } from './row';
import { type RowTest, failsTests, plainVerdictOf, rowTestOf } from './row-tests';
import { SqlJudge } from './sql-judge';

interface Reading {
  readonly rule: RowRule;
  /** Of the checks that need no engine. */
  readonly tests: readonly RowTest[];
  readonly places: readonly number[];
  /** Whether a sound row passes it by the way that it was drawn. */
  readonly isBuiltIn: boolean;
}

const isRelational = ({ kind }: RowCheck): boolean => kind === 'unique' || kind === 'references';
const whereName = ({ name }: RowRule): string => `${name} where`;

export class Forecast {
  readonly engine: SqlJudge;
  /** Whether a row's verdict depends on all the others of its file. */
  readonly needsWholeFile: boolean;
  private readonly dataset: Dataset;
  private readonly readings: readonly Reading[];
  private readonly openReadings: readonly Reading[];

  constructor(
    private readonly demands: Demands,
    private readonly parents: Parents,
    session: LocalSession,
  ) {
    const { dataset } = demands.setting;
    this.dataset = dataset;
    const questions: RowRule[] = [];
    this.readings = [...demands.goals.keys()].map((rule) => this.read(rule, questions));
    this.openReadings = this.readings.filter(({ isBuiltIn }) => !isBuiltIn);
    const compared = [
      ...demands.uniques.flat(),
      ...demands.references.flatMap(({ columns }) => columns),
      ...parents.fedBy(dataset).flatMap(({ columns }) => columns),
      ...this.readings.flatMap(({ rule }) => rule.failsGroup ?? []),
    ];
    const asked = [...demands.goals].filter(([rule]) => questions.some(({ name }) => name === rule.name));
    const parts = [demands.filter, ...asked.map(([, goal]) => goal)].flatMap(everyPart);
    this.engine = new SqlJudge(session, demands.setting, {
      rules: questions,
      plainVerdicts: questions.map((rule) => plainVerdictOf(rule, demands.setting, parents)),
      derived: dataset.columns.filter(
        ({ name, sql }) => sql !== undefined && compared.some((each) => each.name === name),
      ),
      operands: [...new Set(parts)].filter((part) => part.kind === 'computed'),
    });
    this.needsWholeFile = questions.some(
      (rule) =>
        hasCheck(rule, 'ordered', 'noOutlier', 'followsTrend') ||
        /\b(batch|primary)\b/i.test(JSON.stringify(rule.checks)),
    );
  }

  /** Sets `fails` on the rows, which are taken to differ from all others in their unique columns. */
  async judge(rows: readonly Row[], { mayRepeat = false } = {}): Promise<void> {
    await this.engine.ask(rows, !mayRepeat);
    if (mayRepeat) this.findCopies(rows);
    for (const row of rows) {
      row.fails = NO_RULES;
      if (row.isFiltered) continue;
      for (const reading of row.isSound && !row.shares ? this.openReadings : this.readings)
        if (fails(reading, row)) row.fails = [...row.fails, reading.rule];
    }
  }

  /** Known for a rule whose `haltAbove` is a share, and for one that compares rows. */
  appliesTo(rule: RowRule, row: Row): boolean {
    return !row.isFiltered && (rule.where === undefined || row.answers?.has(whereName(rule)) === true);
  }

  keyOf(row: Row, columns: readonly Column[] = keyColumns(this.dataset)): string | undefined {
    return tupleKey(
      row.values,
      columns.map((column) => placeOf(column, this.dataset)),
      this.dataset,
    );
  }

  private read(rule: RowRule, questions: RowRule[]): Reading {
    const { dataset, demands } = this;
    const columns = withInputs(columnsOf(rule, dataset), dataset);
    const tests = rule.checks.map((check) => rowTestOf(check, demands.setting, this.parents));
    const isPlain =
      rule.where === undefined &&
      !judgesText(rule) &&
      columns.every(({ sql }) => sql === undefined) &&
      tests.every(Boolean);
    const forEngine = isPlain ? [] : rule.checks.filter((check) => !isRelational(check));
    const question = { ...rule, action: 'warn', failsGroup: undefined, haltAbove: undefined } as const;
    if (forEngine.length > 0) questions.push({ ...question, checks: forEngine });
    if (rule.where !== undefined && (forEngine.length < rule.checks.length || rule.haltAbove?.isShare))
      questions.push({ ...question, name: whereName(rule), checks: [{ kind: 'sql', sql: 'false' }], negate: false });
    const isDrawnFor = (check: RowCheck): boolean =>
      check.kind === 'wellFormed' || demands.certain.some((goal) => goal === check);
    return {
      rule,
      tests: rule.checks.flatMap((check, n) => (forEngine.includes(check) ? [] : (tests[n] ?? []))),
      places: hasCheck(rule, 'type') ? [] : columns.map((column) => placeOf(column, dataset)),
      isBuiltIn: isPlain && !rule.nullFails && rule.checks.every(isDrawnFor),
    };
  }

  /** Every holder of a repeated value fails. Where rows are merged, the versions of one key are one holder. */
  private findCopies(rows: readonly Row[]): void {
    const { dataset } = this;
    for (const row of rows) row.shares = undefined;
    for (const { rule } of this.readings) {
      for (const check of rule.checks.filter((each) => each.kind === 'unique')) {
        const coversKey = dataset.key.every((name) => check.columns.some((column) => column.name === name));
        const isByKey = keepsOneRowPerKey(dataset) && !coversKey && !check.inBatch && !judgesText(rule);
        const groups = new Map<string | undefined, Row[]>();
        for (const row of rows.filter((each) => this.appliesTo(rule, each))) {
          const key = this.keyOf(row, check.columns);
          if (groups.get(key)?.push(row) === undefined) groups.set(key, [row]);
        }
        groups.delete(undefined);
        for (const group of groups.values()) {
          if (new Set(group.map((row) => (isByKey ? this.keyOf(row) : row))).size < 2) continue;
          for (const row of group) (row.shares ??= new Set()).add(check);
        }
      }
    }
  }
}

function fails({ rule, tests, places }: Reading, row: Row): boolean {
  if (row.answers?.has(rule.name)) return true;
  if (tests.length === 0 || (rule.where !== undefined && !row.answers?.has(whereName(rule)))) return false;
  // A value that does not fit its type fails no other rule.
  if (row.odd?.isMisfit && places.includes(row.odd.place)) return false;
  return failsTests(rule, tests, row) === true;
}
