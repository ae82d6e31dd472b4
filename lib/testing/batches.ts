/** Checks what a test gives, before any of it is loaded. */
import { inspect, types } from 'node:util';
import { type FoundFile, findFiles } from '../pipeline/find-files';
import { UsageError } from '../common/errors';
import { isoInstant } from '../common/time';
import { listed, quoted, suggestion } from '../common/words';
import { datasetFor } from '../pipeline/route';
import { namedDataset } from '../spec/find-table';
import { inUtc } from '../spec/literals';
import type { Dataset, Model, Rule } from '../spec/model';
import { rowsAsJson } from './rows-file';
import type { LoadOptions, TestBatch } from './types';

export interface PlannedBatch {
  /** What the test calls it. */
  readonly place: string;
  readonly dataset: Dataset;
  /** A file, or rows as JSON. */
  readonly content: FoundFile | string;
  readonly fileName?: string;
  readonly now: string;
}

export interface Plan {
  readonly given: readonly PlannedBatch[];
  readonly earlier: readonly PlannedBatch[];
  readonly tested: PlannedBatch;
}

const BATCH_KEYS = ['dataset', 'rows', 'file', 'fileName', 'now'] satisfies (keyof TestBatch)[];
const OPTION_KEYS = [...BATCH_KEYS, 'given', 'earlier', 'environment'] satisfies (keyof LoadOptions)[];

/** @param alone the dataset that was given without its spec */
export function planOf(options: LoadOptions, model: Model, alone: string | undefined): Plan {
  checkKeys(options, OPTION_KEYS, 'The options');
  const own = { ...options, dataset: options.dataset ?? alone, now: options.now ?? new Date() };
  const tested = planBatch(own, model, '');
  if (options.earlier !== undefined && !Array.isArray(options.earlier))
    throw new UsageError('"earlier" must be an array of batches, such as [{ rows: [...] }].');
  if (Array.isArray(options.given))
    throw new UsageError('"given" must have rows by dataset, such as { customers: [{ id: 7 }] }.');
  const earlier = (options.earlier ?? []).map((batch: TestBatch, index) => {
    checkKeys(batch, BATCH_KEYS, `earlier[${index}]`);
    const dataset = batch.dataset ?? alone;
    return planBatch({ ...batch, dataset, now: batch.now ?? tested.now }, model, `earlier[${index}].`, tested.dataset);
  });
  const [start = tested.now] = [...earlier, tested].map(({ now }) => now).sort();
  const given = Object.entries(options.given ?? {}).map(([name, rows]) => {
    const [dataset, place] = [namedDataset(model, name), `given.${name}`];
    const known = listed(dataset.columns.map((column) => column.name));
    const advice = `On its own, ${alone ?? ''} knows only ${known} of it. Give no more, or give the whole spec.`;
    const content = rowsAsJson(rows, dataset, place, alone === undefined || alone === name ? undefined : advice);
    return { place, dataset: unjudged(dataset), content, now: start };
  });
  const inOrder = model.datasets.flatMap(({ name }) => given.filter(({ dataset }) => dataset.name === name));
  return { given: inOrder, earlier, tested };
}

function planBatch(batch: TestBatch, model: Model, prefix: string, usual?: Dataset): PlannedBatch {
  const { rows, file, fileName } = batch;
  const place = prefix.slice(0, -1) || 'The batch';
  if ((rows === undefined) === (file === undefined)) throw new UsageError(`${place} needs either "rows" or "file".`);
  for (const [key, value] of Object.entries<unknown>({ file, fileName })) {
    if (value !== undefined && typeof value !== 'string')
      throw new UsageError(`${prefix}${key} must be text. For a URL, give fileURLToPath(url).`);
  }
  const name = typeof batch.dataset === 'object' ? batch.dataset.name : batch.dataset;
  const routed = (): Dataset | undefined =>
    file === undefined && usual ? usual : (datasetFor(model, fileName ?? '') ?? routeOf(file, model) ?? usual);
  const dataset = name === undefined ? routed() : namedDataset(model, name);
  if (!dataset) {
    const names = model.datasets.map((one) => one.name);
    throw new UsageError(`${place} needs "dataset": ${listed(names, 'or')}.`);
  }
  const content = file === undefined ? rowsAsJson(rows, dataset, `${prefix}rows`) : oneFile(file, model, dataset);
  return { place, dataset, content, fileName, now: instantOf(batch.now, `${prefix}now`) };
}

function routeOf(path: string | undefined, model: Model): Dataset | undefined {
  const parts = path?.split(/[\\/]/) ?? [];
  const endings = parts.map((_part, count) => parts.slice(-1 - count).join('/'));
  return endings.reduce<Dataset | undefined>((found, name) => found ?? datasetFor(model, name), undefined);
}

function oneFile(path: string, model: Model, { name }: Dataset): FoundFile {
  const [file] = findFiles([path], { model, dataset: name, excluded: [] }).files;
  if (file?.path === path) return file;
  throw new UsageError(`${quoted(path, 200)} is a folder. Give one file, and any before it as "earlier".`);
}

function instantOf(now: unknown, place: string): string {
  if (types.isDate(now) && !Number.isNaN(now.getTime())) return now.toISOString();
  const instant = typeof now === 'string' ? inUtc(now, 'UTC') : undefined;
  if (instant !== undefined) return isoInstant(instant);
  throw new UsageError(`${place} is ${inspect(now)}. Give a Date or an ISO time, such as 2026-01-31T08:00:00Z.`);
}

function checkKeys(options: unknown, known: readonly string[], place: string): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new UsageError(`${place} must be an object, such as { rows: [...] } or { file: 'orders.csv' }.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined)
    throw new UsageError(`${place} cannot have ${quoted(unknown)}. ${suggestion(unknown, known)}`);
}

/** Takes every row that can be stored at all, so that a parent needs only the columns that the test is about. */
function unjudged(dataset: Dataset): Dataset {
  const isNeeded = (rule: Rule): boolean =>
    rule.level === 'row' &&
    rule.implicit &&
    rule.checks.every((check) => check.kind !== 'required' || dataset.key.includes(check.column.name));
  return {
    ...dataset,
    filter: undefined,
    source: { ...dataset.source, allowEmpty: true },
    rules: dataset.rules.map((rule) => (isNeeded(rule) ? rule : { ...rule, disabledBecause: 'The rows are given.' })),
  };
}
