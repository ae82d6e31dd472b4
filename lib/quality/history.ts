import { duckdbType } from '../plan/duckdb-types';
import type { ColumnProfile } from '../plan/profile';
import type { Trace } from '../plan/trace';
import type { RuleResult } from '../rules/result';
import type { Field, StoredType } from '../spec/column-type';
import { dayIn } from '../spec/literals';
import type { Table } from '../spec/model';
import { identifier, stringLiteral } from '../sql/quote';
import type { Judgement, Revisit } from './judgement';
import { type ResultFacts, duplicateRows, factsOf } from './result-facts';

/** What the quality tables keep of a batch or a gold build. */
export interface HistoryEntry extends Trace, Judgement {
  /** The dataset or the gold table. */
  readonly table: string;
  readonly layer: 'silver' | 'gold';
  /** The table as the spec has it, which says what its rules count towards. */
  readonly definition?: Table;
  readonly revisit?: Revisit;
  readonly environment?: string;
  readonly sha256?: string;
  readonly size?: number;
  readonly objectVersion?: string;
  readonly judgedAt: string;
  readonly finishedAt?: string;
  /** The version of the table that it made, if it was published. */
  readonly version?: number;
}

type Value = string | number | undefined;

interface HistoryField<Source> extends Field {
  readonly value: (source: Source) => Value;
}

function field<Source>(
  name: string,
  type: StoredType,
  description: string,
  value: (source: Source) => Value,
): HistoryField<Source> {
  return { name, type, description, value };
}

const KIND = 'file for a delivery and build for gold; or replay, retry, rebuild, restore or audit for a second look.';

function kindOf({ layer, revisit }: HistoryEntry): string {
  return layer === 'gold' ? 'build' : (revisit?.kind ?? 'file');
}

const JUDGED_ON = "The day of judged_at in the spec's time zone.";

function judgedOn({ judgedAt, definition }: HistoryEntry): string {
  return dayIn(Date.parse(judgedAt), definition?.timeZone ?? 'UTC');
}

/** Only a delivery is timed. A local file can arrive a moment after the clock's time, to keep the order of files. */
export function processingSeconds({
  revisit,
  arrivedAt,
  finishedAt,
}: Pick<HistoryEntry, 'revisit' | 'arrivedAt' | 'finishedAt'>): number | undefined {
  if (revisit || finishedAt === undefined) return undefined;
  return Math.max(0, Date.parse(finishedAt) - Date.parse(arrivedAt)) / 1000;
}

export const BATCH_FIELDS: readonly HistoryField<HistoryEntry>[] = [
  field('batch_id', 'string', 'Equals _batch_id in the rows of the batch.', (batch) => batch.batchId),
  field('run_id', 'string', 'The run or workflow execution that received the file.', (batch) => batch.runId),
  field('dataset', 'string', 'The dataset that the file was sent to.', (batch) => batch.table),
  field('file', 'string', 'The name of the file.', (batch) => batch.file),
  field('kind', 'string', KIND, kindOf),
  field('origin_id', 'string', 'For a replay or retry, the batch that brought the rows.', ({ revisit }) => revisit?.of),
  field('status', 'string', 'published, halted, rejected or duplicate.', (batch) => batch.status),
  field('message', 'string', 'Why, unless the batch was published.', (batch) => batch.message),
  field(
    'rows_read',
    'bigint',
    'The records in the file: the sum of the five counts after it.',
    ({ rows }) => rows.read,
  ),
  field('rows_published', 'bigint', 'The rows that reached silver.', ({ rows }) => rows.published),
  field('rows_quarantined', 'bigint', 'The rows that went to quarantine.', ({ rows }) => rows.quarantined),
  field('rows_dropped', 'bigint', 'The rows that the filter or a rule left in bronze.', ({ rows }) => rows.dropped),
  field('rows_superseded', 'bigint', 'The rows that lost to a later row or file.', ({ rows }) => rows.superseded),
  field('rows_held', 'bigint', 'The rest of a halted batch.', ({ rows }) => rows.held),
  field(
    'duplicate_rows',
    'bigint',
    'The superseded rows that lost to a later row with their key. NULL where no rows were merged.',
    (batch) => duplicateRows(batch, batch.definition),
  ),
  field('sha256', 'string', "The hash of the file's bytes.", (batch) => batch.sha256),
  field('size_bytes', 'bigint', 'The size of the file.', (batch) => batch.size),
  field('object_version', 'string', 'The bucket, key and version of a file from S3.', (batch) => batch.objectVersion),
  field('environment', 'string', 'The environment whose rules applied.', (batch) => batch.environment),
  field('silver_version', 'bigint', 'The version of the silver table that the batch made.', (batch) => batch.version),
  field('arrived_at', 'timestamp', 'When the file arrived.', (batch) => batch.arrivedAt),
  field('ingested_at', 'timestamp', 'When the file was read.', (batch) => batch.ingestedAt),
  field('judged_at', 'timestamp', 'When the batch was judged.', (batch) => batch.judgedAt),
  field('judged_on', 'date', JUDGED_ON, judgedOn),
  field('finished_at', 'timestamp', 'When the batch was recorded.', (batch) => batch.finishedAt),
  field('processing_seconds', 'double', 'From arrival to finish. NULL for a replay or retry.', processingSeconds),
  field('sla_seconds', 'double', 'How long the dataset allowed for that.', ({ definition }) =>
    definition?.layer === 'silver' ? definition.sla.milliseconds / 1000 : undefined,
  ),
];

export const RESULT_FIELDS: readonly HistoryField<{ entry: HistoryEntry; rule: RuleResult; facts: ResultFacts }>[] = [
  field('batch_id', 'string', 'The batch, or the build of a gold table.', ({ entry }) => entry.batchId),
  field('run_id', 'string', 'The run or workflow execution.', ({ entry }) => entry.runId),
  field('dataset', 'string', 'The dataset or the gold table.', ({ entry }) => entry.table),
  field('file', 'string', 'The name of the file. NULL for gold.', ({ entry }) =>
    entry.layer === 'gold' ? undefined : entry.file,
  ),
  field('kind', 'string', KIND, ({ entry }) => kindOf(entry)),
  field(
    'origin_id',
    'string',
    'For a replay or retry, the batch that brought the rows.',
    ({ entry }) => entry.revisit?.of,
  ),
  field('status', 'string', 'How the batch or the build ended.', ({ entry }) => entry.status),
  field('layer', 'string', 'raw, bronze, silver or gold.', ({ rule }) => rule.layer),
  field('rule', 'string', 'The name of the rule or file check.', ({ rule }) => rule.name),
  field('level', 'string', 'What it judges: a file, each row, or the rows as a table.', ({ facts }) => facts.level),
  field(
    'counts_towards',
    'string',
    'The measure whose score it counts in, if any.',
    ({ facts }) => facts.countsTowards,
  ),
  field('column_names', 'array<string>', 'The columns that it looks at.', ({ facts }) => JSON.stringify(facts.columns)),
  field('action', 'string', 'What a failure of the rule does.', ({ rule }) => rule.action),
  field('severity', 'string', 'That of its alert: critical, high or medium.', ({ facts }) => facts.severity),
  field('outcome', 'string', 'pass, fail, skipped or error.', ({ rule }) => rule.outcome),
  field(
    'failed_rows',
    'bigint',
    'The rows that failed, or the groups or values that a table rule counts.',
    ({ rule }) => rule.failedRows,
  ),
  field('checked_rows', 'bigint', 'How many of those the rule applied to.', ({ rule }) => rule.checkedRows),
  field(
    'measure',
    'double',
    'What the rule measured: for a row rule, the share that failed. An age is in hours.',
    ({ rule }) => rule.measure,
  ),
  field('metrics', 'string', 'Further numbers, as JSON.', ({ rule }) => rule.metrics && JSON.stringify(rule.metrics)),
  field('message', 'string', 'What was found.', ({ rule }) => rule.message),
  field(
    'samples',
    'string',
    'The first failing rows, as JSON.',
    ({ rule }) => rule.samples && JSON.stringify(rule.samples),
  ),
  field('fingerprint', 'string', 'Changes whenever the meaning of the rule does.', ({ rule }) => rule.fingerprint),
  field('series', 'string', 'Changes whenever what a table rule measures does.', ({ rule }) => rule.series),
  field('judged_at', 'timestamp', 'When the rule was evaluated.', ({ entry }) => entry.judgedAt),
  field('judged_on', 'date', JUDGED_ON, ({ entry }) => judgedOn(entry)),
];

export const PROFILE_FIELDS: readonly HistoryField<{ entry: HistoryEntry; profile: ColumnProfile }>[] = [
  field('batch_id', 'string', 'The batch, or the build of a gold table.', ({ entry }) => entry.batchId),
  field('dataset', 'string', 'The dataset or the gold table.', ({ entry }) => entry.table),
  field('layer', 'string', 'silver or gold.', ({ entry }) => entry.layer),
  field('column_name', 'string', 'The column.', ({ profile }) => profile.column),
  field('value_count', 'bigint', 'Its values among the rows that the filter kept.', ({ profile }) => profile.values),
  field(
    'null_count',
    'bigint',
    'Its NULLs, values that did not fit the type included.',
    ({ profile }) => profile.nulls,
  ),
  field('minimum', 'string', 'The smallest value.', ({ profile }) => profile.minimum),
  field('maximum', 'string', 'The largest value.', ({ profile }) => profile.maximum),
  field('mean', 'double', 'The mean of a number column.', ({ profile }) => profile.mean),
  field('deviation', 'double', 'Its standard deviation, as of a population.', ({ profile }) => profile.deviation),
  field('judged_at', 'timestamp', 'When the batch was judged.', ({ entry }) => entry.judgedAt),
];

export function profileRowsSelect(entry: HistoryEntry): string {
  return valuesSelect(
    PROFILE_FIELDS,
    (entry.profile ?? []).map((profile) => ({ entry, profile })),
  );
}

export function batchRowSelect(entry: HistoryEntry): string {
  return valuesSelect(BATCH_FIELDS, [entry]);
}

export function resultRowsSelect(entry: HistoryEntry): string {
  return valuesSelect(
    RESULT_FIELDS,
    entry.rules.map((rule) => ({ entry, rule, facts: factsOf(rule, entry.definition) })),
  );
}

/** The rows travel as one JSON text, which DuckDB takes in much faster than a long VALUES list. */
function valuesSelect<Source>(fields: readonly HistoryField<Source>[], sources: readonly Source[]): string {
  // Half of a surrogate pair, left by a cut, is not text that DuckDB accepts.
  const asText = (value: Value): string | null => (value === undefined ? null : Buffer.from(String(value)).toString());
  const rows = JSON.stringify(sources.map((source) => fields.map(({ value }) => asText(value(source)))));
  const columns = fields.map(
    ({ name, type }, n) => `CAST(cells[${n + 1}] AS ${duckdbType(type)}) AS ${identifier(name)}`,
  );
  return `SELECT ${columns.join(', ')} FROM (SELECT unnest(from_json(${stringLiteral(rows)}, '[["VARCHAR"]]')) AS cells)`;
}
