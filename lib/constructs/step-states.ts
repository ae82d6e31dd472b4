// The steps of one state machine, and their one way through Spark. The functions' side is lambda/support/spark-step.ts.
import { Aws, Duration } from 'aws-cdk-lib';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { GlueStartJobRun } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import type { Construct } from 'constructs';
import { NEEDS_SPARK_ERROR, type SparkCall } from './handler-contract';
import type { SparkJob } from './spark-job';
import { stepRequest, stepTask, withRetries } from './state-machines';

/** The step's own word, and the ways in which Lambda reports a function that ran out of time or memory. */
const TO_SPARK = [NEEDS_SPARK_ERROR, 'Sandbox.Timedout', 'Runtime.OutOfMemory', 'Runtime.ExitError', 'Lambda.Unknown'];

/** A run fails after this long with no request. It is longer than a call can last. */
const IDLE = Duration.minutes(20);

const JOB_RETRIES: readonly sfn.RetryProps[] = [
  {
    errors: ['Glue.ConcurrentRunsExceededException', 'Glue.ResourceNumberLimitExceededException'],
    maxAttempts: 200,
    maxDelay: Duration.minutes(5),
  },
  // Another run goes on from the request that the last one left unanswered.
  { errors: [sfn.Errors.ALL], maxAttempts: 2 },
].map((retry) => ({ interval: Duration.seconds(30), backoffRate: 2, jitterStrategy: sfn.JitterType.FULL, ...retry }));

/** The states that all steps share while they are on Spark. */
interface Detour {
  readonly start: sfn.IChainable;
  readonly resume: sfn.Choice;
}

/** Makes the states that call the steps' functions. */
export class StepStates {
  private detour?: Detour;

  /** @param onCrash where a step goes when it gives up, with the error in `$.failure` */
  constructor(
    readonly scope: Construct,
    private readonly job?: SparkJob,
    private readonly onCrash?: sfn.IChainable,
  ) {}

  /** A step that touches only small files. */
  light(name: string, handler: lambda.IFunction, request?: object): sfn.TaskStateBase {
    return this.catching(stepTask(this.scope, name, handler, { request }));
  }

  /** A step whose work can be of a table's size. It leads to `next`, by way of Spark if need be. */
  heavy(name: string, handler: lambda.IFunction, next: sfn.IChainable, request?: object): sfn.TaskStateBase {
    const { scope, job } = this;
    const task = this.catching(stepTask(scope, name, handler, { request, unretried: job && TO_SPARK }));
    task.next(next);
    if (!job) return task;
    const { start, resume } = (this.detour ??= this.detourTo(job));
    const trip = {
      step: name,
      function: handler.functionArn,
      because: sfn.JsonPath.stringAt('$.spark.Error'),
      since: sfn.JsonPath.stateEnteredTime,
      ...request,
    };
    const begin = new sfn.Pass(scope, `${name} on Spark`, { parameters: trip, resultPath: '$.spark' });
    resume.when(sfn.Condition.stringEquals('$.spark.step', name), next);
    return task.addCatch(begin.next(start), { errors: TO_SPARK, resultPath: '$.spark' });
  }

  /** The job starts only once a call has left it a request: a step that died may have nothing left to do. */
  private detourTo(job: SparkJob): Detour {
    const { scope } = this;
    const isWaiting = sfn.Condition.isPresent('$.spark.wait');
    const run = new GlueStartJobRun(scope, 'Run Glue job', {
      glueJobName: job.jobName,
      integrationPattern: sfn.IntegrationPattern.RUN_JOB,
      arguments: sfn.TaskInput.fromObject({
        '--mailbox': sfn.JsonPath.stringAt('$.spark.wait.mailbox'),
        '--idle-seconds': String(IDLE.toSeconds()),
      }),
      resultPath: sfn.JsonPath.DISCARD,
    });
    for (const retry of JOB_RETRIES) run.addRetry(retry);

    const wait = new sfn.Wait(scope, 'Wait for Spark', { time: sfn.WaitTime.secondsPath('$.spark.wait.seconds') });
    const isDone = new sfn.Choice(scope, 'Step done?');
    wait.next(this.call('Continue step', 'again')).next(isDone);
    isDone.when(isWaiting, wait).otherwise(new sfn.Succeed(scope, 'Step done'));

    const resume = new sfn.Choice(scope, 'Back from Spark');
    const both = this.catching(new sfn.Parallel(scope, 'On Spark', { outputPath: '$[1]' }).branch(run, wait));
    const needsJob = new sfn.Choice(scope, 'Job needed?').when(isWaiting, both.next(resume)).otherwise(resume);
    return { start: this.catching(this.call('Prepare for Spark', 'first')).next(needsJob), resume };
  }

  /** Calls the function that the state names. The step's own task has given the machine leave to. */
  private call(name: string, onSpark: SparkCall): sfn.CustomState {
    const request = { FunctionName: sfn.JsonPath.stringAt('$.spark.function'), Payload: stepRequest({ onSpark }) };
    const stateJson = {
      Type: 'Task',
      Resource: `arn:${Aws.PARTITION}:states:::lambda:invoke`,
      Parameters: sfn.FieldUtils.renderObject(request),
      OutputPath: '$.Payload',
    };
    return withRetries(new sfn.CustomState(this.scope, name, { stateJson }));
  }

  private catching<State extends sfn.TaskStateBase | sfn.CustomState | sfn.Parallel>(state: State): State {
    if (this.onCrash) state.addCatch(this.onCrash, { resultPath: '$.failure' });
    return state;
  }
}
