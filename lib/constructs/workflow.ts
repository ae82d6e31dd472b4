import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import * as logs from 'aws-cdk-lib/aws-logs';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { Construct } from 'constructs';
import type { Alerts } from './alerts';
import { PERMANENT_ERROR } from './handler-contract';
import type { Steps } from './steps';

/** In order: an error meets the first retrier that names it. */
const RETRIES: readonly sfn.RetryProps[] = [
  { errors: [PERMANENT_ERROR], maxAttempts: 0 },
  // A burst of uploads queues here, behind a concurrency quota that is 10 in a new account.
  { errors: ['Lambda.TooManyRequestsException'], maxAttempts: 200, maxDelay: Duration.minutes(3) },
  // Out of time or memory: a second try is costly and seldom helps, and a third does not.
  { errors: ['Sandbox.Timedout', 'Runtime.OutOfMemory'], maxAttempts: 1 },
  { errors: [sfn.Errors.ALL], maxAttempts: 5 },
].map((retry) => ({ interval: Duration.seconds(2), backoffRate: 2, jitterStrategy: sfn.JitterType.FULL, ...retry }));

export interface WorkflowProps {
  readonly name: string;
  readonly steps: Steps;
  readonly alerts: Alerts;
  readonly logRetention: logs.RetentionDays;
}

/** Takes one uploaded object through the layers. Its input is the S3 event; its state holds pointers and counts. */
export class Workflow extends Construct {
  readonly stateMachine: sfn.StateMachine;

  constructor(scope: Construct, id: string, props: WorkflowProps) {
    super(scope, id);
    this.stateMachine = new sfn.StateMachine(this, 'Default', {
      comment: `Checks each file that arrives for ${props.name}, and publishes what passes.`,
      definitionBody: sfn.DefinitionBody.fromChainable(define(new Construct(this, 'States'), props.steps)),
      timeout: Duration.hours(24),
      logs: {
        level: sfn.LogLevel.ALL,
        destination: new logs.LogGroup(this, 'Logs', {
          // Any other prefix uses up the account's small quota of log resource policies.
          logGroupName: `/aws/vendedlogs/states/${props.name}`,
          retention: props.logRetention,
          // A retained group of a fixed name would fail the next deploy.
          removalPolicy: RemovalPolicy.DESTROY,
        }),
      },
    });

    // Nothing inside a workflow can catch its own timeout, or the failure of the function that alerts.
    props.alerts.alarmOnAny(
      'WorkflowFailed',
      this.stateMachine.metricFailed(),
      `A workflow of ${props.name} failed, so a file may not be loaded. Start it again with the same input.`,
    );
    props.alerts.alarmOnAny(
      'WorkflowTimedOut',
      this.stateMachine.metricTimedOut(),
      `A workflow of ${props.name} timed out, so a file may not be loaded. Start it again with the same input.`,
    );
  }
}

function define(scope: Construct, steps: Steps): sfn.IChainable {
  const invoke = (name: string, handler: lambda.IFunction, request: object, resultPath?: string): LambdaInvoke => {
    const task = new LambdaInvoke(scope, name, {
      lambdaFunction: handler,
      payload: sfn.TaskInput.fromObject({
        state: sfn.JsonPath.entirePayload,
        execution: { id: sfn.JsonPath.executionId, name: sfn.JsonPath.executionName },
        ...request,
      }),
      ...(resultPath === undefined ? { outputPath: '$.Payload' } : { resultPath }),
      retryOnServiceExceptions: false,
    });
    for (const retry of RETRIES) task.addRetry(retry);
    return task;
  };

  const alertCrash = invoke('Alert crash', steps.report, { about: 'crash' }, sfn.JsonPath.DISCARD);
  alertCrash.next(new sfn.Fail(scope, 'Crashed', { errorPath: '$.failure.Error', causePath: '$.failure.Cause' }));
  const step = (name: string, handler: lambda.IFunction, request: object = {}): LambdaInvoke => {
    const task = invoke(name, handler, request);
    task.addCatch(alertCrash, { resultPath: '$.failure' });
    return task;
  };
  const choice = (name: string): sfn.Choice => new sfn.Choice(scope, name);

  const raw = step('Raw', steps.raw);
  const bronze = step('Bronze', steps.bronze);
  const silver = step('Silver', steps.silver);
  const record = step('Record', steps.record);
  const done = new sfn.Succeed(scope, 'Done');
  const decided = sfn.Condition.booleanEquals('$.receipt.decided', true);

  raw.next(
    choice('Anything to load?')
      .when(
        sfn.Condition.isPresent('$.unmatched'),
        step('Report unmatched file', steps.report, { about: 'unmatched' }).next(done),
      )
      .when(sfn.Condition.isNotPresent('$.receipt'), done)
      .when(decided, record)
      .otherwise(bronze),
  );
  bronze.next(choice('File accepted?').when(decided, record).otherwise(silver));
  silver
    .next(record)
    // Before gold, so that a crash there cannot swallow the news about the file.
    .next(step('Report batch', steps.report, { about: 'batch' }))
    .next(step('Gold', steps.gold))
    .next(step('Report gold', steps.report, { about: 'gold' }))
    .next(
      // The same bytes were claimed by an unfinished batch. That is finished now, and this object is still to do.
      choice("Finished another's batch?")
        .when(sfn.Condition.booleanEquals('$.receipt.onBehalf', true), raw)
        .otherwise(done),
    );
  return raw;
}
