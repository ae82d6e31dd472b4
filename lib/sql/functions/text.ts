import { toText } from '../duckdb/casts';
import { atLeast, byType, cast, failure } from '../duckdb/value';
import { contextual, custom, type Family, type Form, scalar } from './define';

const POSITIVE = /^[1-9]\d*$/;

// Java's case mapping has special rules that DuckDB's lacks. These are the ones that everyday text meets.
function upper(text: string): string {
  return `upper(replace(${text}, 'ß', 'SS'))`;
}

export function lower(text: string): string {
  return String.raw`lower(regexp_replace(replace(${text}, 'İ', 'i' || chr(775)), '(\pL)Σ(\PL|$)', '\1ς\2', 'g'))`;
}

/** Position 0 is the same as 1, and a negative one counts from the end and may lie before the start. */
function substring(text: string, position: string, length?: string): string {
  if (POSITIVE.test(position)) return `substr(${text}, ${position}${length ? `, ${atLeast(length, 0)}` : ''})`;
  const start = `CASE WHEN ${position} < 0 THEN length(${text}) + ${position} + 1 ELSE ${atLeast(position, 1)} END`;
  if (length === undefined) return `substr(${text}, ${atLeast(start, 1)})`;
  return `substr(${text}, ${atLeast(start, 1)}, ${atLeast(`(${length} + least(${start} - 1, 0))`, 0)})`;
}

/** With one argument DuckDB also trims no-break and other wide spaces, and Spark does not. */
function trimming(name: string): Form[] {
  return [
    scalar(['text'], 'text', (text) => `${name}(${text}, ' ')`),
    scalar(['text', 'text'], 'text', (characters, text) => `${name}(${text}, ${characters})`),
  ];
}

function padding(name: string): Form[] {
  const pad = (text: string, length: string, fill: string): string =>
    `CASE WHEN ${fill} = '' THEN left(${text}, ${atLeast(length, 0)}) ELSE ${name}(${text}, ${length}, ${fill}) END`;
  return [
    scalar(['text', 'int'], 'text', (text, length) => `${name}(${text}, ${length}, ' ')`),
    scalar(['text', 'int', 'text'], 'text', pad),
  ];
}

function locate(part: string, text: string, start: string): string {
  const found = `instr(substr(${text}, ${start}), ${part})`;
  return [
    `CASE WHEN ${start} IS NULL THEN 0 WHEN ${text} IS NULL OR ${part} IS NULL THEN NULL`,
    `WHEN ${start} < 1 OR ${found} = 0 THEN 0 WHEN ${part} = '' THEN 1 ELSE ${found} + ${start} - 1 END`,
  ].join(' ');
}

function splitPart(text: string, delimiter: string, index: string): string {
  return [
    `CASE WHEN ${text} IS NULL OR ${delimiter} IS NULL OR ${index} IS NULL THEN NULL`,
    `WHEN ${index} = 0 THEN ${failure('split_part counts from 1.', 'VARCHAR')}`,
    `WHEN ${delimiter} = '' THEN if(abs(${index}) = 1, ${text}, '') ELSE split_part(${text}, ${delimiter}, ${index}) END`,
  ].join(' ');
}

function substringIndex(text: string, delimiter: string, count: string): string {
  const parts = `string_split(${text}, ${delimiter})`;
  const kept = `if(${count} > 0, list_slice(${parts}, 1, ${count}), list_slice(${parts}, ${count}, -1))`;
  return [
    `CASE WHEN ${text} IS NULL OR ${delimiter} IS NULL OR ${count} IS NULL THEN NULL`,
    `WHEN ${delimiter} = '' OR ${count} = 0 THEN '' ELSE ${joined(kept, delimiter)} END`,
  ].join(' ');
}

/** The texts of a list joined, without its NULLs; NULL if nothing is left. */
export function joined(list: string, separator: string): string {
  return `list_aggregate(${list}, 'string_agg', ${separator})`;
}

function initcap(text: string): string {
  const capital = "if(word LIKE 'ß%', word, upper(left(word, 1)) || substr(word, 2))";
  return joined(`list_transform(string_split(${lower(text)}, ' '), lambda word: ${capital})`, "' '");
}

export const TEXT: Family = {
  'length len char_length character_length': scalar(['text'], 'int', 'length'),
  octet_length: scalar(['text'], 'int', 'strlen'),
  'upper ucase': scalar(['text'], 'text', upper),
  'lower lcase': scalar(['text'], 'text', lower),
  initcap: scalar(['text'], 'text', initcap),
  trim: trimming('trim'),
  ltrim: trimming('ltrim'),
  rtrim: trimming('rtrim'),
  btrim: [scalar(['text'], 'text', (text) => `trim(${text}, ' ')`), scalar(['text', 'text'], 'text', 'trim')],
  lpad: padding('lpad'),
  rpad: padding('rpad'),
  'substring substr': [scalar(['text', 'int'], 'text', substring), scalar(['text', 'int', 'int'], 'text', substring)],
  left: scalar(['text', 'int'], 'text', (text, length) => `left(${text}, ${atLeast(length, 0)})`),
  right: scalar(['text', 'int'], 'text', (text, length) => `right(${text}, ${atLeast(length, 0)})`),
  instr: scalar(['text', 'text'], 'int', 'instr'),
  'locate position': [
    scalar(['text', 'text'], 'int', (part, text) => `instr(${text}, ${part})`),
    scalar(['text', 'text', 'int'], 'int', locate),
  ],
  contains: scalar(['text', 'text'], 'boolean', 'contains'),
  startswith: scalar(['text', 'text'], 'boolean', 'starts_with'),
  endswith: scalar(['text', 'text'], 'boolean', 'ends_with'),
  replace: [
    scalar(['text', 'text'], 'text', (text, part) => `replace(${text}, ${part}, '')`),
    scalar(['text', 'text', 'text'], 'text', 'replace'),
  ],
  translate: scalar(['text', 'text', 'text'], 'text', 'translate'),
  repeat: scalar(['text', 'int'], 'text', 'repeat'),
  space: scalar(['int'], 'text', (count) => `repeat(' ', ${count})`),
  // DuckDB's own reverse keeps a letter and its accents together.
  reverse: scalar(['text'], 'text', (text) => joined(`list_reverse(string_split(${text}, ''))`, "''")),
  split_part: scalar(['text', 'text', 'int'], 'text', splitPart),
  substring_index: contextual(['text', 'text', 'int'], 'text', (call, text, delimiter, count) => {
    call.text(1);
    return substringIndex(text, delimiter, count);
  }),
  ascii: scalar(['text'], 'int', 'ascii'),
  'chr char': scalar(['bigint'], 'text', (code) => `if(${code} < 0, '', chr(${cast(`${code} % 256`, 'INTEGER')}))`),
  concat: custom(1, Infinity, ({ args }) => ({ sql: `(${args.map(toText).join(' || ')})`, kind: 'text' })),
  concat_ws: custom(2, Infinity, (call) => {
    const separator = toText(call.arg(0));
    const constant = call.arg(0).literal !== undefined;
    const parts = call.args.slice(1).map((value) => {
      const list = constant
        ? joined(cast(value.sql, 'VARCHAR[]'), separator)
        : failure('concat_ws of an array needs a literal separator.', 'VARCHAR');
      return byType(value, { array: list }, toText(value));
    });
    return { sql: `concat_ws(${separator}, ${parts.join(', ')})`, kind: 'text' };
  }),

  md5: scalar(['text'], 'text', 'md5'),
  'sha1 sha': scalar(['text'], 'text', 'sha1'),
  sha2: contextual(['text', 'any'], 'text', (call, text) => `sha${call.integer(1, 256, 256)}(${text})`),
};
