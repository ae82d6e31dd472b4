/** The scalar functions of a plan. A user's own SQL does not pass through here. */
import { textSql } from './casts';
import { PIECE_CALL, pieceSql } from './pieces';
import { sparkString } from './quote';
import { javaPattern, javaReplacement } from './regex';
import { type Scope, listOf, sqlOf, untranslatable } from './scope';
import { type Call, type Expression, constantOf, isCall } from './tree';

/** `sql` has the arguments translated. */
type Translate = (sql: readonly string[], nodes: readonly Expression[], scope: Scope) => string;

const SAME = `abs chr concat_ws date_trunc floor left length ln lower lpad nullif repeat replace right round split_part
  substr to_json translate typeof year`.split(/\s+/);

/** Spark's SQL, with $1 and so on for the arguments. */
const TEMPLATES: Partial<Record<string, string>> = {
  '*': '($1 * $2)',
  '%': '($1 % $2)',
  '/': '(CAST($1 AS DOUBLE) / CAST($2 AS DOUBLE))',
  epoch: '(unix_micros(CAST($1 AS TIMESTAMP)) / 1e6)',
  epoch_ms: 'unix_millis(CAST($1 AS TIMESTAMP))',
  epoch_us: 'unix_micros(CAST($1 AS TIMESTAMP))',
  json_keys: 'json_object_keys($1)',
  list_filter: 'filter($1, $2)',
  list_has_all: '(size(array_except($2, $1)) = 0)',
  list_has_any: 'arrays_overlap($1, $2)',
  list_position: 'CAST(nullif(array_position($1, $2), 0) AS INT)',
  list_transform: 'transform($1, $2)',
  ltrim: 'trim(LEADING $2 FROM $1)',
  make_timestamp: 'timestamp_micros($1)',
  make_timestamptz: 'timestamp_micros($1)',
  nfc_normalize: 'assay_nfc($1)',
  to_days: 'make_dt_interval($1)',
  unnest: 'explode($1)',
};

const TIME_CODES: Partial<Record<string, string>> = { Y: 'yyyy', m: 'M', d: 'd', H: 'H', M: 'm', S: 's', f: 'SSSSSS' };

const SPECIAL: Partial<Record<string, Translate>> = {
  '-': ([first = '', second]) => (second === undefined ? `(- ${first})` : `(${first} - ${second})`),
  greatest: (sql) => `greatest(${sql.join(', ')}, NULL)`,
  list_value: (sql) => `array(${sql.join(', ')})`,
  row: (sql) => `named_struct(${sql.map((value, n) => `'${rowField(n)}', ${value}`).join(', ')})`,
  struct_pack: (sql, nodes) =>
    `named_struct(${nodes.map(({ alias }, n) => `${sparkString(alias)}, ${sql[n] ?? ''}`).join(', ')})`,
  isfinite: ([value = ''], [node]) =>
    node?.class === 'CAST' && node.cast_type.id !== 'DOUBLE'
      ? `(${value} IS NOT NULL)`
      : `(abs(${value}) < CAST('Infinity' AS DOUBLE))`,
  date_diff: ([, from = '', to = ''], [unit]) => `timestampdiff(${literal(unit).toUpperCase()}, ${from}, ${to})`,
  timezone: ([zone = '', time = ''], [, node]) => `${isInstant(node) ? 'from' : 'to'}_utc_timestamp(${time}, ${zone})`,
  strftime: ([time = ''], [, format]) => `date_format(${time}, ${timePattern(literal(format), true)})`,
  try_strptime: ([text = ''], [, format]) => `try_to_timestamp(${text}, ${timePattern(literal(format), false)})`,
  json_extract_string([json = ''], [, path]) {
    const [, name] = /^\$\.(\w+)$/.exec(literal(path)) ?? [];
    if (name === undefined) throw untranslatable(`the JSON path ${literal(path)}`);
    return `try_element_at(from_json(${json}, 'map<string,string>'), '${name}')`;
  },
  regexp_matches: ([text = ''], [, pattern]) => `(${text} RLIKE ${sparkString(javaPattern(literal(pattern)))})`,
  regexp_full_match: ([text = ''], [, pattern]) =>
    `(${text} RLIKE ${sparkString(`\\A${javaPattern(literal(pattern))}\\z`)})`,
  regexp_replace([text = ''], [, pattern, replacement, flags]) {
    // Spark replaces every match, so the first is made to take the rest of the text with it.
    const [rest, restAgain] = constantOf(flags) === 'g' ? ['', ''] : ['(?<rest>(?s:.*))', '${rest}'];
    const [from, to] = [javaPattern(literal(pattern)) + rest, javaReplacement(literal(replacement)) + restAgain];
    return `regexp_replace(${text}, ${sparkString(from)}, ${sparkString(to)})`;
  },
  regexp_extract([text = '', , group = '0'], [, pattern, names]) {
    const java = sparkString(javaPattern(literal(pattern)));
    if (!isCall(names, 'list_value')) return `regexp_extract(${text}, ${java}, ${group})`;
    const fields = names.children.map(
      (name, n) => `${sparkString(literal(name))}, regexp_extract(__t, ${java}, ${n + 1})`,
    );
    return `transform(array(${text}), __t -> named_struct(${fields.join(', ')}))[0]`;
  },
};

/** The name of a field of `(a, b)`, which must be the same on both sides of a comparison. */
export function rowField(position: number): string {
  return `field_${position}`;
}

export function functionSql(call: Call, scope: Scope): string {
  const { function_name: name, children: nodes } = call;
  const texts = (parts: readonly Expression[]): string => parts.map((part) => textSql(part, scope)).join(', ');
  if (name === PIECE_CALL) return `(${pieceSql(call, scope)})`;
  if (name === '||') return `concat(${texts(nodes.flatMap(joined))})`;
  if (name === 'concat') return `concat_ws('', ${texts(nodes)})`;
  if (name === '+') return sumSql(nodes, scope);
  if (SAME.includes(name)) return `${name}(${listOf(nodes, scope)})`;
  const template = TEMPLATES[name]?.replace(/\$(\d)/g, (_all, n: string) => sqlOf(nodes[Number(n) - 1], scope));
  const translated =
    template ??
    SPECIAL[name]?.(
      nodes.map((node) => sqlOf(node, scope)),
      nodes,
      scope,
    );
  if (translated === undefined) throw untranslatable(`the function ${name}`);
  return translated;
}

function joined(node: Expression): Expression[] {
  return isCall(node, '||') ? node.children.flatMap(joined) : [node];
}

/** Spark's intervals raise an error when they overflow, and its whole numbers do not. */
function sumSql([left, right]: readonly Expression[], scope: Scope): string {
  if (!isCall(right, 'to_microseconds')) return `(${sqlOf(left, scope)} + ${sqlOf(right, scope)})`;
  return `timestamp_micros(unix_micros(${sqlOf(left, scope)}) + ${listOf(right.children, scope)})`;
}

function literal(node: Expression | undefined): string {
  if (isCall(node, '||')) return node.children.map(literal).join('');
  if (isCall(node, 'chr')) return String.fromCodePoint(Number(constantOf(node.children[0])));
  const value = constantOf(node);
  if (typeof value !== 'string') throw untranslatable('a pattern or unit that is no literal');
  return value;
}

/** `timezone` makes a local time of an instant, and an instant of a local time. Spark has one type for both. */
function isInstant(node: Expression | undefined): boolean {
  return isCall(node, 'timezone') ? !isInstant(node.children[1]) : isCall(node, 'make_timestamptz');
}

/** A field that touches another needs its full width. Otherwise it is read with one digit or two. */
function timePattern(format: string, isPadded: boolean): string {
  const pattern = format.replace(/%(.)|[a-z]/gi, (piece, code: string | undefined, at: number) => {
    if (code === undefined) return `'${piece}'`;
    const letters = TIME_CODES[code];
    if (letters === undefined) throw untranslatable(`the time format ${format}`);
    return isPadded || format[at + 2] === '%' || format[at - 2] === '%' ? letters.padEnd(2, letters) : letters;
  });
  return sparkString(pattern);
}
