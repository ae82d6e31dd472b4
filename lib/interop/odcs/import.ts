import { UsageError } from '../../common/errors';
import { withCustomModules } from '../../spec/custom-modules';
import { Place } from '../../spec/problems';
import type { Note } from '../draft';
import { isMap } from '../draft/notes';
import type { Refused } from '../import/keep-valid';
import type { Origin } from '../import/ledger';
import type { Carried, Imported } from '../import/types';
import type { FoundRule } from './found-rule';
import { gatherRules } from './gather-rules';
import { type Data, Losses, Part, compact, inBrief } from './part';
import { checkVersion, headNotes, headOf } from './read-head';
import { type SchemaObject, readObjects, tableOf } from './read-objects';
import { readServer } from './read-server';
import { type ServiceLevel, readServiceLevels } from './service-levels';
import { dimensionSetter, settle, valueAt } from './settle';

export interface OdcsOptions {
  /** The lakehouse's name. By default it is the contract's. */
  readonly name?: string;
  /** The one schema object to keep. By default all are. */
  readonly dataset?: string;
  /** Picks the server, by its environment or its name. By default it is the first that has files. */
  readonly environment?: string;
  /** Turns the path of a custom check, which is from the contract, into one from the spec. By default it stays. */
  readonly relocate?: (module: string) => string;
}

const MERGED = 'A later row with the same key replaces the earlier one. To quarantine repeats, add a "unique" rule.';

const pathOf = ({ layer, name }: SchemaObject): string[] => [layer === 'gold' ? 'gold' : 'datasets', name];

/**
 * A valid spec from a contract in the Open Data Contract Standard v3, given as parsed YAML or JSON.
 *
 * @throws UsageError if the document is no such contract, or has nothing that could be a dataset
 */
export async function importOdcs(document: unknown, options: OdcsOptions = {}): Promise<Imported> {
  checkVersion(document);
  const losses = new Losses();
  const contract = new Part(plainData(document), '', losses);
  const server = readServer(contract, options.environment);
  const objects = readObjects(contract, server, options.dataset);
  if (!objects.some(({ layer }) => layer === 'silver')) {
    throw new UsageError(
      'The contract has no object under "schema" with "properties" that files could fill. A spec needs a dataset.',
    );
  }
  const isExport = contract.own() !== undefined;
  const levels = readServiceLevels(contract, objects);
  const rules = gatherRules(objects, levels, isExport ? 'spark' : server.dialect, isExport);
  const tablesIn = (layer: string): Data => {
    const entries = [...rules]
      .filter(([object]) => object.layer === layer)
      .map(([object, found]) => {
        const table = withFrequency(tableOf(object, objects, server), object, levels);
        const named = Object.fromEntries(found.map(({ name, rule }) => [name, rule]));
        return [object.name, { ...table, ...compact({ rules: named }) }] as const;
      });
    return Object.fromEntries(entries);
  };
  const tables = compact({ datasets: tablesIn('silver'), gold: tablesIn('gold') });
  const draft = { ...headOf(contract, objects, options.name), ...tables };
  const notes: Note[] = headNotes(contract).map((text) => ({ path: [], text }));

  const { spec, refused } = await settle(draft);
  const carried: Carried[] = [];
  const setDimension = dimensionSetter(spec);
  for (const [object, found] of rules) {
    const isMerged = valueAt(spec, [...pathOf(object), 'key']) !== undefined && !object.part.own();
    if (isMerged) notes.push({ path: [...pathOf(object), 'key'], text: MERGED });
    for (const { name, origins, dimension, note } of found) {
      const path = [...pathOf(object), 'rules', name];
      if (valueAt(spec, path) === undefined) continue;
      for (const origin of origins) addCarried(carried, origin, path);
      if (note !== undefined) notes.push({ path, text: note });
      if (dimension !== undefined && !setDimension(path, dimension)) {
        const why = 'The standard has no such dimension, so the rule is scored by its kind.';
        losses.changed.push({ where: origins[0]?.where ?? '', what: `dimension: ${dimension}`, why });
      }
    }
  }
  for (const { path, why } of refused)
    losses.leftBehind.push(...originsOf(path, draft, rules).map((origin) => ({ ...origin, why })));
  losses.listUnread();
  const { leftBehind } = losses;
  // How a rule would have differed no longer matters once it is gone.
  const isGone = (where: string): boolean =>
    /quality\[\d+\]$/.test(where) && !carried.some((each) => each.where === where);
  const changed = losses.changed.filter(({ where }) => !isGone(where));
  return { spec: withCustomModules(spec, options.relocate ?? String), notes, carried, leftBehind, changed };
}

function plainData(document: Data): Data {
  try {
    const small = (_key: string, value: unknown): unknown =>
      typeof value === 'bigint' ? (Number.isSafeInteger(Number(value)) ? Number(value) : String(value)) : value;
    return JSON.parse(JSON.stringify(document, small)) as Data;
  } catch (error) {
    throw new UsageError('A part of the contract holds itself. Remove the YAML alias that does so.', { cause: error });
  }
}

function withFrequency(table: Data, object: SchemaObject, levels: readonly ServiceLevel[]): Data {
  const [first, ...others] = levels.filter((level) => level.table === object && !level.column);
  for (const { origin } of others.filter(({ duration }) => duration !== first?.duration))
    object.part.losses.leftBehind.push({ ...origin, why: `${object.name} has a frequency already. Keep one.` });
  return first
    ? { ...table, expected: { ...(isMap(table.expected) && table.expected), every: first.duration } }
    : table;
}

function addCarried(carried: Carried[], origin: Origin, path: readonly string[]): void {
  const position = carried.findIndex(({ where }) => where === origin.where);
  if (position < 0) carried.push({ ...origin, paths: [path] });
  else carried[position] = { ...origin, paths: [...(carried[position]?.paths ?? []), path] };
}

/** Where the contract has what validation took out of the spec. */
function originsOf(path: Refused['path'], draft: Data, rules: ReadonlyMap<SchemaObject, FoundRule[]>): Origin[] {
  const [group, table, key, name] = path;
  const [object, found = []] = [...rules].find(([each]) => pathOf(each).join() === [group, table].join()) ?? [];
  if (key === 'rules') return [...(found.find((rule) => rule.name === name)?.origins ?? [])];
  const column = key === 'columns' ? object?.columns.find((each) => each.name === name) : undefined;
  const what = `${path.at(-1) ?? ''}: ${inBrief(valueAt(draft, path))}`;
  const own = { where: (column ?? object)?.part.where ?? new Place().at(...path).path, what };
  return [own, ...(key === undefined ? found.flatMap(({ origins }) => origins) : [])];
}
