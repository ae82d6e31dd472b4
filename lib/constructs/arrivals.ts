import { Duration } from 'aws-cdk-lib';
import type * as events from 'aws-cdk-lib/aws-events';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { Alerts } from './alerts';
import type { ArrivalsOptions } from './handler-contract';
import type { LakeTables } from './lake-tables';
import { checkRange, refuse } from './refuse';
import { stepTask, watchedMachine } from './state-machines';
import type { Steps } from './steps';
import { goldStates } from './workflow-states';

const POLL_EVERY = Duration.seconds(5);
const FILES_AT_ONCE = { usual: 4, most: 100 };

/** Loading on a schedule, in place of on each upload. */
export interface ScheduleOptions {
  /**
   * When to take the files that have arrived since the last run.
   *
   * @default - each upload starts the workflow
   */
  readonly schedule?: events.Schedule;
  /**
   * How many files a scheduled run loads at once, from 1 to 100. With 1, those of a dataset go in order of arrival.
   *
   * @default 4
   */
  readonly filesAtOnce?: number;
  /**
   * A scheduled run leaves alone the object versions that are older than this.
   *
   * @default - the first run takes every version that the raw bucket has
   */
  readonly ignoreFilesBefore?: Date;
}

export interface ArrivalsProps extends ScheduleOptions {
  readonly tables: LakeTables;
  readonly steps: Steps;
  readonly alerts: Alerts;
  /** Takes one file. */
  readonly workflow: sfn.IStateMachine;
}

/** Starts the workflow for each object version that it has not had, parents first, and then builds gold once. */
export class Arrivals extends Construct {
  readonly stateMachine: sfn.StateMachine;

  constructor(scope: Construct, id: string, props: ArrivalsProps) {
    super(scope, id);
    const { tables, workflow, filesAtOnce = FILES_AT_ONCE.usual, ignoreFilesBefore } = props;
    checkRange(scope, 'filesAtOnce', filesAtOnce, 1, FILES_AT_ONCE.most);
    if (Number.isNaN(ignoreFilesBefore?.getTime())) refuse(scope, 'ignoreFilesBefore is not a valid date.');
    const options: ArrivalsOptions = {
      workflow: workflow.stateMachineArn,
      filesAtOnce,
      notBefore: ignoreFilesBefore?.toISOString(),
    };
    const handler = tables._handlers.create(this, 'Handler', {
      name: 'arrivals',
      description: 'starts the workflow for the files that have arrived.',
      access: { control: 'discard' },
      readsRaw: true,
      lightTimeout: Duration.minutes(15),
      settings: { ASSAY_OPTIONS: options },
    });
    workflow.grantStartExecution(handler);
    workflow.grantExecution(handler, 'states:DescribeExecution');

    const states = new Construct(this, 'States');
    const take = stepTask(states, 'Take arrivals', handler);
    const wait = new sfn.Wait(states, 'Wait for files', { time: sfn.WaitTime.duration(POLL_EVERY) });
    const is = (progress: string): sfn.Condition => sfn.Condition.stringEquals('$.progress', progress);
    take.next(
      new sfn.Choice(states, 'All loaded?')
        .when(is('loading'), wait.next(take))
        .when(is('handedOver'), new sfn.Succeed(states, 'Continued in a new execution'))
        .otherwise(goldStates(states, props.steps, new sfn.Succeed(states, 'Done'))),
    );
    this.stateMachine = watchedMachine(this, {
      logName: `${tables.name}-schedule`,
      comment: `Loads the files that have arrived for ${tables.name}.`,
      definition: take,
      logRetention: tables._handlers.logRetention,
      alerts: props.alerts,
      describeAlarm: (what) => `A scheduled run of ${tables.name} ${what}. The next one takes up what it left.`,
    });
    // The state machine depends on the function and its default policy, so this one is apart.
    const handOver = new iam.Policy(this, 'HandOver', { roles: handler.role && [handler.role] });
    handOver.addStatements(
      new iam.PolicyStatement({ actions: ['states:StartExecution'], resources: [this.stateMachine.stateMachineArn] }),
    );
  }
}
