/** The rules in a property's own fields: `logicalTypeOptions`, `unique` and what its physical type implies. */
import { isNumeric, isTemporal } from '../../spec/column-type';
import { plainDigits } from '../../spec/literals';
import { isMap } from '../draft/notes';
import type { Origin } from '../import/ledger';
import { physicalTypeOf } from './column-types';
import type { FoundRule } from './found-rule';
import { type Data, type Part, omit } from './part';
import { wholeValuePattern } from './patterns';
import type { Property } from './read-properties';
import { portableName } from './sql-text';
import { TYPE_OPTIONS } from './vocabulary';

/** What one field of the contract demands of a column. */
export interface Constraint {
  readonly field: string;
  readonly origin: Origin;
  /** Constraints with one label make one rule. */
  readonly label: string;
  readonly check: Data;
  /** The options of a rule that no export has named. */
  readonly options?: Data;
}

/** What Snowflake reports for text that was declared without a width. */
const ANY_WIDTH = '16777216';
const TEXT_FORMATS = /^(email|url|ip|ipv4|ipv6|uuid|json)$/;
const HOST_LABEL = '[A-Za-z0-9](?:[A-Za-z0-9-]{0,61}[A-Za-z0-9])?';
const FORMAT_CHECKS = new Map<string, Data>([
  ['uri', { matches: String.raw`[A-Za-z][A-Za-z0-9+.-]*:\S*` }],
  ['hostname', { matches: String.raw`${HOST_LABEL}(?:\.${HOST_LABEL})*\.?` }],
  ['byte', { matches: '(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?' }],
  ['date', { parsesAs: 'date' }],
  ['date-time', { parsesAs: 'timestamp' }],
]);
const TIME_OF_DAY = String.raw`(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)?`;

/** The rules of a property. An export has named them, and listed the fields that each one is made of. */
export function constraintRules(property: Property, others: readonly Constraint[]): FoundRule[] {
  const { name: column, part } = property;
  let open = [...readConstraints(property), ...others];
  const claims = part.own()?.rules;
  const claimed = Object.entries(isMap(claims) ? claims : {}).flatMap(([name, claim]) => {
    const fields = isMap(claim) ? [claim.fields].flat() : [];
    const own = open.filter(
      (each) => each === open.find(({ field }) => field === each.field && fields.includes(field)),
    );
    open = open.filter((each) => !own.includes(each));
    return own.length > 0 ? [ruleOf(own, column, name, omit(claim as Data, ['fields']))] : [];
  });
  const groups: Constraint[][] = [];
  for (const each of open) {
    const fits = (group: Constraint[]): boolean =>
      group.every(({ label, check }) => label === each.label && !Object.keys(check).some((key) => key in each.check));
    const group = groups.find(fits);
    if (group) group.push(each);
    else groups.push([each]);
  }
  return [...claimed, ...groups.map((group) => ruleOf(group, column))];
}

function ruleOf(parts: readonly Constraint[], column: string, name?: string, options?: Data): FoundRule {
  const checks = Object.fromEntries(parts.flatMap(({ check }) => Object.entries(check)));
  return {
    origins: parts.map(({ origin }) => origin),
    name: name ?? `${column}_${parts[0]?.label ?? ''}`,
    isNamed: name !== undefined,
    rule: { column, ...checks, ...(options ?? parts[0]?.options) },
  };
}

function readConstraints(property: Property): Constraint[] {
  const { part, options, kind, requiredWithin } = property;
  const found = readBounds(property);
  const add = (owner: Part, field: string, label: string, check: Data): void => {
    found.push({ field, origin: owner.origin(field), label, check });
  };
  if (requiredWithin !== undefined)
    add(part, 'required', 'present', { required: true, where: `${portableName(requiredWithin)} IS NOT NULL` });
  for (const field of ['unique', 'isUnique']) if (part.flag(field)) add(part, field, 'unique', { unique: true });
  for (const field of ['minLength', 'maxLength']) {
    const length = options.value(field);
    if (length !== undefined) add(options, field, 'length', { [field]: length });
  }
  const pattern = options.text('pattern');
  if (pattern !== undefined) add(options, 'pattern', 'pattern', { matches: wholeValuePattern(pattern) });
  const format = isTemporal(property.type) ? undefined : readFormat(property);
  if (format) add(options, 'format', 'format', format);
  const multiple = readMultiple(property);
  if (multiple !== undefined) add(options, 'multipleOf', 'multiple', { sql: multiple });

  const physical = physicalTypeOf(part);
  const width = /^(?:n?(?:var)?char2?|character(?: varying)?|string) *\( *(\d+) *(?:char|byte)? *\)$/.exec(
    physical,
  )?.[1];
  if (kind === 'string' && width !== undefined && width !== ANY_WIDTH && options.data.maxLength === undefined)
    add(part, 'physicalType', 'length', { maxLength: Number(width) });
  if (kind === 'string' && physical === 'uuid' && !format) add(part, 'physicalType', 'format', { format: 'uuid' });
  if (kind === 'time') {
    const field = 'logicalType' in part.data ? 'logicalType' : 'physicalType';
    if (options.data.format === undefined || /^HH:mm(:ss(\.S+)?)?$/.test(options.text('format') ?? ''))
      add(part, field, 'time', { matches: TIME_OF_DAY });
    else options.leave('format', 'A time of day is kept as text. Add a "matches" rule for its spelling.');
    part.change(field, 'A spec has no type for a time of day, so the column is a string.');
  }
  return kind === 'array' ? [...found, ...readArray(property)] : found;
}

/** In 3.0 `exclusiveMinimum` is a flag on `minimum`. Since 3.1 it is a limit of its own. */
function readBounds({ options, type }: Property): Constraint[] {
  const sides = [['atLeast', 'above'] as const, ['atMost', 'below'] as const];
  return sides.flatMap(([within, beyond]) => {
    const [limit, exclusive] = [options.value(TYPE_OPTIONS[within]), options.value(TYPE_OPTIONS[beyond])];
    if (exclusive === true && limit === undefined)
      options.leave(TYPE_OPTIONS[beyond], `There is no "${TYPE_OPTIONS[within]}" for it to leave out. Add one.`);
    const constraint = (field: string, key: string, value: unknown, label = 'range'): Constraint[] => {
      if (value === undefined || typeof value === 'boolean') return [];
      const plain = type === 'date' && typeof value === 'string' ? value.replace(/T00:00:00(\.0+)?Z?$/, '') : value;
      return [{ field, origin: options.origin(field), label, check: { [key]: plain } }];
    };
    return [
      ...constraint(TYPE_OPTIONS[within], exclusive === true ? beyond : within, limit),
      ...constraint(TYPE_OPTIONS[beyond], beyond, exclusive, limit === undefined ? 'range' : beyond),
    ];
  });
}

function readFormat({ part, options, kind, type, column }: Property): Data | undefined {
  const format = kind === 'time' ? undefined : options.text('format')?.toLowerCase();
  if (format === undefined || (isNumeric(type) && /^(f32|f64|i64|i128)$/.test(format))) return undefined;
  const [, sign, bits] = (isNumeric(type) && /^([iu])(8|16|32|64|128)$/.exec(format)) || [];
  if (bits === '128') return { atLeast: 0 };
  if (bits !== undefined) {
    if (format === 'i32' && type === 'int') return undefined;
    const count = 2 ** Number(bits);
    if (sign === 'i') return { atLeast: -count / 2, atMost: count / 2 - 1 };
    return { atLeast: 0, atMost: bits === '64' ? String(2n ** 64n - 1n) : count - 1 };
  }
  // A URI needs no host, but an export has no other word for a URL.
  if (format === 'uri' && part.own()?.rules !== undefined) return { format: 'url' };
  if (format === 'password') column.sensitive = true;
  const check = TEXT_FORMATS.test(format) ? { format } : FORMAT_CHECKS.get(format);
  if (!check && format !== 'password')
    options.leave('format', 'Assay has no such format. Add a "matches" rule for it.');
  return check;
}

/** The remainder of a double is rarely 0 when it should be, so doubles are allowed their rounding error. */
function readMultiple({ options, name, type }: Property): string | undefined {
  const given = options.text('multipleOf');
  if (given === undefined) return undefined;
  const [step, column] = [plainDigits(given), portableName(name)];
  if (step === undefined || Number(step) <= 0 || !isNumeric(type)) {
    options.leave('multipleOf', 'It needs a numeric column and a number above 0.');
    return undefined;
  }
  if (type !== 'double') return `${column} % ${step} = 0`;
  return `abs(${column} / ${step} - round(${column} / ${step})) <= 1e-14 * abs(${column} / ${step})`;
}

function readArray({ name, part, options }: Property): Constraint[] {
  const asText = 'An array is kept as its JSON text';
  if (part.value('items') !== undefined)
    part.leave('items', `${asText}, and its items are not checked. To check one, add a column with from: ${name}[0].`);
  part.child('items')?.leaveRules(`${asText}, and its items are not checked.`);
  if (options.flag('uniqueItems')) options.leave('uniqueItems', `${asText}, and its items are not compared.`);
  return Object.entries({ minItems: '>=', maxItems: '<=' }).flatMap(([field, operator]) => {
    const count = options.text(field);
    if (count === undefined) return [];
    if (!/^\d+$/.test(count)) {
      options.leave(field, 'This must be a whole number. Correct it in the contract.');
      return [];
    }
    const sql = {
      duckdb: `json_array_length(CASE WHEN json_valid("${name}") THEN "${name}" END) ${operator} ${count}`,
      spark: `json_array_length(${portableName(name)}) ${operator} ${count}`,
    };
    return [{ field, origin: options.origin(field), label: field.replace('I', '_i'), check: { sql } }];
  });
}
