/** The fields of a Parquet file, each with the SQL that reaches it. */
import { quoted } from '../../common/words';
import { Refusal } from '../../intake/file-checks';
import { LIMITS, nestedTooDeeply, tooManyColumns } from '../../intake/limits';
import type { PathStep } from '../../spec/source-values';
import { stringLiteral } from '../../sql/quote';
import type { LocalSession } from '../engine';

export interface ParquetField {
  /** As the file spells it. DuckDB renames the second of `id` and `ID`. */
  readonly name: string;
  readonly shape: 'value' | 'struct' | 'list' | 'map';
  /** DuckDB's type of a value, and else empty. */
  readonly type: string;
  /** A timestamp that the file marks as an instant, where DuckDB does not. */
  readonly isInstant: boolean;
  /** Parquet's own physical, converted and logical type of a value. */
  readonly storage: string;
  readonly sql: string;
  /** The fields of a struct, the item of a list, or the key and value of a map. */
  readonly children: readonly ParquetField[];
}

interface SchemaNode {
  readonly name: string;
  readonly isInstant: boolean;
  readonly storage: string;
  readonly children: readonly SchemaNode[];
}

/** One of DuckDB's types, as its DESCRIBE writes them. */
interface TypeNode {
  readonly shape: ParquetField['shape'];
  readonly type: string;
  readonly members: readonly { readonly name: string; readonly node: TypeNode }[];
}

/** The top-level fields, which the SQL calls `parquet.c0`, `parquet.c1` and so on. */
export async function parquetFields(session: LocalSession, file: string): Promise<ParquetField[]> {
  const schema = await readSchema(session, file);
  const described = await session.describe(`FROM read_parquet(${file}, hive_partitioning = false)`);
  return described.map(({ name, type }, place) => {
    const stored = schema.children[place];
    return fieldOf(stored?.name ?? name, parseType(type), `parquet.c${place}`, stored);
  });
}

/** DuckDB reads a wider decimal as a double, and for most widths as quite another number. */
const MOST_DECIMAL_DIGITS = 38;

async function readSchema(session: LocalSession, file: string): Promise<SchemaNode> {
  const rows =
    await session.query(`SELECT name, num_children AS children, concat_ws(' ', type, converted_type, logical_type) AS storage,
      (converted_type = 'DECIMAL' OR logical_type LIKE 'DecimalType%') AND precision > ${MOST_DECIMAL_DIGITS} AS wide,
      coalesce(type = 'INT96' OR logical_type LIKE 'TimestampType(isAdjustedToUTC=1%', false) AS instant
    FROM parquet_schema(${file}) LIMIT ${LIMITS.columns + 2}`);
  if (rows.length > LIMITS.columns + 1) throw tooManyColumns('The file');
  const wide = rows.find((row) => row.wide === true);
  if (wide) {
    const cause = `The field ${quoted(wide.name as string)} is a decimal of more than ${MOST_DECIMAL_DIGITS} digits`;
    throw new Refusal(
      'file.limits',
      `${cause}, which cannot be read exactly. Write it as a narrower decimal or as text.`,
    );
  }
  const remaining = rows.values();
  const next = (depth: number): SchemaNode => {
    if (depth > LIMITS.nesting) throw nestedTooDeeply("The file's schema");
    const { name, children, instant, storage } = remaining.next().value ?? {};
    const length = Math.min(Number(children ?? 0), rows.length);
    return {
      name: name as string,
      isInstant: instant === true,
      storage: storage as string,
      children: Array.from({ length }, () => next(depth + 1)),
    };
  };
  return next(0);
}

function parseType(text: string): TypeNode {
  let at = 0;
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const match = pattern.exec(text)?.[0];
    at += match?.length ?? 0;
    return match;
  };
  const type = (): TypeNode => {
    const opener = take(/(STRUCT|MAP)\(/y);
    const members: TypeNode['members'][number][] = [];
    while (opener && !take(/\)|$/y)) {
      const name = opener === 'MAP(' ? '' : (take(/("([^"]|"")*"|\S+) /y) ?? '').slice(0, -1);
      members.push({ name: name.startsWith('"') ? name.slice(1, -1).replaceAll('""', '"') : name, node: type() });
      take(/, /y);
    }
    let node: TypeNode = opener
      ? { shape: opener === 'MAP(' ? 'map' : 'struct', type: '', members }
      : { shape: 'value', type: take(/[^,()[]+(\([^)]*\))?|[^]/y) ?? '', members };
    while (take(/\[\d*\]/y)) node = { shape: 'list', type: '', members: [{ name: '', node }] };
    return node;
  };
  return type();
}

/** Lists and maps wrap their members in groups whose layout varies by writer, so those are followed to the end. */
function fieldOf(name: string, node: TypeNode, sql: string, stored: SchemaNode | undefined): ParquetField {
  const { shape, type, members } = node;
  let inner = stored;
  while (inner?.children.length === 1 && (shape !== 'struct' || !isSameName(inner.children[0], members)))
    inner = inner.children[0];
  const children = members.map((member, place) => {
    const child = shape === 'list' ? stored : inner?.children[place];
    if (shape !== 'struct') return fieldOf('', member.node, ITEM, child);
    return fieldOf(
      child?.name ?? member.name,
      member.node,
      `struct_extract(${sql}, ${stringLiteral(member.name)})`,
      child,
    );
  });
  return { name, shape, type, isInstant: inner?.isInstant ?? false, storage: inner?.storage ?? '', sql, children };
}

function isSameName(stored: SchemaNode | undefined, members: TypeNode['members']): boolean {
  return members.length === 1 && stored?.name === members[0]?.name;
}

/** Stands for the list's item or the map's value until a path chooses one. */
const ITEM = '\0';

/** The item of a list at a position, or the value of a map for a key. */
export function memberOf({ shape, sql, children }: ParquetField, step: PathStep): ParquetField | undefined {
  const [member, key] = [children.at(-1), stringLiteral(String(step))];
  if (!member || (shape === 'list' && typeof step === 'string')) return undefined;
  const chosen =
    shape === 'list'
      ? `(${sql})[${Number(step) + 1}]`
      : `map_values(${sql})[list_position(CAST(map_keys(${sql}) AS VARCHAR[]), ${key})]`;
  const rooted = (field: ParquetField): ParquetField => ({
    ...field,
    sql: field.sql.replace(ITEM, () => chosen),
    children: field.shape === 'struct' ? field.children.map(rooted) : field.children,
  });
  return rooted(member);
}

/** A field's value as text. Nested values are JSON, and bytes that are not UTF-8 are written as `\xAB`. */
export function textSql({ shape, type, isInstant, sql }: ParquetField): string {
  if (shape !== 'value') return `CAST(to_json(${sql}) AS VARCHAR)`;
  const text = `CAST(${sql} AS VARCHAR)`;
  // Whether a NaN has a sign depends on the machine that made it.
  if (type === 'DOUBLE') return `if(isnan(${sql}), 'nan', ${text})`;
  if (type === 'FLOAT') return `if(isnan(${sql}), 'nan', ${shortestFloat(sql, text)})`;
  if (type === 'BLOB') return `coalesce(try(decode(${sql})), ${text})`;
  if (type === 'TIMESTAMP WITH TIME ZONE')
    return `CAST(if(isfinite(${sql}), make_timestamp(epoch_us(${sql})) || 'Z', ${text}) AS VARCHAR)`;
  return isInstant && type.startsWith('TIMESTAMP') ? `${text} || 'Z'` : text;
}

/** Where a float lies midway between two short texts, DuckDB's own `text` has more digits than it needs. */
function shortestFloat(sql: string, text: string): string {
  const rounded = (places: number, factor = 1): string => `printf('%.${places}e', CAST(${sql} AS DOUBLE) * ${factor})`;
  // Floats lie twice as far apart above a power of two, so there the text above may do where the nearest does not.
  const candidates = [rounded(5), rounded(6), rounded(7), rounded(7, 1.00000001)];
  const tries = candidates.map((digits) => `WHEN TRY_CAST(${digits} AS FLOAT) = ${sql} THEN ${digits}`);
  const shortest = `CAST(CAST(CASE ${tries.join(' ')} ELSE ${rounded(8)} END AS DOUBLE) AS VARCHAR)`;
  return `if(length(${text}) < 9 OR abs(${sql}) < 1.2e-38, ${text}, ${shortest})`;
}
