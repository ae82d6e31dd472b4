import { exceeds } from '../../rules/bounds';
import { type RowRule, keepsOneRowPerKey } from '../../spec/model';
import { type Planting, rowsOf } from './defects/planter';
import type { DefectKind } from './defects/request';
import { Cells } from './files/cells';
import type { Demands } from './goals/demands';
import type { Fate, RecordedFile, RecordedRow } from './record';
import type { Forecast } from './rows/forecast';
import type { Row } from './rows/row';

function increase<Key>(counts: Map<Key, number>, key: Key, by = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + by);
}

/** Works out what becomes of the rows of one file. */
export class Account {
  read = 0;
  readonly planted = new Map<DefectKind, number>();
  private filtered = 0;
  private readonly fates = new Map<Fate, number>();
  private readonly failed = new Map<RowRule, number>();
  private readonly checked = new Map<RowRule, number>();
  private readonly rules: readonly RowRule[];
  private readonly cells: Cells;

  constructor(
    private readonly file: string,
    private readonly demands: Demands,
    private readonly forecast: Forecast,
  ) {
    this.rules = [...demands.goals.keys()];
    this.cells = new Cells(demands.setting.dataset);
  }

  /** Takes the file's next rows, which are judged, and returns those for the record and those that are published. */
  add(rows: readonly Row[], plantings: readonly Planting[]): { recorded: RecordedRow[]; published: Row[] } {
    const touched = new Map(plantings.flatMap((planting) => rowsOf(planting).map((row) => [row, planting])));
    this.failGroups(rows);
    const superseded = new Set(plantings.flatMap((planting) => this.loserOf(planting) ?? []));
    const [recorded, published]: [RecordedRow[], Row[]] = [[], []];
    for (const row of rows) {
      this.read++;
      const planting = touched.get(row);
      const fate = planting && superseded.has(row) ? 'superseded' : fateOf(row);
      if (fate === 'published') published.push(row);
      else increase(this.fates, fate);
      if (row.isFiltered) this.filtered++;
      if (!planting && fate === 'published' && row.fails.length === 0) continue;
      for (const rule of row.fails) increase(this.failed, rule);
      const column = planting?.spoiler.columns.at(-1)?.name ?? null;
      const kind = !planting
        ? row.isUnmet
          ? 'unmet'
          : 'affected'
        : planting.row === row
          ? planting.spoiler.kind
          : 'copied';
      const value = this.cells.all.find((cell) => cell.column.name === column)?.text(row) ?? null;
      const failedRules = this.rules.filter((rule) => row.fails.includes(rule)).map(({ name }) => name);
      recorded.push({ file: this.file, row: this.read, kind, column, value, failedRules, fate });
    }
    for (const { spoiler } of plantings) increase(this.planted, spoiler.kind);
    for (const rule of this.rules.filter(({ haltAbove }) => haltAbove?.isShare))
      increase(this.checked, rule, rows.filter((row) => this.forecast.appliesTo(rule, row)).length);
    return { recorded, published };
  }

  close(): RecordedFile {
    const { dataset } = this.demands.setting;
    const [quarantined = 0, dropped = 0, superseded = 0] = (['quarantined', 'dropped', 'superseded'] as const).map(
      (fate) => this.fates.get(fate),
    );
    const { read, filtered } = this;
    const haltedBy = dataset.rules.filter((rule) => {
      if (rule.level === 'table')
        return (
          rule.check.kind === 'failedRows' &&
          exceeds(rule.check.limit, quarantined + dropped - filtered, read - filtered)
        );
      const failed = this.failed.get(rule) ?? 0;
      return rule.haltAbove
        ? exceeds(rule.haltAbove, failed, this.checked.get(rule) ?? 0)
        : failed > 0 && rule.action === 'halt';
    });
    const published = read - quarantined - dropped - superseded;
    const file: RecordedFile = {
      dataset: dataset.name,
      file: this.file,
      status: 'published',
      haltedBy: [],
      rows: { read, published, quarantined, dropped, superseded, held: 0 },
      planted: Object.fromEntries(this.planted),
      failedRows: Object.fromEntries(
        this.rules.flatMap((rule) => (this.failed.has(rule) ? [[rule.name, this.failed.get(rule) ?? 0]] : [])),
      ),
    };
    return halted(
      file,
      haltedBy.map(({ name }) => name),
    );
  }

  /** A copy comes after its original, and so wins. */
  private loserOf({ row, original }: Planting): Row | undefined {
    if (!original || !keepsOneRowPerKey(this.demands.setting.dataset)) return undefined;
    const bothPass = fateOf(row) === 'published' && fateOf(original) === 'published';
    return bothPass && this.forecast.keyOf(row) === this.forecast.keyOf(original) ? original : undefined;
  }

  /** Fails the other rows of each failing row's group. */
  private failGroups(rows: readonly Row[]): void {
    for (const rule of this.rules) {
      if (!rule.failsGroup) continue;
      const groupOf = (row: Row): string | undefined => this.forecast.keyOf(row, rule.failsGroup);
      const groups = new Set(rows.filter((row) => row.fails.includes(rule)).flatMap((row) => groupOf(row) ?? []));
      for (const row of groups.size > 0 ? rows : []) {
        const group = groupOf(row);
        if (row.isFiltered || group === undefined || !groups.has(group) || row.fails.includes(rule)) continue;

        row.fails = [...row.fails, rule];
      }
    }
  }
}

/** The file as it comes out if these rules halt it. */
export function halted(file: RecordedFile, rules: readonly string[]): RecordedFile {
  if (rules.length === 0) return file;
  const { published, superseded, held } = file.rows;
  const rows = { ...file.rows, published: 0, superseded: 0, held: held + published + superseded };
  return { ...file, status: 'halted', haltedBy: [...new Set([...file.haltedBy, ...rules])], rows };
}

function fateOf({ isFiltered, fails }: Row): Fate {
  if (fails.length === 0) return isFiltered ? 'dropped' : 'published';
  if (fails.some(({ action }) => action === 'quarantine')) return 'quarantined';
  return fails.some(({ action }) => action === 'drop') ? 'dropped' : 'published';
}
