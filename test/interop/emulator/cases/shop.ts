import { Size, type Stack } from 'aws-cdk-lib';
import { Schedule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { type Reply, invokedFunction, jsonReply } from '../../../../lib/emulator/calls';
import { Lakehouse, QualityGate } from '../../../../lib/constructs';
import type { LakehouseSpec } from '../../../../lib/spec/types';
import { smallShop } from '../../../constructs/small-shop';
import type { ReceivedAlert } from '../inbox';
import { Emitted } from '../metrics';
import { type Call, type Interceptor } from '../proxy';
import type { User } from '../user';

/** The small stack that most cases share. They run in order, and build on each other's files. */
export interface Shop {
  user: User;
  /** Uses the second lakehouse, which loads on a schedule. */
  nightly: User;
  /** Of the alerts that arrived since the last call, those in a state, by default `open`. */
  takeAlerts: (state?: string) => Promise<ReceivedAlert[]>;
  deploy: (spec: LakehouseSpec) => Promise<void>;
}

export const SPEC: LakehouseSpec = structuredClone(smallShop);
Object.assign(SPEC.datasets.customers?.columns ?? {}, { zip: { type: 'string', mayBeAbsent: true } });

/** Past this, the second lakehouse goes to Spark. */
export const LAMBDA_LIMIT = Size.kibibytes(100);

export const orders = (...rows: string[]): string => ['id,customer_id,amount', ...rows, ''].join('\n');

/** The sum of one of the lakehouse's counts. */
export async function total({ user }: Shop, metric: string): Promise<number> {
  const values = (await Emitted.read(user.stack.cloud)).values('Assay', metric, { service: user.lakehouse.name });
  return values.reduce((sum, count) => sum + count, 0);
}

export async function halts(shop: Shop): Promise<ReceivedAlert[]> {
  return (await shop.takeAlerts()).filter(({ attributes }) => attributes.kind === 'halted');
}

/** Comes between the state machines and the functions. */
export function onInvocation(
  interfere: (name: string, invoke: () => Promise<Reply>, call: Call) => Promise<Reply>,
): Interceptor {
  return (call, forward) => {
    const name = invokedFunction(call);
    return name === undefined ? forward() : interfere(name, forward, call);
  };
}

export function functionError(errorType: string, errorMessage: string): Reply {
  return jsonReply({ errorType, errorMessage }, 200, { 'x-amz-function-error': 'Unhandled' });
}

/** Two lakehouses, and the parts that a user adds around one. */
export function defineShop(stack: Stack, spec: LakehouseSpec): void {
  const shop = new Lakehouse(stack, 'Shop', { spec });
  shop.onHalted('Halts', { tables: ['silver.orders'], target: new SqsQueue(new Queue(stack, 'Halted')) });

  const bucket = new Bucket(stack, 'Own', { versioned: true });
  const gate = new QualityGate(stack, 'Check export', {
    tables: shop.tables,
    source: { bucket, prefix: 'exports/' },
    key: sfn.JsonPath.stringAt('$.key'),
  });
  const decide = new sfn.Choice(stack, 'Good?')
    .when(gate.passed, new sfn.Pass(stack, 'Load'))
    .otherwise(new sfn.Pass(stack, 'Complain'));
  new sfn.StateMachine(stack, 'Export', { definitionBody: sfn.DefinitionBody.fromChainable(gate.next(decide)) });

  new Lakehouse(stack, 'Nightly', {
    spec: SPEC,
    environment: 'prod',
    schedule: Schedule.cron({ minute: '0', hour: '0', day: '29', month: '2' }),
    buckets: { raw: { bucket, prefix: 'incoming/' } },
    encryptionKey: new Key(stack, 'Key'),
    spark: { rawFileLimit: LAMBDA_LIMIT, tableLimit: LAMBDA_LIMIT },
    catalog: false,
    dashboard: false,
  });
}
