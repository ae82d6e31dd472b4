import { CfnOutput, Lazy, Stack } from 'aws-cdk-lib';
import type * as cloudwatch from 'aws-cdk-lib/aws-cloudwatch';
import * as events from 'aws-cdk-lib/aws-events';
import type * as sqs from 'aws-cdk-lib/aws-sqs';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import { lakehouseOutput, specFingerprint } from '../aws/stack-outputs';
import type { BatchStatus } from '../quality/judgement';
import type { MetricName } from '../quality/metrics';
import { Alerts } from './alerts';
import { Arrivals, type ScheduleOptions } from './arrivals';
import { s3LocationOf } from './bucket-location';
import { CatchUp } from './catch-up';
import { type LakeEventOptions, lakeEventPattern } from './lake-events';
import { type LakeMetricOptions, lakeMetric } from './lake-metrics';
import type { LakeTables } from './lake-tables';
import { refuse } from './refuse';
import { SparkJob, type SparkOptions } from './spark-job';
import { watchedMachine } from './state-machines';
import { Steps } from './steps';
import { Trigger, uploadsTo } from './trigger';
import { fileStates } from './workflow-states';

export interface WorkflowOptions extends ScheduleOptions {
  /**
   * Receives an event for each file and each build of a gold table.
   *
   * @default - the account's default bus
   */
  readonly eventBus?: events.IEventBus;
  /**
   * Whether a finished deploy adds new columns to silver and builds the gold tables that changed. Otherwise that waits
   * for the next file.
   *
   * @default true
   */
  readonly updateAfterDeploy?: boolean;
  /**
   * The Glue job that takes what is too big for Lambda, and how big that is. There is no job if the spec gives every
   * table the engine `duckdb`.
   *
   * @default - up to 10 G.1X workers on Glue 5.1
   */
  readonly spark?: SparkOptions;
}

export interface ValidationWorkflowProps extends WorkflowOptions {
  /** The lake that it loads. */
  readonly tables: LakeTables;
  /**
   * Where alerts and alarms go.
   *
   * @default - new topics with no subscribers, encrypted with the buckets' key if they have one
   */
  readonly alerts?: Alerts;
}

/** Takes each file that arrives through raw, bronze, silver and gold, and reports what became of it. */
export class ValidationWorkflow extends Construct {
  /** Runs once for each file. Its input is the file's "Object Created" event. */
  readonly stateMachine: sfn.IStateMachine;
  /** With a schedule, what the schedule starts. Start it with `{}` for a run out of turn. */
  readonly scheduledStateMachine?: sfn.IStateMachine;
  /** Receives the events that could not start the workflow. */
  readonly deadLetterQueue: sqs.IQueue;
  readonly alerts: Alerts;
  /** Absent when every table has the engine `duckdb`. */
  readonly sparkJob?: SparkJob;
  private readonly tables: LakeTables;
  private readonly eventBus?: events.IEventBus;
  private audit?: sfn.IStateMachine;

  constructor(scope: Construct, id: string, props: ValidationWorkflowProps) {
    super(scope, id);
    const { tables, schedule, eventBus } = props;
    const { name, _handlers: handlers, buckets } = tables;
    if (!schedule && (props.filesAtOnce ?? props.ignoreFilesBefore) !== undefined) {
      refuse(this, 'filesAtOnce and ignoreFilesBefore are about scheduled runs. Give schedule too.');
    }
    this.tables = tables;
    this.eventBus = eventBus;
    const alerts = (this.alerts =
      props.alerts ?? new Alerts(this, 'Alerts', { name, encryptionKey: buckets.encryptionKey }));
    const defaultBus = Stack.of(this).formatArn({ service: 'events', resource: 'event-bus', resourceName: 'default' });
    const { datasets, gold } = tables._model;
    if ([...datasets, ...gold].some(({ engine }) => engine !== 'duckdb'))
      this.sparkJob = new SparkJob(this, 'Spark', { ...props.spark, tables });
    const steps = new Steps(this, 'Steps', {
      spark: this.sparkJob,
      handlers,
      alerts,
      eventBus: eventBus ?? { eventBusArn: defaultBus },
    });
    const workflow = (this.stateMachine = watchedMachine(this, {
      logName: name,
      comment: `Checks each file that arrives for ${name}, and publishes what passes.`,
      definition: fileStates(new Construct(this, 'States'), steps),
      logRetention: handlers.logRetention,
      alerts,
      describeAlarm: (what) =>
        `A workflow of ${name} ${what}, so a file may not be loaded. Start it again with the same input.`,
    }));

    if (schedule) {
      this.scheduledStateMachine = new Arrivals(this, 'Schedule', { ...props, steps, alerts, workflow }).stateMachine;
    } else {
      buckets._enableUploadEvents();
    }
    this.deadLetterQueue = new Trigger(this, 'Trigger', {
      name,
      alerts,
      stateMachine: this.scheduledStateMachine ?? workflow,
      rule: schedule ? { schedule } : { eventPattern: uploadsTo(buckets.raw) },
      input: schedule && events.RuleTargetInput.fromObject({}),
    }).deadLetterQueue;
    const catchUp = new CatchUp(this, 'CatchUp', { tables, steps, alerts });
    catchUp.afterDeathsOf([workflow, this.scheduledStateMachine ?? []].flat());
    if (props.updateAfterDeploy !== false) catchUp.afterDeploys();
    this.describeForCli(this, () => this.audit);
  }

  /** A rule for each batch that is published to silver, and each new version of a gold table. */
  onPublished(id: string, options?: LakeEventOptions): events.Rule {
    return this.onBatch(id, 'published', options);
  }

  /** A rule for each file and each build of a gold table that a rule halts. */
  onHalted(id: string, options?: LakeEventOptions): events.Rule {
    return this.onBatch(id, 'halted', options);
  }

  /** A rule for each file that cannot be read as its dataset's. */
  onRejected(id: string, options?: LakeEventOptions): events.Rule {
    return this.onBatch(id, 'rejected', options);
  }

  /** One of the workflow's metrics, for the whole lakehouse or for one table. */
  metric(metricName: MetricName, options?: LakeMetricOptions): cloudwatch.Metric {
    return lakeMetric(this.tables, metricName, options).attachTo(this);
  }

  /**
   * Makes `assay audit --stack` start this state machine, given the name of the stack that it is in.
   *
   * @internal
   */
  _addAudit(stateMachine: sfn.IStateMachine): void {
    const stack = Stack.of(stateMachine);
    if (stack === Stack.of(this)) this.audit = stateMachine;
    // That stack depends on this one, so this one cannot name it.
    else this.describeForCli(new Construct(stack, `AssayAudit-${this.tables.name}`), () => stateMachine);
  }

  private onBatch(id: string, status: BatchStatus, options: LakeEventOptions = {}): events.Rule {
    const { target, eventPattern, crossStackScope = this, description, ruleName } = options;
    const rule = new events.Rule(crossStackScope, id, { description, ruleName, eventBus: this.eventBus });
    rule.addEventPattern(lakeEventPattern(this.tables, status, options));
    rule.addEventPattern(eventPattern);
    rule.addTarget(target);
    return rule;
  }

  private describeForCli(scope: Construct, audit: () => sfn.IStateMachine | undefined): void {
    const { name, environment, spec, buckets } = this.tables;
    const stack = Stack.of(scope);
    this.tables._handlers.describeIn(stack);
    const known = {
      name,
      environment,
      specName: spec.name,
      fingerprint: specFingerprint(spec),
      locations: buckets._locations,
      raw: s3LocationOf(buckets.raw),
      workflow: this.stateMachine.stateMachineArn,
    };
    const produce = (): string => stack.toJsonString(lakehouseOutput({ ...known, audit: audit()?.stateMachineArn }));
    new CfnOutput(scope, 'Cli', { value: Lazy.string({ produce }), description: 'What assay --stack reads.' });
  }
}
