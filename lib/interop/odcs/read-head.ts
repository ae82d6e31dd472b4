/** What a contract says about itself. */
import { UsageError } from '../../common/errors';
import { listed, quoted } from '../../common/words';
import { isMap } from '../draft/notes';
import { safeName } from '../import/names';
import { type Data, type Part, compact, inBrief, omit } from './part';
import type { SchemaObject } from './read-objects';

/** The keys under which `01234`, `1.10` and `TRUE` are meant as they are spelt. */
export const SPELT_KEYS = ['validValues', 'missingValues', 'name', 'physicalName', 'id', 'version'];

/** Whether a document is a data contract of any version, even one that `importOdcs` refuses. */
export function isOdcs(document: unknown): boolean {
  if (!isMap(document)) return false;
  const hasShape = 'apiVersion' in document && Array.isArray(document.schema);
  return hasShape || /^DataContract$/i.test(inBrief(document.kind)) || 'dataContractSpecification' in document;
}

export function checkVersion(document: unknown): asserts document is Data {
  if (!isMap(document) || !isOdcs(document))
    throw new UsageError('This is not a data contract. One has "kind: DataContract", an "apiVersion" and a "schema".');
  if ('dataContractSpecification' in document) {
    throw new UsageError(
      'This follows the Data Contract Specification, not ODCS. Convert it with "datacontract export odcs" first.',
    );
  }
  const version = inBrief(document.apiVersion ?? ('dataset' in document ? 'v2' : 'v3'));
  if (!/^v?3(\.|$)/.test(version))
    throw new UsageError(`The contract is in ODCS ${quoted(version)}, and Assay reads v3. Convert it to v3 first.`);
}

/** The top level of the spec, without its tables. */
export function headOf(contract: Part, objects: readonly SchemaObject[], name: string | undefined): Data {
  const id = contract.text('id');
  const readable = id === undefined || /^[\da-f-]{36}$/i.test(id) ? objects[0]?.name : id;
  const wanted = contract.text('name') ?? contract.text('dataProduct') ?? readable ?? 'contract';
  const standard = compact({
    name: name ?? safeName('lakehouse', wanted),
    description: descriptionOf(contract),
    timeZone: timeZoneOf(objects),
  });
  return { ...standard, ...omit(contract.own() ?? {}, ['datasets', 'gold', 'writtenBy', ...Object.keys(standard)]) };
}

function descriptionOf(contract: Part): string | undefined {
  if (typeof contract.data.description === 'string') return contract.text('description');
  const part = contract.child('description');
  const paragraphs = Object.entries({ purpose: '', usage: 'Usage: ', limitations: 'Limitations: ' }).flatMap(
    ([key, label]) => {
      const text = part?.text(key);
      return text === undefined ? [] : [label + text];
    },
  );
  return paragraphs.length > 0 ? paragraphs.join('\n') : undefined;
}

/** A spec has one zone for all its timestamps. */
function timeZoneOf(objects: readonly SchemaObject[]): string | undefined {
  const times = objects.flatMap(({ columns }) => columns).filter(({ type }) => type === 'timestamp');
  const zones = times.map(({ options }) => options.text('defaultTimezone')?.replace(/^Etc\/UTC$/, 'UTC'));
  const chosen = zones.find((zone) => zone !== undefined);
  times.forEach(({ options }, position) => {
    if (options.flag('timezone')) options.change('timezone', 'A value without an offset is accepted too.');
    if (chosen === undefined || (zones[position] ?? 'UTC') === chosen) return;
    const why = `A spec has one time zone. A value without an offset is read in ${quoted(chosen)} here too.`;
    options.losses.changed.push({ where: options.where, what: `defaultTimezone: ${zones[position] ?? 'UTC'}`, why });
  });
  return chosen;
}

/** Comments for the head of the spec: which contract this was, and who looks after it. */
export function headNotes(contract: Part): string[] {
  contract.skip('kind', 'apiVersion');
  const facts = ['id', 'version', 'status', 'domain', 'dataProduct', 'tenant'].flatMap((key) => {
    const text = contract.text(key);
    return text === undefined ? [] : [`${key} ${text}`];
  });
  const team = contract.value('team');
  const members: unknown[] = [isMap(team) ? team.members : team].flat();
  const people = members
    .filter(isMap)
    .filter(({ dateOut }) => dateOut === undefined)
    .map(({ name, username, role }) => inBrief(name ?? username) + (role === undefined ? '' : ` (${inBrief(role)})`));
  const custom: unknown[] = [contract.data.customProperties].flat();
  const owners = custom.filter(isMap).flatMap(({ property, value }) => (property === 'owner' ? [inBrief(value)] : []));
  const title = isMap(team) && team.name !== undefined ? [inBrief(team.name)] : [];
  if (team !== undefined)
    contract.leave('team', 'A spec names no people, so a comment has them. Subscribe them to the alerts of the stack.');
  return [
    ...(facts.length > 0 ? [`The contract: ${facts.join(', ')}.`] : []),
    ...(owners.length > 0 ? [`Owner: ${listed(owners)}.`] : []),
    ...(title.length + people.length > 0 ? [`Team: ${[...title, listed(people)].filter(Boolean).join(': ')}.`] : []),
  ];
}
