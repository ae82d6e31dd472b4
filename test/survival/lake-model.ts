// The rules of the manual, written out over arrays.
import { counts } from '../support/lake';

export interface Mode {
  load: 'merge' | 'append' | 'replaceFile' | 'snapshot';
  keyed: boolean;
  /** Whether `n` is the `latestBy` column. */
  byN: boolean;
}

export interface Sent {
  id: number;
  n: number | null;
  /** A doubtful row is quarantined when it is loaded, and passes a replay. */
  fate: 'good' | 'bad' | 'doubtful' | 'drop' | 'halt';
}

export interface Arrival {
  name: string;
  rows: Sent[];
  order: number;
}

type Placed = Sent & { from: Arrival; position: number; halted: boolean };
type Outcome = { status: string; rows: ReturnType<typeof counts> };

const bytesOf = (arrival: Arrival) => JSON.stringify(arrival.rows);
const orderOf = (row: Placed) => row.from.order * 100 + row.position;

export class LakeModel {
  private silver: Placed[] = [];
  private open: Placed[] = [];
  private readonly outcomes = new Map<Arrival, Outcome>();
  /** Where files replace each other: the one in place, by its scope. */
  private readonly current = new Map<string, Arrival>();

  constructor(private readonly mode: Mode) {}

  /** One arrival counts once, however often it is loaded. */
  load(arrival: Arrival): Outcome {
    if (!this.outcomes.has(arrival))
      this.outcomes.set(
        arrival,
        this.isRepeat(arrival) ? { status: 'duplicate', rows: counts({}) } : this.judge(arrival),
      );
    return this.outcomes.get(arrival)!;
  }

  replay() {
    const waiting = new Set(this.open.filter(({ halted }) => !halted).map(({ from }) => from));
    for (const arrival of [...waiting].sort((a, b) => a.order - b.order)) {
      const passing = this.open.filter(({ from, fate }) => from === arrival && fate === 'doubtful');
      this.open = this.open.filter((row) => !passing.includes(row));
      this.publish(passing);
      this.close();
    }
  }

  tables() {
    const lines = (rows: Placed[]) =>
      rows.map(({ from, position, id, n }) => `${from.name} ${position} ${id} ${n ?? ''}`.trim()).sort();
    const outcomes = [...this.outcomes];
    const sum = this.silver.reduce((total, { n }) => total + (n ?? 0), 0);
    return {
      silver: lines(this.silver),
      open: lines(this.open),
      gold: outcomes.some(([, { status }]) => status === 'published')
        ? [`${this.silver.length} ${sum || ''}`.trim()]
        : [],
      batches: outcomes
        .map(([{ name }, { status, rows }]) => `${name} ${status} ${rows.published} ${rows.quarantined}`)
        .sort(),
      bronze: outcomes.reduce((total, [, { rows }]) => total + rows.read, 0),
    };
  }

  private scopeOf({ name }: Arrival) {
    return { snapshot: '', replaceFile: name, merge: undefined, append: undefined }[this.mode.load];
  }

  private isRepeat(arrival: Arrival) {
    const isSame = (other: Arrival) => bytesOf(other) === bytesOf(arrival);
    const scope = this.scopeOf(arrival);
    if (scope === undefined)
      return [...this.outcomes].some(([other, { status }]) => status === 'published' && isSame(other));
    const inPlace = this.current.get(scope);
    return inPlace ? isSame(inPlace) : [...this.current.values()].some(isSame);
  }

  private isReplaced({ from }: Pick<Placed, 'from'>) {
    const scope = this.scopeOf(from);
    return scope !== undefined && (this.current.get(scope)?.order ?? -1) > from.order;
  }

  private judge(from: Arrival): Outcome {
    const halted = from.rows.some(({ fate }) => fate === 'halt');
    const rows = from.rows.map((row, n) => ({ ...row, from, position: n + 1, halted }));
    const withFate = (...fates: Sent['fate'][]) => rows.filter(({ fate }) => fates.includes(fate));
    const [failing, passing] = [withFate('bad', 'doubtful'), withFate('good', 'halt')];
    const corrects = (earlier: Arrival) =>
      bytesOf(earlier) === bytesOf(from) || (earlier.name === from.name && earlier.order < from.order);
    this.open = [...this.open.filter((row) => !(row.halted && corrects(row.from))), ...failing];
    const isCorrected = [...this.outcomes].some(
      ([other, { status }]) => status !== 'duplicate' && other.name === from.name && other.order > from.order,
    );
    if (halted && isCorrected) this.open = this.open.filter((row) => row.from !== from);
    if (!halted && !this.isReplaced({ from })) {
      const scope = this.scopeOf(from);
      if (scope !== undefined) this.current.set(scope, from);
      this.publish(passing);
    }
    this.close();
    const won = passing.filter((row) => this.silver.includes(row)).length;
    const rest = halted ? { held: passing.length } : { published: won, superseded: passing.length - won };
    return {
      status: halted ? 'halted' : 'published',
      rows: counts({ read: rows.length, quarantined: failing.length, dropped: withFate('drop').length, ...rest }),
    };
  }

  private rankOf(row: Placed) {
    return (this.mode.byN ? (row.n ?? -1) : 0) * 1e6 + orderOf(row);
  }

  private publish(rows: Placed[]) {
    const all = [...this.silver, ...rows].filter((row) => !this.isReplaced(row));
    const loses = (row: Placed) => all.some((other) => other.id === row.id && this.rankOf(other) > this.rankOf(row));
    this.silver = this.mode.keyed && this.mode.load !== 'append' ? all.filter((row) => !loses(row)) : all;
  }

  private close() {
    const outranks = (winner: Placed, row: Placed) =>
      winner.id === row.id &&
      (this.mode.load !== 'append' || winner.from !== row.from) &&
      (row.n === null ? orderOf(winner) > orderOf(row) : this.rankOf(winner) > this.rankOf(row));
    this.open = this.open.filter(
      (row) => !this.isReplaced(row) && !(this.mode.keyed && this.silver.some((winner) => outranks(winner, row))),
    );
  }
}
