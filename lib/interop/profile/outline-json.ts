/** Any record may bring a new field, so all are read. Nested objects become columns, and lists stay JSON text. */
import { quoted } from '../../common/words';
import { bytesAt } from '../../intake/format';
import { type JsonNode, parseJson } from '../../intake/json/parse';
import { readJson } from '../../intake/json/read-json';
import type { TextFile } from '../../intake/text-file';
import type { Dataset } from '../../spec/model';
import type { Outline, OutlinedColumn } from './outline';

const HEAD_BYTES = 1024 * 1024;
/** An object with more keys than this is a map, whose keys are data. */
const MOST_KEYS = 100;

interface Seen {
  readonly fields: Map<string, Seen>;
  /** It was something other than an object with few keys. */
  isWhole: boolean;
}

export async function outlineJson(text: TextFile, format: 'json' | 'jsonl', dataset: Dataset): Promise<Outline> {
  const isOpen = format === 'json' && dataset.source.recordsPath === undefined;
  const recordsPath = isOpen ? pathOfRecords((await bytesAt(text.path, text.start, HEAD_BYTES)).toString()) : undefined;
  const source = recordsPath === undefined ? {} : { recordsPath };
  const root: Seen = { fields: new Map(), isWhole: false };
  const { records, columns } = await readJson(
    text,
    format,
    { ...dataset, source: { ...dataset.source, ...source } },
    {
      record: (_, extra) => {
        // `JSON.parse` would refuse the NaN that Python writes.
        const parsed = extra === null ? undefined : parseJson(extra);
        if (parsed && 'node' in parsed) note(root, parsed.node);
      },
      malformed: () => undefined,
    },
  );
  const leaves = (seen: Seen | undefined, steps: readonly string[]): OutlinedColumn[] =>
    !seen || seen.isWhole || seen.fields.size === 0
      ? [{ header: fieldPath(steps) }]
      : [...seen.fields].flatMap(([key, inner]) => leaves(inner, [...steps, key]));
  const isObject = /^\s*\{/.test((await bytesAt(text.path, text.start, 1024)).toString());
  return {
    columns: columns.undeclared
      .filter((key) => key.trim() !== '')
      .flatMap((key) => leaves(root.fields.get(key), [key])),
    source,
    notes: recordsPath === undefined ? [] : [`The records are those of the list at ${quoted(recordsPath)}.`],
    isDocument: isOpen && isObject && recordsPath === undefined && records === 1,
  };
}

/** Adds the fields of an object to what was seen. False if the value is no object. */
function note(parent: Seen, node: JsonNode): boolean {
  if (node === null || typeof node === 'string' || node.kind !== 'object') return false;
  for (const [at, key] of node.keys.entries()) {
    const value = node.values[at] ?? null;
    let seen = parent.fields.get(key);
    if (!seen) parent.fields.set(key, (seen = { fields: new Map(), isWhole: false }));
    if (value === null || seen.isWhole) continue;
    seen.isWhole = !note(seen, value) || seen.fields.size > MOST_KEYS || seen.fields.has('');
  }
  return true;
}

/** The path as `from` and `recordsPath` write it. A lone key is found by its name, whatever it holds. */
export function fieldPath(steps: readonly string[]): string {
  if (steps.length === 1) return steps[0] ?? '';
  const spelt = steps.map((step) =>
    /^[^.[\]$]+$/.test(step) ? `.${step}` : step.includes('"') ? `['${step}']` : `["${step}"]`,
  );
  return spelt.join('').replace(/^\./, '');
}

/** In the start of a document that is one object, the path of the longest list of objects that is in no other list. */
function pathOfRecords(head: string): string | undefined {
  if (!/^\s*\{/.test(head)) return undefined;
  const open: { isList: boolean; key: string; objects: number }[] = [];
  const lists: { steps: string[]; list: { objects: number } }[] = [];
  let [lastText, isClosed] = ['""', false];
  for (const [token] of head.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}]/g)) {
    const parent = open.at(-1);
    if (isClosed) return undefined;
    if (token.startsWith('"')) lastText = token;
    else if (token === '}' || token === ']') isClosed = open.pop() !== undefined && open.length === 0;
    else {
      const opened = { isList: token === '[', key: lastText, objects: 0 };
      if (parent && !opened.isList) parent.objects++;
      if (opened.isList && !open.some(({ isList }) => isList))
        lists.push({ steps: [...open.slice(1), opened].map(({ key }) => key.slice(1, -1)), list: opened });
      open.push(opened);
    }
  }
  const [longest] = lists.filter(({ list }) => list.objects > 0).sort((a, b) => b.list.objects - a.list.objects);
  return longest && fieldPath(['$', ...longest.steps]).replace(/^\["\$"\]\.?/, '');
}
