import { setImmediate } from 'node:timers/promises';
import { counted, formatCount, listed, printable } from '../../common/words';
import type { LocalSession } from '../../engines/engine';
import { expectationOf } from '../../rules/catalogue';
import { Account } from './account';
import { type Order, Planter } from './defects/planter';
import { type DefectRequest, countOf } from './defects/request';
import type { FileName } from './files/names';
import { openWriter } from './files/writers';
import type { RecordWriter, RecordedFile } from './record';
import { Forecast } from './rows/forecast';
import type { RowMaker } from './rows/maker';
import { Mender } from './rows/mender';
import type { Parents } from './rows/parents';
import type { Row } from './rows/row';

/** The rows that are in memory at once. A few are cheap to collect as garbage, and many make few calls of the engine. */
const CHUNK_ROWS = { few: 2000, many: 25_000 };
/** As many, where a row's verdict depends on the others of its file. */
const WHOLE_FILE_ROWS = 250_000;

export interface Surroundings {
  readonly session: LocalSession;
  readonly parents: Parents;
  readonly record: RecordWriter;
  readonly defects: readonly DefectRequest[];
  /** Whether the SQL of another dataset reads this one. */
  readonly isRead: boolean;
  readonly onRows: (count: number) => void;
}

/** Writes the files of one dataset, a chunk of rows at a time: draw, mend, plant, account. */
export class DatasetFiles {
  readonly planter: Planter;
  private readonly forecast: Forecast;
  private readonly mender: Mender;
  private readonly isWhole: boolean;
  /** How many rows without a defect fail each rule, or under `''` the filter. */
  private readonly unmet = new Map<string, number>();
  private written = 0;
  private isExhausted = false;
  private wasSplit = false;

  constructor(
    private readonly maker: RowMaker,
    private readonly around: Surroundings,
  ) {
    this.forecast = new Forecast(maker.demands, around.parents, around.session);
    this.mender = new Mender(maker, this.forecast);
    this.planter = new Planter(maker, this.forecast, around.defects);
    this.isWhole = this.forecast.needsWholeFile || [...maker.demands.goals.keys()].some(({ failsGroup }) => failsGroup);
  }

  /** Nothing is written, and nothing returned, if not even one row is left to draw. */
  async write(path: string, file: FileName, size: number): Promise<RecordedFile | undefined> {
    const { maker, planter, forecast, around } = this;
    const { dataset } = maker.demands.setting;
    const pools = around.parents.fedBy(dataset);
    const refersToItself = maker.links.some(({ pool }) => pool.dataset === dataset);
    const account = new Account(file.name, maker.demands, forecast);
    const most = (): number =>
      this.isWhole
        ? WHOLE_FILE_ROWS
        : CHUNK_ROWS[forecast.engine.calls * CHUNK_ROWS.many > this.written || around.isRead ? 'many' : 'few'];
    // Rows refer to those of earlier chunks, whose fate is known, so such a dataset starts with small ones.
    const nextSize = (): number =>
      Math.min(
        size - account.read,
        most(),
        refersToItself && !(this.isWhole && account.read) ? 1 + 3 * account.read : Infinity,
      );
    forecast.engine.file = file.name;
    const undos = pools.map((pool) => pool.beginFile());
    let rows = await this.goodRows(nextSize());
    if (rows.length === 0) {
      for (const undo of undos) undo();
      return undefined;
    }
    const misfits = planter.orders
      .flatMap(({ choices }) => choices.flat())
      .filter(({ kind }) => kind === 'wrong-types');
    const writer = openWriter(
      path,
      file,
      dataset,
      around.session,
      new Set(misfits.flatMap(({ columns }) => columns.map(({ name }) => name))),
    );
    const before = new Map(planter.orders.map((order) => [order, order.planted]));
    for (; rows.length > 0; rows = await this.goodRows(nextSize())) {
      const end = account.read + rows.length;
      const share = this.isExhausted ? 1 : end / size;
      const shortOf = (order: Order): number =>
        Math.round(share * countOf(order.request, this.isExhausted ? end : size)) -
        order.planted +
        (before.get(order) ?? 0);
      const plantings = refersToItself && account.read === 0 ? [] : await planter.plant(rows, shortOf);
      const { recorded, published } = account.add(rows, plantings);
      around.record.add(recorded);
      writer.write(rows);
      for (const pool of pools) for (const row of published) pool.add(row);
      if (around.isRead && published.length > 0) await forecast.engine.publish(published);
      around.onRows(rows.length);
      // Nothing else here need wait, and Ctrl-C and the progress line must have their turn.
      await setImmediate();
    }
    await writer.close();
    for (const order of planter.orders) order.wanted += countOf(order.request, account.read);
    this.wasSplit ||= this.isWhole && account.read > WHOLE_FILE_ROWS && account.planted.size > 0;
    const result = account.close();
    if (result.status === 'halted') for (const undo of undos) undo();
    return result;
  }

  get warnings(): string[] {
    const { demands } = this.maker;
    const { dataset, rows } = demands.setting;
    const warnings = [...this.unmet].map(([name, count]) => {
      const rule = dataset.rules.find((each) => each.name === name);
      const share = `${formatCount(count)} of ${counted(this.written, 'row')}`;
      if (!rule) return `No values were found that pass the filter in ${share}, which are dropped.`;
      const hasNoParents = this.maker.links.some(
        ({ reference, pool }) => rule.level === 'row' && rule.checks.includes(reference) && pool.tuples.length === 0,
      );
      const cause = hasNoParents
        ? 'No parent row is published'
        : 'No values were found that meet it and the other rules';
      return `${printable(name)} is not met in ${share}: ${printable(expectationOf(rule))}. ${cause}.`;
    });
    if (this.written < rows) {
      const sets = demands.uniques.map((columns) => columns.map(({ name }) => name).join(' with '));
      warnings.push(
        `There are ${counted(this.written, 'row')}, not ${formatCount(rows)}: no more unique values were found for ${listed(sets, 'or')}.`,
      );
    }
    if (this.wasSplit) {
      warnings.push(
        `Its rules compare the rows of a file, and the record follows that only within ${counted(WHOLE_FILE_ROWS, 'row')}. Write smaller files with --files.`,
      );
    }
    return warnings.map((warning) => `${dataset.name}: ${warning}`);
  }

  private async goodRows(count: number): Promise<readonly Row[]> {
    const drawn: Row[] = [];
    while (drawn.length < count && !this.isExhausted) {
      const row = this.maker.draw();
      if (row) drawn.push(row);
      else this.isExhausted = true;
    }
    const rows = await this.mender.mend(drawn);
    this.isExhausted ||= rows.length < drawn.length;
    this.written += rows.length;
    for (const row of rows) {
      const { isFiltered, fails } = row;
      if (!isFiltered && fails.length === 0) continue;
      row.isUnmet = true;
      for (const name of isFiltered ? [''] : fails.map((rule) => rule.name))
        this.unmet.set(name, (this.unmet.get(name) ?? 0) + 1);
    }
    return rows;
  }
}
