import { listed, shortened } from '../../common/words';
import { type Lineage, tablesReached } from '../../quality/lineage';
import type { Model, Table } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';

/** The gravest first. */
export const LEVELS = ['breaking', 'warning', 'safe'] as const;

/**
 * `breaking`: stored rows no longer fit or will be lost, or a reader loses what it counted on. `warning`: files or
 * rows may fare differently, or earlier and later rows will not mean the same. `safe`: neither.
 */
export type Level = (typeof LEVELS)[number];

/** `retry` is `assay replay --halted`, and `resend` is to deliver files again. */
export type StepAction = 'rebuild' | 'replay' | 'retry' | 'resend';

export interface Step {
  readonly action: StepAction;
  /** Until it is taken, the lake refuses the new spec. */
  readonly required: boolean;
  /** What it achieves, as words that follow "to". */
  readonly purpose: string;
}

/** A sentence or two for each side that a change touches. */
export interface Effects {
  readonly stored?: string;
  readonly readers?: string;
  readonly files?: string;
  readonly stack?: string;
}

export interface Change {
  readonly level: Level;
  /** Such as `column.removed`. */
  readonly kind: string;
  /** Such as `silver.orders`. Absent for a change of the whole spec. */
  readonly table?: string;
  /** Where it is in the new spec, or was in the old. */
  readonly path: string;
  readonly summary: string;
  readonly effects: Effects;
  readonly step?: Step;
}

/** A change within one table, with its path from there. */
export type TableChange = Omit<Change, 'table'>;

/** One thing in the old spec and in the new. */
export interface Pair<Thing> {
  readonly before: Thing;
  readonly after: Thing;
}

export interface Specs extends Pair<Model> {
  /** That of the new spec. */
  readonly lineage: Lineage;
}

export function inTable(table: Table, change: TableChange): Change {
  const path = [table.layer === 'gold' ? 'gold' : 'datasets', table.name, change.path].filter(Boolean).join('.');
  return { ...change, table: qualifiedName(table), path };
}

export function optional(action: StepAction, purpose: string): Step {
  return { action, required: false, purpose };
}

/** The sentences that apply, as one text. */
export function sentences(...parts: readonly (string | false | undefined)[]): string | undefined {
  return parts.filter(Boolean).join(' ') || undefined;
}

/** Names the tables that are computed from a table or one of its columns, if there are any. */
export function downstreamOf({ lineage }: Specs, table: Table, column?: string): string | undefined {
  const reached = tablesReached(lineage, { table: qualifiedName(table), column });
  return reached.length > 0 ? `It reaches ${listed(reached)}.` : undefined;
}

/** `trim changed from true to false`, for settings that are plain data. */
export function changeInWords(name: string, { before, after }: Pair<unknown>): string {
  const show = (value: unknown): string => shortened(JSON.stringify(value), 100);
  if (before === undefined) return `${name} is now ${show(after)}.`;
  if (after === undefined) return `${name} was ${show(before)}, and is no longer set.`;
  return `${name} changed from ${show(before)} to ${show(after)}.`;
}

/** What two lists of named things share, and what only one has. */
export function matchByName<Thing extends { readonly name: string }>({
  before,
  after,
}: Pair<readonly Thing[]>): { kept: Pair<Thing>[]; removed: Thing[]; added: Thing[] } {
  const [old, current] = [before, after].map((things) => new Map(things.map((thing) => [thing.name, thing])));
  return {
    kept: after.flatMap((thing) => {
      const former = old?.get(thing.name);
      return former ? [{ before: former, after: thing }] : [];
    }),
    removed: before.filter(({ name }) => !current?.has(name)),
    added: after.filter(({ name }) => !old?.has(name)),
  };
}

/** Takes out of both lists the pairs that one of the tests, tried in order, finds to be the same thing. */
export function takeRenamed<Thing>(
  { removed, added }: { removed: Thing[]; added: Thing[] },
  ...tests: readonly ((before: Thing, after: Thing) => boolean)[]
): Pair<Thing>[] {
  return tests.flatMap((isSame) =>
    [...removed].flatMap((before) => {
      const [after, rival] = added.filter((candidate) => isSame(before, candidate));
      if (after === undefined || rival !== undefined) return [];
      removed.splice(removed.indexOf(before), 1);
      added.splice(added.indexOf(after), 1);
      return [{ before, after }];
    }),
  );
}

export function both<Thing, Part>({ before, after }: Pair<Thing>, partOf: (thing: Thing) => Part): Pair<Part> {
  return { before: partOf(before), after: partOf(after) };
}
