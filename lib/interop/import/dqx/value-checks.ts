/** DQX's checks of one value. NULL passes each that does not say "not_null", as it passes a rule. */
import type { RuleSpec } from '../../../spec/rule-types';
import { sparkString } from '../../../sql/spark/quote';
import { NotCarried } from '../not-carried';
import { rewriteCondition } from '../sql-rewrite';
import { type Call, type CheckFunction, subject } from './call';
import { type Operand, compared, literalOf, nearlyEqual, plainColumn, valueOf } from './operands';

const NULL_FAILS = { nullFails: true } as const;

const nullOption = ({ args }: Call): RuleSpec => (args.flag('allow_nulls', true) ? {} : NULL_FAILS);

function present(value: Operand): RuleSpec {
  const sql = `${value.sql()} IS NOT NULL`;
  return value.column ? { column: value.column.name, required: true } : { sql };
}

/** Only text can be empty, so this is no evidence of a column's type. */
function textOf(call: Call): string {
  const value = subject(call);
  const isText = value.column ? value.column.type === 'string' : value.use === 'text';
  const text = isText ? value.sql() : `CAST(${value.sql()} AS string)`;
  return call.args.flag('trim_strings') ? `trim(${text})` : text;
}

function inList(call: Call, key: string): RuleSpec {
  const items = call.args.list(key).filter((item) => item !== null);
  // DQX once took every text as it stood. Now it reads SQL, and a list in that style has quotes.
  const isSql = items.some((item) => typeof item === 'string' && /^'.*'$/s.test(item));
  const values = items.map((item) => (isSql ? valueOf(item, call.scope) : literalOf(item)));
  const { value, others, plain } = compared(subject(call), values, { byOrder: false });
  if (!call.args.flag('case_sensitive', true) && values.some(({ use }) => use === 'text'))
    return { sql: `lower(${value}) IN (${others.map((other) => `lower(${other})`).join(', ')})` };
  return plain ? { column: plain.column, oneOf: plain.literals } : { sql: `${value} IN (${others.join(', ')})` };
}

function limited(call: Call, limits: Partial<Record<'atLeast' | 'atMost', string>>): RuleSpec {
  const keys = Object.keys(limits);
  const bounds = Object.values(limits).map((key) => valueOf(call.args.value(key), call.scope));
  const { value, others, plain } = compared(subject(call), bounds, { byOrder: true });
  const check = plain
    ? { column: plain.column, ...Object.fromEntries(keys.map((key, place) => [key, plain.literals[place]])) }
    : {
        sql: keys
          .map((key, place) => `${value} ${key === 'atLeast' ? '>=' : '<='} ${others[place] ?? ''}`)
          .join(' AND '),
      };
  return { ...check, ...nullOption(call) };
}

function equalTo(call: Call): RuleSpec {
  const [absolute, relative] = [call.args.number('abs_tolerance', 0), call.args.number('rel_tolerance', 0)];
  const [own, other] = [subject(call), valueOf(call.args.value('value'), call.scope)];
  if (absolute > 0 || relative > 0)
    return { sql: nearlyEqual(own.sql('number'), other.sql('number'), absolute, relative), ...nullOption(call) };
  const { value, others, plain } = compared(own, [other], { byOrder: false });
  const check = plain ? { column: plain.column, equals: plain.literals[0] } : { sql: `${value} = ${others.join()}` };
  return { ...check, ...nullOption(call) };
}

/** DQX looks for the pattern anywhere in the text, and `matches` wants all of the text. */
function found(value: Operand, pattern: string): RuleSpec {
  const sql = `${value.sql('text')} RLIKE ${/['"\p{Cc}]|\$\{/u.test(pattern) ? sparkString(pattern) : `r'${pattern}'`}`;
  let outline = pattern.replace(/\\[^]/g, 'x').replace(/\[\^?\]?[^\]]*\]/g, 'x');
  for (let earlier; earlier !== outline; outline = outline.replace(/\([^()]*\)/g, 'x')) earlier = outline;
  const isWhole = /^\^[^|]+\$$/.test(outline);
  return isWhole && value.column?.suits('text')
    ? { column: value.column.name, matches: pattern.slice(1, -1) }
    : { sql };
}

function formatted(format: NonNullable<RuleSpec['format']>): CheckFunction {
  return (call) => {
    const column = plainColumn(subject(call));
    column.suits('text');
    if (format === 'email')
      call.differs("Assay has its own test of an address, which may differ from DQX's on unusual ones.");
    return { column: column.name, format };
  };
}

function readableAs(type: 'date' | 'timestamp'): CheckFunction {
  return (call) => {
    const text = subject(call).sql('text');
    const format = call.args.has(`${type}_format`) ? call.args.text(`${type}_format`) : undefined;
    const read = format ? `try_to_timestamp(${text}, ${sparkString(format)})` : `TRY_CAST(${text} AS ${type})`;
    return { sql: `${text} IS NULL OR ${read} IS NOT NULL` };
  };
}

function inNetwork(call: Call): RuleSpec {
  const [, address = '', bits = ''] =
    /^(\d+(?:\.\d+){3})\/(\d|[12]\d|3[0-2])$/.exec(call.args.text('cidr_block')) ?? [];
  if (address === '') throw new NotCarried('"cidr_block" must be like 192.168.1.0/24. Correct it in the source.');
  const text = subject(call).sql('text');
  const ranges = address.split('.').map((octet, place) => {
    const size = 2 ** Math.min(8, Math.max(0, 8 * (place + 1) - Number(bits)));
    const first = Number(octet) - (Number(octet) % size);
    return `TRY_CAST(split_part(${text}, '.', ${place + 1}) AS int) BETWEEN ${first} AND ${first + size - 1}`;
  });
  return {
    sql: [String.raw`${text} RLIKE r'^(?:0|[1-9]\d{0,2})(?:\.(?:0|[1-9]\d{0,2})){3}$'`, ...ranges].join(' AND '),
  };
}

function between(limit: number): CheckFunction {
  return (call) => ({ sql: `${subject(call).sql('number')} BETWEEN -${limit} AND ${limit}` });
}

export const negated = (rule: RuleSpec, when = true): RuleSpec => (when ? { ...rule, negate: true } : rule);

const CAPITAL_AFTER = new Map([
  ['title', '(?:^| )'],
  ['sentence', String.raw`(?:^|\.)\s*`],
]);

const UUID = '^[0-9a-fA-F]{8}-[0-9a-fA-F]{4}-[1-8][0-9a-fA-F]{3}-[89abAB][0-9a-fA-F]{3}-[0-9a-fA-F]{12}$';

export const VALUE_CHECKS: Readonly<Record<string, CheckFunction>> = {
  is_not_null: (call) => present(subject(call)),
  is_null: (call) => ({ sql: `${subject(call).sql()} IS NULL` }),
  is_not_empty: (call) => ({ sql: `${textOf(call)} <> ''` }),
  is_empty: (call) => ({ sql: `${textOf(call)} = ''` }),
  is_null_or_empty: (call) => ({ sql: `${textOf(call)} = ''` }),
  is_not_null_and_not_empty: (call) => ({ sql: `${textOf(call)} <> ''`, ...NULL_FAILS }),
  is_not_null_and_not_empty_array: (call) => ({
    sql: String.raw`NOT ${subject(call).sql('text')} RLIKE r'^\s*\[\s*\]\s*$'`,
    ...NULL_FAILS,
  }),
  is_in_list: (call) => inList(call, 'allowed'),
  is_not_in_list: (call) => negated(inList(call, 'forbidden')),
  is_not_null_and_is_in_list: (call) => ({ ...inList(call, 'allowed'), ...NULL_FAILS }),
  is_in_range: (call) => limited(call, { atLeast: 'min_limit', atMost: 'max_limit' }),
  is_not_in_range: (call) => negated(limited(call, { atLeast: 'min_limit', atMost: 'max_limit' })),
  is_not_less_than: (call) => limited(call, { atLeast: 'limit' }),
  is_not_greater_than: (call) => limited(call, { atMost: 'limit' }),
  is_equal_to: equalTo,
  is_not_equal_to: (call) => negated(equalTo(call)),
  regex_match: (call) => negated(found(subject(call), call.args.text('regex')), call.args.flag('negate')),
  is_valid_date: readableAs('date'),
  is_valid_timestamp: readableAs('timestamp'),
  is_valid_json: formatted('json'),
  is_valid_email: formatted('email'),
  is_valid_ipv4_address: formatted('ipv4'),
  is_valid_ipv6_address: formatted('ipv6'),
  is_ipv4_address_in_cidr: inNetwork,
  is_valid_uuid: (call) => (call.args.flag('strict') ? found(subject(call), UUID) : formatted('uuid')(call)),
  is_latitude: between(90),
  is_longitude: between(180),
  has_valid_string_case(call) {
    const [text, letters] = [subject(call).sql('text'), call.args.text('case')];
    if (letters === 'upper' || letters === 'lower') return { sql: `${text} = ${letters}(${text})` };
    const start = CAPITAL_AFTER.get(letters);
    if (start === undefined)
      throw new NotCarried('"case" must be upper, lower, title or sentence. Correct it in the source.');
    return { sql: String.raw`NOT ${text} RLIKE r'${start}\p{Ll}'` };
  },
  sql_expression({ args, scope }) {
    // These only name the columns in DQX's report.
    for (const key of ['columns', 'column']) args.optional(key);
    return negated({ sql: rewriteCondition(args.text('expression'), scope) }, args.flag('negate'));
  },
};
