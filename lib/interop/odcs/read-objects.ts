/** The objects of a contract's schema, as datasets and gold tables without their rules. */
import { UsageError } from '../../common/errors';
import { quoted, suggestion } from '../../common/words';
import { sameName } from '../../spec/names';
import { isMap } from '../draft/notes';
import { Names } from '../import/names';
import { type Data, type Part, compact, omit } from './part';
import { type Property, readProperties } from './read-properties';
import { type Server, filesGlob } from './read-server';
import type { KnownTable } from './tables';

export interface SchemaObject extends KnownTable {
  readonly part: Part;
  readonly columns: readonly Property[];
}

/** @param only the one object to keep */
export function readObjects(contract: Part, server: Server, only: string | undefined): SchemaObject[] {
  const names = { silver: new Names('table'), gold: new Names('table') };
  const parts = contract.children('schema');
  const aliasesOf = (part: Part): string[] => ['name', 'physicalName', 'id'].flatMap((key) => part.text(key) ?? []);
  const isWanted = (part: Part): boolean => only === undefined || aliasesOf(part).some((each) => sameName(each, only));
  if (only !== undefined && !parts.some(isWanted)) {
    throw new UsageError(`The contract has no object ${quoted(only)}. ${suggestion(only, parts.flatMap(aliasesOf))}`);
  }
  return parts.flatMap((part) => {
    const aliases = aliasesOf(part);
    const [name] = aliases;
    if (name === undefined) return leaveObject(part, 'The object has no name. Give it one.');
    if (!isWanted(part)) return leaveObject(part, 'Another object was asked for.');
    const columns = readProperties(part, server);
    if (columns.length === 0) return leaveObject(part, 'The object has no properties, and a dataset needs columns.');
    const layer = part.own()?.layer === 'gold' ? 'gold' : 'silver';
    part.skip('logicalType', 'physicalType');
    // An export renames a gold table that has a dataset's name.
    const wanted = layer === 'gold' ? (part.text('physicalName') ?? name) : name;
    return [{ name: names[layer].take(wanted), layer, aliases, part, columns }];
  });
}

function leaveObject(object: Part, why: string): [] {
  const { losses, where } = object;
  losses.leftBehind.push({ where, what: object.text('name') ?? object.origin().what, why });
  object.leaveRules('Its object was not imported.');
  return [];
}

/** The table's settings and columns. */
export function tableOf(object: SchemaObject, all: readonly SchemaObject[], server: Server): Data {
  const { part, columns, layer } = object;
  const own = part.own();
  const key = inPosition(columns, 'primaryKey', 'primaryKeyPosition');
  const fileNames = ({ part: each }: SchemaObject): string[] =>
    ['name', 'physicalName'].flatMap((field) => each.text(field) ?? []);
  const others = all.filter((other) => other !== object && other.layer === 'silver');
  const files = own || others.length === 0 ? undefined : filesGlob(fileNames(object), others.flatMap(fileNames));
  const source = compact({ files, ...(isMap(own?.source) && own.source), ...server.source });
  const entries = columns.map(({ name, column }) => {
    const settings = key.includes(name) ? omit(column, ['required']) : column;
    return [name, Object.keys(settings).length === 1 ? settings.type : settings] as const;
  });
  const standard = compact({
    description: part.text('description') ?? part.text('businessName'),
    source: layer === 'silver' ? source : undefined,
    columns: Object.fromEntries(entries),
    key,
    partitionBy: inPosition(columns, 'partitioned', 'partitionKeyPosition'),
  });
  return { ...standard, ...omit(own ?? {}, ['layer', 'ruleOrder', 'rules', ...Object.keys(standard)]) };
}

/** The columns that have a flag, by their position, and then as they are listed. */
function inPosition(columns: readonly Property[], flag: string, position: string): string[] {
  const placed = columns.map(({ name, part }) => {
    const place = Number(part.text(position));
    return { name, isIn: part.flag(flag) === true, place: place >= 0 ? place : Number.MAX_SAFE_INTEGER };
  });
  return placed
    .filter(({ isIn }) => isIn)
    .sort((a, b) => a.place - b.place)
    .map(({ name }) => name);
}
