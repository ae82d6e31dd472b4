import { listed } from '../../common/words';
import { type Partition, QueryError } from '../../engines/engine';
import type { AddFile } from '../../lake/delta/actions';
import { changedPartitions } from '../../lake/delta/changes';
import type { Snapshot } from '../../lake/delta/snapshot';
import { countsOf, partitionOf } from '../../lake/delta/statistics';
import { INPUT_PARTITIONS, slicesSelect } from '../../plan/carried-rows';
import { type Driver, buildPlanOf } from '../../plan/gold-slices';
import type { GoldTable } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import { identifier, stringLiteral } from '../../sql/quote';
import type { PipelineContext } from '../context';
import { changedMetadata } from '../create-tables';
import type { Input } from '../inputs';
import { Journal } from '../journal';
import { DEFINITION_MARK, contentMark, inputMark } from '../marks';
import { deltaOf, publishedTable } from '../tables';

/** What a build by partition recomputes. */
export interface Scope {
  readonly driver: Driver;
  /** The slices, as `idIn` gives them for the driver's columns. */
  readonly slices: ReadonlySet<string>;
  /** The driver's files that lead to them. */
  readonly inputFiles: readonly AddFile[];
  /** The gold table's files within those slices, and its others. */
  readonly outdated: readonly AddFile[];
  readonly spared: readonly AddFile[];
}

/** The same for partitions that agree in these columns. */
export function idIn(columns: readonly string[], partition: Readonly<Record<string, unknown>>): string {
  return JSON.stringify(columns.map((name) => partition[name] ?? null));
}

export function sliceOf({ columns }: Driver, partition: Readonly<Record<string, unknown>>): string {
  return idIn(
    columns.map(({ name }) => name),
    partition,
  );
}

/** What to recompute to bring `base` up to these inputs, or as a clause why that is everything. */
export async function scopeOf(
  context: PipelineContext,
  table: GoldTable,
  base: Snapshot,
  inputs: readonly Input[],
  definition: number | undefined,
): Promise<Scope | string> {
  const { sources, drivers, obstacle } = buildPlanOf(table, context.model);
  if (obstacle !== undefined) return obstacle;
  const incomplete = await incompletePartitions(context, table, base, definition);
  if (typeof incomplete === 'string') return incomplete;

  const changes = new Map<Input, Partition[]>();
  for (const input of inputs.filter((each) => sources.includes(each.table))) {
    const delta = deltaOf(context.store, publishedTable(input.table));
    const changed = await changedPartitions(
      delta,
      base.marks.get(inputMark(input.table)) ?? -1,
      input.snapshot.version,
    );
    if (!changed) return `${qualifiedName(input.table)} has other columns, or its log no longer tells what changed`;
    if (changed.length > 0) changes.set(input, changed);
  }
  const moved = [...changes.keys()].map((input) => input.table);
  const driver = drivers.find(({ input }) => moved.every((other) => other === input));
  const input = inputs.find((each) => each.table === driver?.input);
  if (!driver || !input) return `${listed(moved.map(qualifiedName))} changed`;
  const { files, metadata } = input.snapshot;
  if (metadata?.partitionColumns.join() !== driver.input.partitionBy.join())
    return `${qualifiedName(driver.input)} does not have its partitions yet`;

  const touched = (changes.get(input) ?? []).flatMap(readings);
  const sliceFrom = await slicesFrom(context, table, driver, [...touched, ...files.map(partitionOf)]);
  if (!sliceFrom) return `its SQL fails on a partition value of ${qualifiedName(driver.input)}`;
  const slices = new Set([...touched.map(sliceFrom), ...incomplete.map((partition) => sliceOf(driver, partition))]);
  const isOutdated = (file: AddFile): boolean => slices.has(sliceOf(driver, partitionOf(file)));
  return {
    driver,
    slices,
    inputFiles: files.filter((file) => slices.has(sliceFrom(partitionOf(file)))),
    outdated: base.files.filter(isOutdated),
    spared: base.files.filter((file) => !isOutdated(file)),
  };
}

/** The partitions of the last build that lack a row or a value of its result, or why none can be relied on. */
async function incompletePartitions(
  { store }: PipelineContext,
  table: GoldTable,
  base: Snapshot,
  definition: number | undefined,
): Promise<readonly Partition[] | string> {
  const stored = publishedTable(table);
  const builtAt = base.marks.get(contentMark(table, '') ?? '');
  const buildId = base.batchAt(builtAt);
  if (builtAt === undefined || buildId === undefined) return 'this is its first build';
  if (base.marks.get(DEFINITION_MARK) !== definition || changedMetadata(stored, base)) return 'its definition changed';
  const since = await changedPartitions(deltaOf(store, stored), builtAt, base.version);
  const { decision } = await new Journal(store, table, buildId).standing();
  const isAsBuilt = since?.length === 0 && base.files.every((file) => countsOf(file).numRecords !== undefined);
  return (isAsBuilt ? decision?.incompletePartitions : undefined) ?? 'it may have been changed since its last build';
}

/** An empty text in the log can stand for itself or for NULL. */
function readings(partition: Partition): Partition[] {
  return [
    partition,
    Object.fromEntries(Object.entries(partition).map(([name, value]) => [name, value === '' ? null : value])),
  ];
}

/** Works out the slice that each of these partitions of the input leads to. A filter may have spared the query an error. */
async function slicesFrom(
  { engine }: PipelineContext,
  table: GoldTable,
  driver: Driver,
  partitions: readonly Partition[],
): Promise<((partition: Partition) => string) | undefined> {
  const { partitionBy } = driver.input;
  const ids = [...new Set(partitions.map((partition) => idIn(partitionBy, partition)))];
  const texts = partitionBy.map((name, n) => `__texts[${n + 1}] AS ${identifier(name)}`);
  try {
    const rows = await engine.withSession(async (session) => {
      await session.table(
        INPUT_PARTITIONS,
        `SELECT __position, ${texts.join(', ')} FROM (SELECT unnest(range(${ids.length})) AS __position,
          unnest(from_json(${stringLiteral(`[${ids.join()}]`)}, '[["VARCHAR"]]')) AS __texts)`,
      );
      return session.query(slicesSelect(table, driver));
    });
    const slices = new Map(rows.map((row, position) => [ids[position], sliceOf(driver, row)]));
    return (partition) => slices.get(idIn(partitionBy, partition)) ?? '';
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}
