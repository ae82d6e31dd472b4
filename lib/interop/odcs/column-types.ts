import { type ColumnType, decimalShape, isNumeric, isTemporal, parseColumnType } from '../../spec/column-type';
import type { Part } from './part';

/** A time of day, an object and an array have no type of their own in a spec, and are kept as text. */
export type Kind = ColumnType | 'time' | 'object' | 'array';

const PHYSICAL_TYPES: readonly (readonly [RegExp, Kind])[] = [
  [/^(array|list)\b|\[\]$/, 'array'],
  [/^(struct|record|object|map|row|jsonb?|variant|super)\b/, 'object'],
  [/^(n?(var)?char|character|n?text|(tiny|medium|long)text|string|n?clob|uuid|uniqueidentifier|enum)/, 'string'],
  [/^(bool(ean)?|bit)$/, 'boolean'],
  [/^(uint64|ubigint)$|^bigint.* unsigned/, 'decimal(20,0)'],
  [/^(bigint|long|int8|int64|bigserial|uint32)\b|^int(eger)?\b.* unsigned/, 'bigint'],
  [/^(int(eger|2|4|16|32)?|uint(8|16)|(tiny|small|medium|byte)int|short|byte|serial)\b/, 'int'],
  [/^(double|float\d*|real|(big)?numeric|number|decimal|dec)\b/, 'double'],
  [/^(small)?money$/, 'decimal(19,4)'],
  [/^(timestamp|(small)?datetime)/, 'timestamp'],
  [/^date(32)?$/, 'date'],
  [/^time(tz)?\b/, 'time'],
];

const EXACT = /^((big)?numeric|number|decimal|dec)\b/;

/** The warehouses whose INTEGER has more than 32 bits. */
const WIDE_INTEGERS = /^(snowflake|bigquery|oracle)$/;

const INTEGER_FORMATS: readonly (readonly [RegExp, ColumnType])[] = [
  [/^(i8|i16|i32|u8|u16)$/, 'int'],
  [/^(i64|u32)$/, 'bigint'],
  [/^u64$/, 'decimal(20,0)'],
  [/^[iu]128$/, 'decimal(38,0)'],
];

function physicalKind(name: string, server: string): Kind | undefined {
  const [, precision, scale = '0'] =
    /^(?:decimal|dec|(?:big)?numeric|number) *\( *(\d+) *(?:, *(\d+) *)?\)/.exec(name) ?? [];
  const exact = precision === undefined ? undefined : parseColumnType(`decimal(${precision},${scale})`);
  if (server === 'bigquery' && /^(numeric|decimal)$/.test(name)) return 'decimal(38,9)';
  const kind = exact ?? PHYSICAL_TYPES.find(([pattern]) => pattern.test(name))?.[1];
  return kind === 'int' && WIDE_INTEGERS.test(server) ? 'bigint' : kind;
}

/** In lower case, and without ClickHouse's wrappers. */
export function physicalTypeOf(property: Part): string {
  const name = property.text('physicalType')?.trim().toLowerCase() ?? '';
  return name.replace(/^lowcardinality\((.*)\)$/, '$1').replace(/^nullable\((.*)\)$/, '$1');
}

export function readKind(property: Part, format: string, server: string): Kind {
  const kind = chooseKind(property, format, server);
  if (kind === 'double' && EXACT.test(physicalTypeOf(property))) {
    const why = 'A decimal needs a precision of at most 38, so the column is a double, which rounds. Set its type.';
    property.change('physicalType', why);
  }
  return kind;
}

/** The logical type decides, and the physical one narrows it where the two agree. */
function chooseKind(property: Part, format: string, server: string): Kind {
  const logical = property.text('logicalType')?.toLowerCase();
  const name = physicalTypeOf(property);
  const physical = physicalKind(name, server);
  const choices = logical === undefined ? undefined : kindsOf(logical, format, server);
  if (!choices) {
    const nested = property.data.items ? 'array' : property.data.properties ? 'object' : undefined;
    const kind = physical ?? nested ?? physicalKind(logical ?? '', server);
    const key = logical !== undefined ? 'logicalType' : name !== '' ? 'physicalType' : undefined;
    if (!kind && key)
      property.change(key, 'This type is unknown, so the column is a string. Set its type in the spec.');
    return kind ?? 'string';
  }
  const [usual, agrees] = choices;
  if (physical === undefined) return usual;
  if (agrees(physical)) return physical;
  // NUMBER without digits is whole or not as the logical type says, and JSON is stored as text.
  const isLoose = /^(number|numeric|decimal)$/.test(name) ? logical === 'integer' : isText(usual) && isText(physical);
  if (!isLoose) property.change('physicalType', `It disagrees with the logical type ${logical ?? ''}, which decides.`);
  return usual;
}

function isText(kind: Kind): boolean {
  return storedAs(kind) === 'string';
}

function kindsOf(logical: string, format: string, server: string): [Kind, (physical: Kind) => boolean] | undefined {
  if (logical === 'integer') {
    const sized = INTEGER_FORMATS.find(([pattern]) => pattern.test(format))?.[1];
    const isWhole = (kind: Kind): boolean => kind === 'int' || kind === 'bigint' || decimalShape(kind)?.scale === 0;
    return [sized ?? 'bigint', isWhole];
  }
  if (logical === 'number') return ['double', (kind) => isNumeric(storedAs(kind))];
  // Before 3.1, `date` stood for timestamps too.
  if (logical === 'date')
    return [/HH|hh|time|%[HIT]/.test(format) ? 'timestamp' : 'date', (kind) => isTemporal(storedAs(kind))];
  const same = /^(string|boolean|timestamp|time|object|array)$/.test(logical) && physicalKind(logical, server);
  return same ? [same, (kind) => kind === same] : undefined;
}

export function storedAs(kind: Kind): ColumnType {
  return kind === 'time' || kind === 'object' || kind === 'array' ? 'string' : kind;
}

export function logicalTypeOf(type: ColumnType): string {
  if (type === 'int' || type === 'bigint') return 'integer';
  return isNumeric(type) ? 'number' : type;
}
