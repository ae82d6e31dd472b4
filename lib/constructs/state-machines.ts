// What Assay's state machines have in common.
import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import type { Construct } from 'constructs';
import type { Alerts } from './alerts';
import { NOT_VISIBLE_ERROR, PERMANENT_ERROR } from './handler-contract';

/** In order: an error meets the first retrier that names it. */
const RETRIES: readonly sfn.RetryProps[] = [
  // A burst of uploads queues here, behind a concurrency quota that is 10 in a new account.
  { errors: ['Lambda.TooManyRequestsException'], maxAttempts: 200, maxDelay: Duration.minutes(3) },
  { errors: [NOT_VISIBLE_ERROR], maxAttempts: 100, maxDelay: Duration.minutes(1) },
  // Out of time or memory: a second try is costly and seldom helps, and a third does not.
  { errors: ['Sandbox.Timedout', 'Runtime.OutOfMemory'], maxAttempts: 1 },
  { errors: [sfn.Errors.ALL], maxAttempts: 5 },
].map((retry) => ({ interval: Duration.seconds(2), backoffRate: 2, jitterStrategy: sfn.JitterType.FULL, ...retry }));

export interface StepOptions {
  /** Added to the `StepRequest`. */
  readonly request?: object;
  /** The function's answer does not become the next state. */
  readonly discard?: boolean;
  /** Errors that go straight to a Catch. */
  readonly unretried?: readonly string[];
}

export function withRetries<Task extends sfn.TaskStateBase | sfn.CustomState>(
  task: Task,
  unretried: readonly string[] = [],
): Task {
  task.addRetry({ errors: [PERMANENT_ERROR, ...unretried], maxAttempts: 0 });
  for (const retry of RETRIES) if (!retry.errors?.every((error) => unretried.includes(error))) task.addRetry(retry);
  return task;
}

/** The `StepRequest` of a state. */
export function stepRequest(request?: object): Record<string, unknown> {
  const execution = { id: sfn.JsonPath.executionId, name: sfn.JsonPath.executionName };
  return { state: sfn.JsonPath.entirePayload, execution, ...request };
}

/** A state that sends a `StepRequest` to a function, and retries with backoff. */
export function stepTask(
  scope: Construct,
  name: string,
  handler: lambda.IFunction,
  { request, discard, unretried }: StepOptions = {},
): LambdaInvoke {
  const task = new LambdaInvoke(scope, name, {
    lambdaFunction: handler,
    payload: sfn.TaskInput.fromObject(stepRequest(request)),
    ...(discard ? { resultPath: sfn.JsonPath.DISCARD } : { outputPath: '$.Payload' }),
    retryOnServiceExceptions: false,
  });
  return withRetries(task, unretried);
}

export interface WatchedMachineProps {
  /** Unique in the account and Region. */
  readonly logName: string;
  readonly comment: string;
  readonly definition: sfn.IChainable;
  readonly logRetention: logs.RetentionDays;
  readonly alerts: Alerts;
  /** The description of an alarm, given `failed` or `timed out`. */
  readonly describeAlarm: (what: string) => string;
}

/** The default child of `scope`, with logs and alarms. Nothing inside it can catch its own timeout. */
export function watchedMachine(scope: Construct, props: WatchedMachineProps): sfn.StateMachine {
  const { alerts, describeAlarm } = props;
  const machine = new sfn.StateMachine(scope, 'Default', {
    comment: props.comment,
    definitionBody: sfn.DefinitionBody.fromChainable(props.definition),
    timeout: Duration.hours(24),
    logs: {
      level: sfn.LogLevel.ALL,
      destination: new logs.LogGroup(scope, 'Logs', {
        // Any other prefix uses up the account's small quota of log resource policies.
        logGroupName: `/aws/vendedlogs/states/${props.logName}`,
        retention: props.logRetention,
        // A retained group of a fixed name would fail the next deploy.
        removalPolicy: RemovalPolicy.DESTROY,
      }),
    },
  });
  alerts._alarmOnAny(scope, 'Failed', machine.metricFailed(), describeAlarm('failed'));
  alerts._alarmOnAny(scope, 'TimedOut', machine.metricTimedOut(), describeAlarm('timed out'));
  return machine;
}
