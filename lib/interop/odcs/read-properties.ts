/** The properties of a schema object, as columns. */
import { isTemporal } from '../../spec/column-type';
import { sameName } from '../../spec/names';
import { isMap } from '../draft/notes';
import { Names } from '../import/names';
import { type Kind, readKind, storedAs } from './column-types';
import { specDateFormat } from './date-formats';
import { type Data, Part, compact, omit } from './part';
import type { Server } from './read-server';
import type { KnownColumn } from './tables';

export interface Property extends KnownColumn {
  readonly part: Part;
  readonly options: Part;
  readonly kind: Kind;
  /** The column, as the spec has it. */
  readonly column: Data;
  /** Set when it is required only in the rows that have this optional object. */
  readonly requiredWithin?: string;
}

interface Parent {
  readonly names: readonly string[];
  readonly physicalNames: readonly string[];
  readonly ids: readonly string[];
  readonly isSensitive: boolean;
  /** Whether every row has it. */
  readonly isCertain: boolean;
  readonly required: readonly unknown[];
  readonly column?: string;
}

const TOP: Parent = { names: [], physicalNames: [], ids: [], isSensitive: false, isCertain: true, required: [] };
const OPEN_CLASSES = /^(public|open|internal|internal[ _-](use|only)|general|unclassified|none|low|non[ _-]?\w+|)$/i;
const SENSITIVE_TAGS = /^(pii|phi|pci|sensitive|confidential)([:=] ?(true|yes))?$/i;

export function readProperties(object: Part, server: Server): Property[] {
  const reserved = object.children('properties').map(({ data }) => String(data.name));
  const [topNames, nestedNames] = [new Names('column'), new Names('column', reserved)];
  const under = (owner: Part, parent: Parent): Property[] =>
    owner.children('properties').flatMap((part) => {
      const name = part.text('name') ?? part.text('physicalName');
      if (name === undefined || name.trim() === '') {
        part.skip();
        part.losses.leftBehind.push({ ...part.origin(), why: 'The property has no name. Give it one.' });
        return [];
      }
      const wanted = [...parent.names, name].join('_');
      const column = topNames.take(parent === TOP ? wanted : nestedNames.take(wanted));
      const [property, asParent] = readProperty(part, name, column, parent, server);
      const nested = property.kind === 'object' ? under(part, asParent) : [];
      return nested.length === 0 || isNeeded(property, nested) ? [property, ...nested] : nested;
    });
  return under(object, TOP);
}

/** An object whose properties are columns is one itself only if a rule needs it. */
function isNeeded({ name, part, column, requiredWithin }: Property, nested: readonly Property[]): boolean {
  const isImplied = nested.some((each) => each.column.required === true);
  const hasRules = (column.required === true && !isImplied) || requiredWithin !== undefined || 'quality' in part.data;
  return hasRules || nested.some((each) => each.requiredWithin === name);
}

function readProperty(part: Part, name: string, column: string, parent: Parent, server: Server): [Property, Parent] {
  const options = part.child('logicalTypeOptions') ?? new Part({}, part.where, part.losses);
  const format = typeof options.data.format === 'string' ? options.data.format : '';
  const kind = readKind(part, format, server.type);
  const own = part.own() ?? {};
  const isRequired = part.flag('required') === true || parent.required.includes(name);
  const isPresent = part.flag('isNullable') === false || isRequired;
  const physicalName = part.text('physicalName');
  const path: Parent = {
    names: [...parent.names, name],
    physicalNames: [...parent.physicalNames, physicalName ?? name],
    ids: [...parent.ids, part.text('id') ?? name],
    isSensitive: parent.isSensitive || isClassified(part.data),
    isCertain: parent.isCertain && isPresent,
    required: kind === 'object' ? [options.value('required')].flat() : [],
    column,
  };
  part.skip('classification');
  const from = path.physicalNames.length > 1 ? pathOf(path.physicalNames) : (physicalName ?? name);
  const isOptional = !path.isCertain && part.data.primaryKey !== true;
  const settings = compact({
    type: storedAs(kind),
    required: path.isCertain || undefined,
    from: sameName(from, column) ? undefined : from,
    // JSON leaves out what has no value.
    mayBeAbsent: (isOptional && (parent !== TOP || server.isJson)) || undefined,
    formats: isTemporal(storedAs(kind)) ? readDateFormat(options) : undefined,
    sql: own.derived === true ? part.text('transformLogic') : undefined,
    sensitive: path.isSensitive || holdsClassified(part.data) || undefined,
    description: part.text('description') ?? part.text('businessName'),
    formula: part.text('transformDescription'),
  });
  if (part.value('encryptedName') !== undefined) {
    const why = 'Assay encrypts no column: it stores what the file has.';
    part.losses.leftBehind.push({ ...part.origin('encryptedName'), why, exposesData: true });
  }
  const property: Property = {
    name: column,
    type: storedAs(kind),
    aliases: [path.names, path.physicalNames, path.ids].map((names) => names.join('.')),
    part,
    options,
    kind,
    column: { ...settings, ...omit(own, ['derived', 'rules', ...Object.keys(settings)]) },
    requiredWithin: isPresent && !parent.isCertain ? parent.column : undefined,
  };
  return [property, path];
}

function pathOf(names: readonly string[]): string {
  return names.map((name, n) => (/[.[\]]/.test(name) ? `["${name}"]` : n > 0 ? `.${name}` : name)).join('');
}

/** A class that is not known to be open is taken for a closed one. */
function isClassified({ classification, tags }: Data): boolean {
  const isClosed = /^(string|number)$/.test(typeof classification) && !OPEN_CLASSES.test(String(classification).trim());
  return isClosed || (Array.isArray(tags) && tags.some((tag) => SENSITIVE_TAGS.test(String(tag))));
}

function holdsClassified({ properties, items }: Data): boolean {
  return [properties, items].flat().some((each) => isMap(each) && (isClassified(each) || holdsClassified(each)));
}

function readDateFormat(options: Part): string[] | undefined {
  const format = options.text('format');
  if (format === undefined || /^(date|date-?time|timestamp|iso[ -]?8601|rfc[ -]?3339)$/i.test(format)) return undefined;
  return [specDateFormat(format)];
}
