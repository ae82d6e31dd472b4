import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileErrors } from '../support/compile';

/** What the samples take from the app around them. */
const SURROUNDINGS = `
import { Duration, Size, type Stack } from 'aws-cdk-lib';
import type { Alarm } from 'aws-cdk-lib/aws-cloudwatch';
import { Schedule } from 'aws-cdk-lib/aws-events';
import { LambdaFunction, SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import type { IRole } from 'aws-cdk-lib/aws-iam';
import type { IKey } from 'aws-cdk-lib/aws-kms';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import type { ITopic } from 'aws-cdk-lib/aws-sns';
import { SqsSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import type { IQueue } from 'aws-cdk-lib/aws-sqs';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Alerts, Dqdl, LakeCatalog, LakeTables, Lakehouse, LayerBuckets, QualityGate, QualityRuleset } from 'cdk-assay';
import { type GateVerdict, type LakeEventDetail, type LakehouseSpec, ValidationWorkflow, loadSpec } from 'cdk-assay';
declare const stack: Stack, secondStack: Stack, storageStack: Stack, spec: LakehouseSpec, load: sfn.IChainable;
declare const bucket: Bucket, encryptionKey: IKey, pagerTopic: ITopic, queue: IQueue, alarm: Alarm;
declare const supplierRole: IRole, analystRole: IRole, refresh: IFunction, bounce: IFunction;
`;

test('the samples of the pages on AWS and on the constructs compile', () => {
  const samples = ['aws.md', 'constructs.md']
    .flatMap((page) => [...readFileSync(join(__dirname, '../../docs', page), 'utf8').matchAll(/```ts\n([^]*?)```/g)])
    .map(([, code]) => `{\n${code.replace(/^import .*/gm, '')}}\n`);
  expect(samples.length).toBeGreaterThan(10);
  expect([...compileErrors(SURROUNDINGS + samples.join(''))]).toEqual([]);
});
