/** What the samples of constructs take from the app around them. */
export const SURROUNDINGS = `
import { Duration, Size, type Stack } from 'aws-cdk-lib';
import * as chatbot from 'aws-cdk-lib/aws-chatbot';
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
import { Alerts, ChatAlerts, Dqdl, LakeCatalog, LakeTables, Lakehouse, LayerBuckets } from 'cdk-assay';
import { QualityDashboard, QualityGate, QualityRuleset, ValidationWorkflow } from 'cdk-assay';
import type { GateVerdict, LakeEventDetail, LakehouseSpec } from 'cdk-assay';
declare const stack: Stack, secondStack: Stack, storageStack: Stack, spec: LakehouseSpec, lakehouse: Lakehouse;
declare const bucket: Bucket, encryptionKey: IKey, pagerTopic: ITopic, managers: ITopic, queue: IQueue;
declare const supplierRole: IRole, analystRole: IRole, refresh: IFunction, bounce: IFunction;
declare const load: sfn.IChainable, stateMachine: sfn.StateMachine, alarm: Alarm, alarms: Alarm[];
declare const channel: chatbot.SlackChannelConfigurationProps;
`;
