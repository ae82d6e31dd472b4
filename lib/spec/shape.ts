import type { ErrorObject } from 'ajv';
import schema from '../../schema/spec.schema.json';
import { closestWord, listed, quoted } from '../common/words';
import { typeFix } from './column-type';
import type { Place } from './problems';
import { validateShape } from './shape-validator';

type Step = string | number;
type Container = Record<Step, unknown>;

/** The keys whose entries the user names. */
const NAMED_ENTRIES = new Set<Step | undefined>(['datasets', 'gold', 'columns', 'rules']);

const TYPE_WORDS: Readonly<Record<string, string>> = {
  string: 'text',
  number: 'a number',
  integer: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a map of keys to values',
  null: 'empty',
};

/** Keys that people bring from other tools, or that a spec cannot have. */
const KEY_HINTS = new Map([
  ['min', 'Use "atLeast" or "above"; or "minimum" for the smallest value of a column.'],
  ['max', 'Use "atMost" or "below"; or "maximum" for the largest value of a column.'],
  ['pattern', 'Use "matches".'],
  ['regex', 'Use "matches".'],
  ['enum', 'Use "oneOf".'],
  ['in', 'Use "oneOf".'],
  ['nullable', 'Use "required: true" on a column that must have a value.'],
  ['primaryKey', 'List the columns under the table\'s "key".'],
  ['not', 'Use "negate: true".'],
  ['notNull', 'Use "required: true".'],
  ['avg', 'Use "mean".'],
]);

/**
 * Reports where `document` departs from the JSON Schema, and removes those parts from it, so that the checks of
 * meaning can go on with the rest. A named entry is emptied instead, so that its name stays known.
 */
export function checkShape(document: unknown, root: Place): void {
  if (validateShape(document)) return;
  const errors = telling(validateShape.errors ?? []).map((error) => ({ error, steps: stepsOf(error, document) }));
  for (const { error, steps } of errors) report(error, root.at(...steps), validateShape.errors ?? []);
  for (const { error, steps } of errors) if (error.keyword !== 'required') remove(document, steps);
  // What now lacks a part goes too, unless it is a named entry: those are read with care.
  // That can leave its parent without a part in turn.
  for (let before = ''; before !== JSON.stringify(document);) {
    before = JSON.stringify(document);
    validateShape(document);
    const incomplete = (validateShape.errors ?? []).filter(({ keyword }) => keyword === 'required');
    for (const steps of incomplete.map((error) => stepsOf(error, document).slice(0, -1))) {
      if (!isNamedEntry(steps)) remove(document, steps);
    }
  }
}

/** One error per mistake: a union fails every branch, but only the branch of the value's own type says why. */
function telling(errors: readonly ErrorObject[]): ErrorObject[] {
  const isWithin = (error: ErrorObject, path: string): boolean => `${error.instancePath}/`.startsWith(`${path}/`);
  const isVague = ({ keyword }: ErrorObject): boolean => keyword === 'type' || keyword === 'anyOf';
  return errors.filter((error, position) => {
    if (!isVague(error)) return true;
    const others = errors.filter((other) => isWithin(other, error.instancePath));
    if (others.some((other) => !isVague(other) || other.instancePath !== error.instancePath)) return false;
    return errors.findIndex((other) => other.instancePath === error.instancePath) === position;
  });
}

function stepsOf(error: ErrorObject, document: unknown): Step[] {
  const steps: Step[] = [];
  let node = document;
  for (const escaped of error.instancePath.split('/').slice(1)) {
    const key = escaped.replaceAll('~1', '/').replaceAll('~0', '~');
    steps.push(Array.isArray(node) ? Number(key) : key);
    node = (node as Container)[key];
  }
  const { additionalProperty, missingProperty } = error.params as Record<string, string | undefined>;
  const key = additionalProperty ?? missingProperty;
  return key === undefined ? steps : [...steps, key];
}

function report(error: ErrorObject, place: Place, all: readonly ErrorObject[]): void {
  const params = error.params as Record<string, unknown>;
  const properties = (error.parentSchema?.properties ?? {}) as Record<string, { description?: string } | undefined>;
  switch (error.keyword) {
    case 'additionalProperties': {
      const key = String(params.additionalProperty);
      place.report((error.data as Container)[key], `${quoted(key)} is not a key here.`, keyFix(key, properties));
      return;
    }
    case 'required': {
      const key = String(params.missingProperty);
      place.report(undefined, `"${key}" is missing.`, `Add it. ${properties[key]?.description ?? ''}`.trim());
      return;
    }
    case 'enum':
    case 'const': {
      const allowed = ((params.allowedValues ?? [params.allowedValue]) as unknown[]).map(String);
      const closest = typeof error.data === 'string' ? closestWord(error.data, allowed) : undefined;
      const guess = closest === undefined || closest === error.data ? '' : ` Did you mean "${closest}"?`;
      place.report(error.data, 'This is not one of the choices.', `Use ${listed(allowed, 'or')}.${guess}`);
      return;
    }
    case 'type':
    case 'anyOf':
      reportType(error, place, all);
      return;
    default:
      if (params.pattern === schema.definitions.ColumnTypeName.pattern) {
        place.report(error.data, 'This is not a column type.', typeFix(String(error.data)));
      } else {
        place.report(error.data, 'This value is not allowed.', `It ${error.message ?? 'must fit the schema'}.`);
      }
  }
}

function keyFix(key: string, properties: object): string {
  const known = Object.keys(properties).filter((name) => name !== '$schema');
  const closest = closestWord(key, known);
  const hint = KEY_HINTS.get(key) ?? (closest === undefined ? undefined : `Did you mean "${closest}"?`);
  if (hint !== undefined) return hint;
  return `Remove it or move it. The keys here are ${listed(known)}.`;
}

function reportType(error: ErrorObject, place: Place, all: readonly ErrorObject[]): void {
  const types = all
    .filter((other) => other.keyword === 'type' && other.instancePath === error.instancePath)
    .flatMap((other) => (other.params as { type: string | string[] }).type);
  const expected = listed([...new Set(types.map((type) => TYPE_WORDS[type] ?? type))], 'or');
  const { data } = error;
  let fix = `Write ${expected} here.`;
  if (data === null) fix = 'Give it a value or remove it. In YAML, the text "null" needs quotes.';
  else if (typeof data !== 'object' && types.includes('array')) fix = `Write [${JSON.stringify(data)}].`;
  else if (typeof data !== 'object' && types.includes('string')) fix = 'Put it in quotes if it is meant as text.';
  place.report(data, `This must be ${expected}.`, fix);
}

function remove(document: unknown, steps: readonly Step[]): void {
  const firstIndex = steps.findIndex((step) => typeof step === 'number');
  const path = firstIndex < 0 ? steps : steps.slice(0, firstIndex);
  const parent = path.slice(0, -1).reduce<unknown>((node, step) => (node as Container | undefined)?.[step], document);
  const key = path.at(-1);
  if (key === undefined || typeof parent !== 'object' || parent === null) return;
  if (isNamedEntry(path)) (parent as Container)[key] = {};
  else Reflect.deleteProperty(parent, key);
}

function isNamedEntry(path: readonly Step[]): boolean {
  return path.length % 2 === 0 && NAMED_ENTRIES.has(path.at(-2));
}
