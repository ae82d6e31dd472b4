/**
 * Finds the fields of a JSON Lines file, with a pass for each level that the spec's paths go down. What a field is
 * for is then settled here as `JsonRecords` settles it, and Spark is told only which to take where.
 */
import { formatCount } from '../../../common/words';
import { childPath, FieldTree } from '../../../intake/field-tree';
import { LIMITS } from '../../../intake/limits';
import type { Column } from '../../../spec/model';
import type { PathStep } from '../../../spec/source-values';
import { sparkString } from '../../../sql/spark/quote';
import type { SparkSession } from '../session';
import { NotForSpark } from './job';
import { IS_OBJECT, itemsSql, keysSql, valuesSql } from './json-grammar';
import type { Rows } from './lines';

/** No JSON text has a line feed in a key. */
const SEPARATOR = '\n';
const MOST_KEY_LENGTH = 2000;

export interface JsonField {
  /** The keys and positions that lead to it, as the file writes them. */
  readonly key: string;
  /** The places of the columns that hold it. */
  readonly places: readonly number[];
  /** Its name in `_extra`, unless a column holds it or what it is within. */
  readonly path?: string;
  /** The branches of the spec's paths that it is on. */
  readonly trees: readonly FieldTree[];
  readonly goesDeeper: boolean;
}

export interface JsonFields {
  readonly fields: readonly JsonField[];
  /** The lines that first show each field, and each kind of value that it has. */
  readonly firstIds: readonly number[];
  /** A SELECT that adds to the `text` of `from` its `keys` and their `vals`. They are NULL unless `isObject` holds. */
  select(from: string, isObject: string): string;
}

export async function findFields(
  session: SparkSession,
  { view }: Rows,
  columns: readonly Column[],
): Promise<JsonFields> {
  const root = { key: '', places: [], path: '', trees: [FieldTree.of(columns)], goesDeeper: true };
  const known = new Map<string, JsonField>();
  const levels: string[][] = [];
  const select = (from: string, isObject: string): string =>
    `SELECT *, keys${levels.length} AS keys, vals${levels.length} AS vals FROM (${levels.reduce(opened, topLevel(from, isObject))})`;
  for (;;) {
    // Whether a field is there at all can turn on its being null or empty.
    const kind = `CASE WHEN m.vals = 'null' THEN 0 WHEN ${isEmpty('m.vals')} THEN 1 WHEN ${isContainer('m.vals')} THEN 2 ELSE 3 END`;
    const sql = `SELECT left(m.keys, ${MOST_KEY_LENGTH}) AS key, min(id) AS id
      FROM (SELECT id, explode_outer(arrays_zip(keys, vals)) AS m FROM (${select(view, IS_OBJECT)}))
      GROUP BY 1, ${kind} ORDER BY 2, 1 LIMIT ${4 * LIMITS.columns}`;
    const rows = (await session.rowsOf({ sql, reads: [view] })).filter(({ key }) => key !== null);
    const keys = [...new Set(rows.map(({ key }) => key as string))];
    if (
      keys.length >= LIMITS.columns ||
      rows.length >= 4 * LIMITS.columns - 1 ||
      keys.some((key) => key.length >= MOST_KEY_LENGTH)
    ) {
      const most = `${formatCount(LIMITS.columns)} different fields, or a very long key`;
      throw new NotForSpark(`it has ${most}`, 'Write data as values, and not as keys');
    }
    const fresh = keys.filter((key) => !known.has(key)).map((key) => fieldOf(key, known.get(parentOf(key)) ?? root));
    for (const field of fresh) known.set(field.key, field);
    const deeper = fresh.filter(({ goesDeeper }) => goesDeeper).map(({ key }) => key);
    if (deeper.length === 0)
      return { fields: [...known.values()], firstIds: [...new Set(rows.map(({ id }) => Number(id)))], select };
    levels.push(deeper);
  }
}

function parentOf(key: string): string {
  return key.slice(0, Math.max(key.lastIndexOf(SEPARATOR), 0));
}

function fieldOf(key: string, parent: JsonField): JsonField {
  const step = JSON.parse(key.slice(key.lastIndexOf(SEPARATOR) + 1)) as PathStep;
  const trees = parent.trees.flatMap((tree) => tree.find(step));
  const places = trees.flatMap((tree) => tree.columns);
  const path = places.length > 0 || parent.path === undefined ? undefined : childPath(parent.path, step);
  return { key, places, path, trees, goesDeeper: trees.some((tree) => tree.branches.size > 0) };
}

function topLevel(from: string, isObject: string): string {
  return `SELECT *, ${keysSql('object')} AS keys0, ${valuesSql('object')} AS vals0
    FROM (SELECT *, if(${isObject}, text, NULL) AS object FROM ${from})`;
}

/** Puts after each container with one of these keys what it holds. */
function opened(select: string, keys: readonly string[], level: number): string {
  const isOpened = `k IN (${keys.map(sparkString).join(', ')}) AND ${isContainer('v')}`;
  const steps = `if(startswith(v, '{'), ${keysSql('v')}, transform(${itemsSql('v')}, (item, n) -> CAST(n AS STRING)))`;
  const each = (own: string, within: string): string =>
    `flatten(zip_with(keys${level}, vals${level}, (k, v) -> if(${isOpened}, concat(array(${own}), ${within}), array(${own}))))`;
  return `SELECT *, ${each('k', `transform(${steps}, step -> concat(k, ${sparkString(SEPARATOR)}, step))`)} AS keys${level + 1},
    ${each('v', `if(startswith(v, '{'), ${valuesSql('v')}, ${itemsSql('v')})`)} AS vals${level + 1} FROM (${select})`;
}

export function isContainer(value: string): string {
  return `left(${value}, 1) IN ('{', '[')`;
}

function isEmpty(value: string): string {
  return `${value} RLIKE ${sparkString(String.raw`\A[\[{][ \t]*+[\]}]`)}`;
}
