/** Makes drawn rows pass the rules that they could not be drawn for, by judging them and changing what fails. */
import { columnsOf } from '../../../rules/catalogue';
import type { Column, RowRule } from '../../../spec/model';
import type { Bounds } from '../../../spec/rule-types';
import { columnsUsedBy, withInputs } from '../../../spec/user-sql';
import { checksOn } from '../goals/demands';
import { type Computed, type Goal, isColumnCheck, oneWay, opposite } from '../goals/goal';
import { sqlGoal } from '../goals/sql-goals';
import { type Value, placeOf } from '../setting';
import type { Drawer } from '../values/drawer';
import { testOf } from '../values/tests';
import type { Forecast } from './forecast';
import type { RowMaker } from './maker';
import type { Row } from './row';

/** Stands for the dataset's filter among its rules. */
const FILTER = 'filter';
type Fault = RowRule | typeof FILTER;

/** After this many rounds the rule that most rows fail is given up, and then another every few rounds. */
const ROUNDS = { first: 30, further: 8 };
/** From this round on, rows may also borrow the values of a good one, or leave a rule's `where`. */
const LATE_ROUND = 5;
/** From this one on they borrow for all troubled rules at once, since those that share a column undo each other. */
const LATER_ROUND = 15;

interface Remedy {
  readonly goal: Goal;
  readonly escape?: Goal;
  /** The file's columns that the fault depends on. */
  readonly places: readonly number[];
}

export class Mender {
  private readonly hopeless = new Set<Fault>();
  private readonly remedies = new Map<Fault, Remedy>();
  private readonly narrowed = new Map<string, Drawer>();

  constructor(
    private readonly maker: RowMaker,
    private readonly forecast: Forecast,
  ) {}

  /** The rows, judged and as good as they could be made, without those for which no unique values were left. */
  async mend(rows: readonly Row[]): Promise<readonly Row[]> {
    const { maker, forecast } = this;
    const givenUp = new Set(this.hopeless);
    const drawn = new Map<Row, readonly Value[]>();
    const faultsOf = (row: Row): readonly Fault[] => (row.isFiltered ? [FILTER] : row.fails);
    const isOpen = (fault: Fault): boolean => !givenUp.has(fault);
    const clashes = (row: Row): boolean => maker.uniques.claim(row) !== undefined;
    for (let round = 0, open = rows; ; round++) {
      const judged = forecast.needsWholeFile ? rows : open;
      await forecast.judge(judged);
      if (round >= ROUNDS.first && (round - ROUNDS.first) % ROUNDS.further === 0) {
        const faults = judged.flatMap(faultsOf).filter(isOpen);
        const countOf = (fault: Fault): number => faults.filter((each) => each === fault).length;
        const [worst] = [...new Set(faults)].sort((a, b) => countOf(b) - countOf(a));
        if (worst === undefined) return rows.filter((row) => !clashes(row));
        givenUp.add(worst);
        if (countOf(worst) === rows.length && rows.length > 1) this.hopeless.add(worst);
        // The search leaves wild values behind, so the first ones come back.
        for (const row of judged.filter((each) => faultsOf(each).includes(worst))) {
          for (const place of this.remedyFor(worst).places)
            row.values[place] = drawn.get(row)?.[place] ?? row.values[place] ?? null;
          maker.makeUnique(row);
        }
        await forecast.judge(judged);
      }
      open = judged.filter((row) => faultsOf(row).some(isOpen) || clashes(row));
      if (open.length === 0) return rows;
      const good = round < LATE_ROUND ? [] : rows.filter((row) => faultsOf(row).length === 0);
      const lenders = new Map<Fault, readonly Row[]>();
      // While no row passes every rule, each rule borrows from those that pass it.
      const lendersFor = (fault: Fault): readonly Row[] => {
        if (good.length > 0 || round < LATE_ROUND) return good;
        const found = lenders.get(fault) ?? rows.filter((row) => !row.isFiltered && !faultsOf(row).includes(fault));
        lenders.set(fault, found);
        return found;
      };
      for (const row of open) {
        if (!drawn.has(row)) drawn.set(row, [...row.values]);
        row.isSound = false;
        const faults = faultsOf(row).filter(isOpen);
        this.forgetMet(row);
        for (const fault of faults) this.treat(row, this.remedyFor(fault), round, lendersFor(fault));
        const clash = faults.length > 0 ? undefined : maker.uniques.claim(row);
        const columns = clash === undefined ? [] : (maker.demands.uniques[clash] ?? []);
        this.redrawAny(row, this.inputsOf(columns), round + LATE_ROUND);
        maker.makeUnique(row);
      }
    }
  }

  /** An equation that holds for one part of a text would only undo what another does to a second part. */
  private forgetMet(row: Row): void {
    const { dataset } = this.maker.demands.setting;
    const isOpen = ([{ comparison, column }, operand]: [Computed, Value]): boolean =>
      comparison !== 'equals' || column.type !== 'string' || operand !== row.values[placeOf(column, dataset)];
    row.operands &&= new Map([...row.operands].filter(isOpen));
  }

  private treat(row: Row, { goal, escape, places }: Remedy, round: number, good: readonly Row[]): void {
    const { random, uniques } = this.maker;
    if (good.length > 0 && random.oneIn(2)) {
      const { values, fails } = random.pick(good);
      const isWhole = round >= LATER_ROUND && fails.length === 0;
      const borrowed = isWhole ? [...this.remedies.values()].flatMap((remedy) => remedy.places) : places;
      const isShared = (place: number): boolean => !uniques.sets.some((set) => set.includes(place));
      for (const place of borrowed.filter(isShared)) row.values[place] = values[place] ?? null;
      if (places.some(isShared)) return;
    }
    if (escape && round >= LATE_ROUND && random.oneIn(3)) this.meet(row, escape, round);
    else if (round > 0 && random.oneIn(3)) this.redrawAny(row, places, round);
    else this.meet(row, goal, round);
  }

  private meet(row: Row, goal: Goal, round: number): void {
    const { maker } = this;
    const { setting } = maker.demands;
    const parts = oneWay(goal, maker.random);
    for (const part of parts) {
      const place = 'column' in part ? placeOf(part.column, setting.dataset) : -1;
      const drawer = maker.drawers[place];
      const value = row.values[place] ?? null;
      if (!('column' in part) || !drawer) {
        if (part.kind !== 'unique')
          this.redrawAny(row, this.inputsOf('column' in part ? [part.column] : part.columns), round);
      } else if (part.kind === 'absent') row.values[place] = null;
      else if (part.kind === 'computed') this.compute(row, part, parts, drawer, place);
      else if (isColumnCheck(part) && (value === null || !testOf(part, setting)?.(value))) {
        const checks = checksOn(drawer.column, parts);
        const name = JSON.stringify(checks);
        if (!this.narrowed.has(name)) this.narrowed.set(name, drawer.narrowed(checks));
        maker.redraw(row, place, round + 1, this.narrowed.get(name));
      }
    }
  }

  private compute(row: Row, goal: Computed, parts: readonly Goal[], drawer: Drawer, place: number): void {
    const { random, demands } = this.maker;
    const operandOf = (each: Computed): string | undefined =>
      row.operands?.get(each) ??
      (each.operand && row.values[placeOf(each.operand, demands.setting.dataset)]) ??
      undefined;
    const operand = operandOf(goal);
    if (operand === undefined) return;
    if (goal.comparison === 'equals' || !drawer.ordered) {
      const { grid } = drawer.ordered ?? {};
      const isOnGrid = grid && goal.column.type !== 'double' && goal.column.type !== 'timestamp';
      const value = isOnGrid ? grid.text(grid.around(operand).low) : operand;
      if (drawer.spelling.canHold(value)) row.values[place] = value;
      return;
    }
    const limits = parts.flatMap((part): Bounds<string>[] =>
      part.kind === 'computed' && part.column === goal.column ? [{ [part.comparison]: operandOf(part) }] : [],
    );
    const value = drawer.ordered.beside(random, limits);
    row.values[place] = (random.oneIn(4) ? undefined : drawer.spelling.snap?.(value)) ?? value;
  }

  private redrawAny(row: Row, places: readonly number[], round: number): void {
    const { maker } = this;
    const chosen = maker.random.pick(places);
    // A key keeps its place in the sequence for as long as other columns can do the work.
    const isKept = (place: number): boolean =>
      round < LATE_ROUND && maker.uniques.sets.some((set) => set.join() === `${place}`);
    for (const place of places)
      if (places.length === 1 || (!isKept(place) && (place === chosen || maker.random.oneIn(3))))
        maker.redraw(row, place, round + 1);
  }

  private inputsOf(columns: readonly Column[]): number[] {
    const { dataset } = this.maker.demands.setting;
    const own = columns.flatMap((column) => dataset.columns[placeOf(column, dataset)] ?? []);
    return withInputs(own, dataset).flatMap((column) => (column.sql === undefined ? placeOf(column, dataset) : []));
  }

  private remedyFor(fault: Fault): Remedy {
    const known = this.remedies.get(fault);
    if (known) return known;
    const { demands } = this.maker;
    const { dataset } = demands.setting;
    const condition = fault === FILTER ? dataset.filter : fault.where;
    const columns = condition === undefined ? [] : columnsUsedBy(condition, dataset.columns);
    const remedy =
      fault === FILTER
        ? { goal: demands.filter, places: this.inputsOf(columns) }
        : {
            goal: demands.goals.get(fault) as Goal,
            escape: condition === undefined ? undefined : opposite(sqlGoal(condition, demands.setting)),
            places: this.inputsOf([...columnsOf(fault, dataset), ...columns]),
          };
    this.remedies.set(fault, remedy);
    return remedy;
  }
}
