import type { RuleAction, RuleSpec } from '../../spec/rule-types';
import type { DatasetSpec, GoldTableSpec, LakehouseSpec } from '../../spec/types';
import type { Note } from '../draft';
import type { DraftTable } from './draft-table';
import { type Refused, keepValid } from './keep-valid';
import { Names } from './names';
import { NotCarried, orNotCarried } from './not-carried';
import type { Carried, Imported, LeftBehind } from './types';

/** A part of the source. */
export type Origin = Omit<LeftBehind, 'why'>;

/** Writes the rules that one rule of the source becomes. It calls `differs` for each way in which they mean something else. */
export type Translation = (differs: (why: string) => void) => readonly RuleSpec[];

type Path = readonly string[];

interface Entry {
  readonly origin: Origin;
  /** Puts the part into the spec, once the types are settled. */
  readonly place: (add: (table: DraftTable, name: string, rule: RuleSpec) => Path) => Placed;
}

interface Placed {
  readonly paths: readonly Path[];
  readonly differences: readonly string[];
}

/** The tables that an import makes, and what becomes of each part of the source. */
export class Ledger {
  readonly tables: DraftTable[] = [];
  readonly notes: Note[] = [];
  private readonly entries: Entry[] = [];
  private readonly leftBehind: LeftBehind[] = [];
  private readonly changed: LeftBehind[] = [];

  leave(origin: Origin, why: string): void {
    this.leftBehind.push({ ...origin, why });
  }

  change(origin: Origin, why: string): void {
    this.changed.push({ ...origin, why });
  }

  /** Does the work, or lists the part as left behind. */
  attempt(origin: Origin, work: () => void): boolean {
    const result = orNotCarried(work);
    if (result instanceof NotCarried) this.leave(origin, result.message);
    return !(result instanceof NotCarried);
  }

  /**
   * Translates the rule now, which is evidence of its columns' types, and again at the end.
   *
   * @param onMisfit what it does about a value of the wrong sort, if that is not its action
   */
  addRule(origin: Origin, table: DraftTable, name: string, translate: Translation, onMisfit?: RuleAction): void {
    this.attempt(origin, () => {
      const before = table.columns.map(({ timesTyped }) => timesTyped);
      const actions = translate(() => undefined).map(({ action = 'quarantine' }) => onMisfit ?? action);
      for (const column of table.columns.filter(({ timesTyped }, place) => timesTyped > (before[place] ?? 0)))
        for (const action of actions) column.misfitActions.add(action);
      const place: Entry['place'] = (add) => {
        const differences: string[] = [];
        const paths = translate((why) => differences.push(why)).map((rule) => add(table, name, rule));
        return { paths, differences };
      };
      this.entries.push({ origin, place });
    });
  }

  /** Records a part that the tables have already, such as a derived column. */
  addPart(origin: Origin, placed: () => Placed): void {
    this.entries.push({ origin, place: placed });
  }

  /** The valid spec, without whatever `assay validate` would refuse. */
  async close(name: string): Promise<Imported> {
    const rules = new Map(this.tables.map((table) => [table, { names: new Names('rule'), specs: {} }]));
    const add = (table: DraftTable, wanted: string, rule: RuleSpec): Path => {
      const { names = new Names('rule'), specs = {} } = rules.get(table) ?? {};
      const taken = names.take(wanted);
      Object.assign(specs, { [taken]: rule });
      return [...table.path, 'rules', taken];
    };
    const placed = this.entries.flatMap(({ origin, place }) => {
      const result = orNotCarried(() => place(add));
      if (result instanceof NotCarried) this.leave(origin, result.message);
      return result instanceof NotCarried ? [] : [{ origin, ...result }];
    });
    const specsOf = <Spec>(tables: DraftTable[]): Record<string, Spec> =>
      Object.fromEntries(tables.map((table) => [table.name, tableSpec(table, rules.get(table)?.specs ?? {}) as Spec]));
    const gold = this.tables.filter(({ query }) => query);
    const draft: LakehouseSpec = {
      name,
      datasets: specsOf<DatasetSpec>(this.tables.filter(({ query }) => !query)),
      ...(gold.length > 0 && { gold: specsOf<GoldTableSpec>(gold) }),
    };
    const { spec, refused } = await keepValid(draft);
    const carried = placed.flatMap((entry) => this.settle(entry, refused));
    const notes = [...this.notes, ...this.tables.flatMap(typeNotes)];
    return { spec, notes, carried, leftBehind: this.leftBehind, changed: this.changed };
  }

  private settle({ origin, paths, differences }: Placed & { origin: Origin }, refused: readonly Refused[]): Carried[] {
    const faultOf = (path: Path): Refused | undefined =>
      refused.find((fault) => fault.path.every((step, place) => step === path[place]));
    const faults = new Set(paths.flatMap((path) => faultOf(path)?.why ?? []));
    const kept = paths.filter((path) => !faultOf(path));
    if (faults.size > 0)
      this.leave(origin, [...(kept.length > 0 ? ['A part of it is missing.'] : []), ...faults].join(' '));
    if (kept.length === 0) return [];
    for (const why of new Set(differences)) this.change(origin, why);
    return [{ where: origin.where, what: origin.what, paths: kept }];
  }
}

function tableSpec(table: DraftTable, rules: Record<string, RuleSpec>): DatasetSpec | GoldTableSpec {
  const filters = table.filters.map((filter) => (table.filters.length > 1 ? `(${filter()})` : filter()));
  const columns = table.published().map((column) => [column.name, column.toSpec()] as const);
  return {
    ...table.options,
    ...(table.query && { sql: table.query() }),
    columns: Object.fromEntries(columns),
    ...(filters.length > 0 && { filter: filters.join(' AND ') }),
    ...(Object.keys(rules).length > 0 && { rules }),
  };
}

function typeNotes(table: DraftTable): Note[] {
  if (!table.published().some(({ isGuessed }) => isGuessed)) return [];
  const text = 'Where the source gives no type, a column has the one that the rules suggest, or else is a string.';
  return [{ path: [...table.path, 'columns'], text }];
}
