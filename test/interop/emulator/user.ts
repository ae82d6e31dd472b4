import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { GetObjectCommand, PutObjectCommand, paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { mapConcurrently } from '../../../lib/common/concurrency';
import type { Deployment } from './deployment';

export interface ObjectCreated {
  readonly source: string;
  readonly 'detail-type': string;
  readonly detail: { bucket: { name: string }; object: { key: string; 'version-id'?: string } };
}

export interface Execution {
  readonly status: string;
  /** The states that it entered, in order. */
  readonly states: readonly string[];
}

export interface ReceivedAlert {
  readonly topic: string;
  readonly subject: string;
  readonly message: string;
  readonly attributes: Record<string, string>;
}

const CLI = join(__dirname, '../../../dist/bin/assay.js');

/** Uploads a file, and gives the event that S3 would send. */
export async function upload(stack: Deployment, key: string, text: string): Promise<ObjectCreated> {
  const Bucket = stack.bucket('Raw');
  const { VersionId } = await stack.moto.s3.send(new PutObjectCommand({ Bucket, Key: key, Body: Buffer.from(text) }));
  const detail = { bucket: { name: Bucket }, object: { key, 'version-id': VersionId } };
  return { source: 'aws.s3', 'detail-type': 'Object Created', detail };
}

/** Runs the workflow to its end. */
export async function deliver({ moto, stateMachineArn }: Deployment, event: object): Promise<Execution> {
  const start = { stateMachineArn, name: randomUUID(), input: JSON.stringify(event) };
  const { executionArn } = await moto.call<{ executionArn: string }>('states', 'StartExecution', start);
  for (;;) {
    await sleep(250);
    const { status } = await moto.call<{ status: string }>('states', 'DescribeExecution', { executionArn });
    if (status === 'RUNNING') continue;
    type History = { events: { stateEnteredEventDetails?: { name: string } }[] };
    const { events } = await moto.call<History>('states', 'GetExecutionHistory', { executionArn });
    // moto lets a Catch take this error, and AWS does not.
    if (JSON.stringify(events).includes('States.Runtime')) throw new Error(JSON.stringify(events.slice(-3)));
    return { status, states: events.flatMap((entry) => entry.stateEnteredEventDetails?.name ?? []) };
  }
}

/** The alerts that arrived since the last call. */
export async function takeAlerts({ moto, alertQueueUrl: QueueUrl }: Deployment): Promise<ReceivedAlert[]> {
  type Received = { Messages?: { Body: string }[] };
  const request = { QueueUrl, MaxNumberOfMessages: 10, VisibilityTimeout: 3600 };
  const alerts: ReceivedAlert[] = [];
  for (;;) {
    const { Messages = [] } = await moto.call<Received>('sqs', 'ReceiveMessage', request);
    if (Messages.length === 0) return alerts;
    for (const { Body } of Messages) {
      const { TopicArn, Subject, Message, MessageAttributes } = JSON.parse(Body);
      const attributes = Object.entries<{ Value: string }>(MessageAttributes).map(([name, { Value }]) => [name, Value]);
      alerts.push({ topic: TopicArn, subject: Subject, message: Message, attributes: Object.fromEntries(attributes) });
    }
  }
}

/** Copies the buckets into one folder, as `aws s3 sync` would, which makes it a local lake. */
export async function downloadLake(stack: Deployment): Promise<string> {
  const lake = mkdtempSync(join(stack.folder, 'lake-'));
  const { s3 } = stack.moto;
  for (const Bucket of ['Bronze', 'Silver', 'Gold', 'Quarantine', 'Quality'].map((name) => stack.bucket(name))) {
    for await (const { Contents = [] } of paginateListObjectsV2({ client: s3 }, { Bucket })) {
      const keys = Contents.map(({ Key = '' }) => Key).filter((key) => !key.startsWith('control/'));
      await mapConcurrently(keys, async (Key) => {
        const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key }));
        mkdirSync(dirname(join(lake, Key)), { recursive: true });
        writeFileSync(join(lake, Key), (await Body?.transformToByteArray()) ?? '');
      });
    }
  }
  return lake;
}

/** What the built CLI prints with `--json`. */
export async function assay<Output>(...args: string[]): Promise<Output> {
  const { stdout } = await promisify(execFile)(process.execPath, [CLI, ...args, '--json'], { maxBuffer: 2 ** 28 });
  return JSON.parse(stdout) as Output;
}

/** The values that the functions logged for a metric, in CloudWatch's embedded format, under exactly these dimensions. */
export function emitted(stack: Deployment, namespace: string, name: string, dimensions: object): number[] {
  type Directive = { Namespace: string; Dimensions: string[][]; Metrics: { Name: string }[] };
  const wanted = Object.keys(dimensions).sort().join();
  return stack.lambda.logs
    .filter((line) => line.startsWith('{"_aws"'))
    .map((line) => JSON.parse(line))
    .filter((entry) => Object.entries(dimensions).every(([dimension, value]) => entry[dimension] === value))
    .filter((entry) =>
      entry._aws.CloudWatchMetrics.some(
        ({ Namespace, Dimensions, Metrics }: Directive) =>
          Namespace === namespace &&
          Dimensions.some((names) => [...names].sort().join() === wanted) &&
          Metrics.some((metric) => metric.Name === name),
      ),
    )
    .map((entry) => entry[name]);
}
