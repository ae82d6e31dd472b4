import { Document, type Node, Pair, Scalar, YAMLMap, YAMLSeq } from 'yaml';
import type { LakehouseSpec } from '../../spec/types';
import { LINE_WIDTH, type Notes, UNSEEN, commentLines, escapeUnseen, isMap } from './notes';

/** The depth of a table's own keys, such as `columns`. Maps above it always have a line for each key. */
const TABLE_KEY_DEPTH = 3;

export function yamlText(spec: LakehouseSpec, notes: Notes): string {
  const head = commentLines(notes.at([]), LINE_WIDTH - 2).map((line) => `# ${line}`.trimEnd());
  return [...head, ...(head.length > 0 ? [''] : []), printed(nodeOf(spec, [], notes))].join('\n');
}

function printed(node: Node): string {
  // Other tools read YAML 1.1, where a bare `no` or `2026-01-31` is no text.
  const document = new Document(null, { compat: 'yaml-1.1' });
  document.contents = node;
  return escapeUnseen(document.toString({ lineWidth: 0, singleQuote: true, doubleQuotedAsJSON: true }));
}

function nodeOf(value: unknown, path: readonly string[], notes: Notes): Node {
  if (typeof value !== 'object' || value === null) return scalarOf(value);
  if (isCompact(value, path, notes)) {
    const flow = flowOf(value);
    const lead = 2 * path.length + (path.at(-1) ?? '').length;
    if (lead + printed(flow).trimEnd().length <= LINE_WIDTH && !hasLines(value)) return flow;
  }
  if (!isMap(value)) {
    const items = (value as unknown[]).map((item) => nodeOf(item, [...path, ''], notes));
    return Object.assign(new YAMLSeq(), { items });
  }
  const items = Object.entries(value).map(([name, item], position) => {
    const key = scalarOf(name, true);
    const comment = commentLines(notes.at([...path, name]), LINE_WIDTH - 2 * path.length - 2);
    if (comment.length > 0) key.commentBefore = comment.map((line) => ` ${line}`).join('\n');
    const isTable = path.length === 1 && isTableList(path);
    key.spaceBefore = position > 0 && (isTable || (path.length === 0 && isTableList([name])));
    return new Pair(key, nodeOf(item, [...path, name], notes));
  });
  return Object.assign(new YAMLMap(), { items });
}

function isTableList([key]: readonly string[]): boolean {
  return key === 'datasets' || key === 'gold';
}

function isCompact(value: object, path: readonly string[], notes: Notes): boolean {
  if (notes.areInside(path)) return false;
  if (Array.isArray(value)) return true;
  if (!isTableList(path)) return path.length > 0;
  return path.length > TABLE_KEY_DEPTH || (path.length === TABLE_KEY_DEPTH && !/^(columns|rules)$/.test(path[2] ?? ''));
}

function hasLines(value: unknown): boolean {
  if (typeof value === 'object' && value !== null) return Object.values(value).some(hasLines);
  return typeof value === 'string' && value.includes('\n');
}

/** A list on one line, as `[a, b]`. */
class FlowList extends YAMLSeq {
  override flow = true;

  override toString(...parameters: Parameters<YAMLSeq['toString']>): string {
    return super.toString(...parameters).replace(/^\[ (.*) \]$/s, '[$1]');
  }
}

function flowOf(value: unknown): Node {
  if (Array.isArray(value)) return Object.assign(new FlowList(), { items: value.map(flowOf) });
  if (!isMap(value)) return scalarOf(value);
  const items = Object.entries(value).map(([name, item]) => new Pair(scalarOf(name, true), flowOf(item)));
  return Object.assign(new YAMLMap(), { items, flow: true });
}

function scalarOf(value: unknown, isKey = false): Scalar {
  const scalar = new Scalar(value);
  if (typeof value !== 'string') return scalar;
  const isBlock = !isKey && /^\S.*\n/.test(value) && !/[^\S\n](\n|$)|\n\n$/.test(value);
  if (UNSEEN.test(value) || (value.includes('\n') && !isBlock) || value === '<<') scalar.type = Scalar.QUOTE_DOUBLE;
  else if (isBlock) scalar.type = Scalar.BLOCK_LITERAL;
  return scalar;
}
