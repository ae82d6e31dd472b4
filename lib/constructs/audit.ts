import { Duration, Stack } from 'aws-cdk-lib';
import * as events from 'aws-cdk-lib/aws-events';
import { SfnStateMachine } from 'aws-cdk-lib/aws-events-targets';
import * as iam from 'aws-cdk-lib/aws-iam';
import type * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { Construct } from 'constructs';
import type { GlueRunOptions } from '../aws/glue-runs';
import type { AuditRequest } from '../pipeline/audit';
import type { Alerts } from './alerts';
import { auditStates } from './audit-states';
import type { LakeCatalog } from './catalog';
import { allow } from './folder-access';
import { PUBLISHED_LAYERS } from './handler-contract';
import type { LakeTables } from './lake-tables';
import { checkRange, refuse } from './refuse';
import { watchedMachine } from './state-machines';
import type { ValidationWorkflow } from './workflow';

/** When and how Glue Data Quality evaluates the stored rulesets. Glue bills each run. */
export interface AuditOptions {
  /**
   * When to audit the tables that have changed since their last audit.
   *
   * @default - only when started, as by `assay audit`
   */
  readonly schedule?: events.Schedule;
  /**
   * Whether to audit the tables that have changed, five minutes after a batch is published. A table has one such
   * audit at a time, and what is published meanwhile gets the next.
   *
   * @default false
   */
  readonly afterPublish?: boolean;
  /**
   * Whether a scheduled audit takes unchanged and empty tables too, which rules about freshness need.
   *
   * @default false
   */
  readonly includeUnchanged?: boolean;
  /**
   * The G.1X workers of each run, from 2 to 299.
   *
   * @default 2
   */
  readonly workers?: number;
  /**
   * When Glue ends a run, in whole minutes up to 8 hours.
   *
   * @default Duration.minutes(20)
   */
  readonly timeout?: Duration;
  /**
   * How many tables one audit has Glue evaluate at once, from 1 to 40.
   *
   * @default 3
   */
  readonly tablesAtOnce?: number;
}

export interface QualityAuditProps extends AuditOptions {
  /** The lake to audit. */
  readonly tables: LakeTables;
  /** Its entries and rulesets in the Glue Data Catalog. */
  readonly catalog: LakeCatalog;
  /** Where it sends what it finds. */
  readonly alerts: Alerts;
  /**
   * The workflow that publishes to the lake. `afterPublish` and `assay audit` need it.
   *
   * @default - none
   */
  readonly workflow?: ValidationWorkflow;
}

/** A second opinion: Glue Data Quality checks that the published tables keep their promises. */
export class QualityAudit extends Construct {
  /** Start it with `{}`, or with `{ "tables": ["silver.orders"], "force": true }`. */
  readonly stateMachine: sfn.IStateMachine;
  /** What Glue's runs act as. It can read silver and gold. */
  readonly role: iam.IRole;

  constructor(scope: Construct, id: string, props: QualityAuditProps) {
    super(scope, id);
    const { tables, catalog, alerts, workflow, workers = 2, timeout = Duration.minutes(20), tablesAtOnce = 3 } = props;
    const { name, _handlers: handlers } = tables;
    const timeoutMinutes = timeout.toMinutes({ integral: false });
    this.checkProps(props);
    checkRange(this, 'workers', workers, 2, 299);
    checkRange(this, 'timeout, in minutes,', timeoutMinutes, 1, 480);
    checkRange(this, 'tablesAtOnce', tablesAtOnce, 1, 40);

    // A pattern for each layer keeps the policies within IAM's limits, however many tables there are.
    const rulesets = PUBLISHED_LAYERS.map((layer) => catalog._names[layer]).map(({ database, tablePrefix }) =>
      this.glueArn(`dataQualityRuleset/${database}_${tablePrefix}*`),
    );
    const role = (this.role = this.runRole(catalog, rulesets));
    const handler = handlers.create(this, 'Handler', {
      name: 'audit',
      description: "starts Glue's evaluations, and stores and announces their results.",
      access: { control: 'write', silver: 'read', gold: 'read', quality: 'discard' },
      lightTimeout: Duration.minutes(10),
      alerts,
      settings: {
        ASSAY_CATALOG: catalog._names,
        ASSAY_OPTIONS: { roleArn: role.roleArn, workers, timeoutMinutes } satisfies GlueRunOptions,
      },
    });
    allow(handler, ['glue:StartDataQualityRulesetEvaluationRun', 'glue:GetDataQualityResult'], rulesets);
    // Glue ties a run to no one ruleset.
    allow(handler, ['glue:GetDataQualityRulesetEvaluationRun'], [this.glueArn('dataQualityRuleset/*')]);
    allow(handler, ['iam:PassRole'], [role.roleArn]);

    this.stateMachine = watchedMachine(this, {
      logName: `${name}-audit`,
      comment: `Has Glue Data Quality evaluate the stored rulesets of ${name}.`,
      definition: auditStates(new Construct(this, 'States'), handler, tablesAtOnce),
      logRetention: handlers.logRetention,
      alerts,
      describeAlarm: (what) => `An audit of ${name} ${what}. Start another with assay audit --force.`,
    });
    workflow?._addAudit(this.stateMachine);
    this.addTriggers(props);
  }

  /** A lost event needs no dead-letter queue: the next audit takes every table that has changed. */
  private addTriggers({ tables, workflow, schedule, afterPublish, includeUnchanged }: QualityAuditProps): void {
    const target = (request: AuditRequest): events.IRuleTarget =>
      new SfnStateMachine(this.stateMachine, { input: events.RuleTargetInput.fromObject(request) });
    if (schedule) {
      const description = `Starts the audit of ${tables.name}.`;
      new events.Rule(this, 'Schedule', { description, schedule, targets: [target({ force: includeUnchanged })] });
    }
    if (afterPublish)
      workflow?.onPublished('AfterPublish', { crossStackScope: this, target: target({ afterPublish }) });
  }

  private runRole(catalog: LakeCatalog, rulesets: readonly string[]): iam.IRole {
    const { partition, region, account } = Stack.of(this);
    const role = new iam.Role(this, 'RunRole', { assumedBy: new iam.ServicePrincipal('glue.amazonaws.com') });
    catalog.grantRead(role, PUBLISHED_LAYERS);
    allow(role, ['glue:GetDataQualityRuleset'], rulesets);
    const onAnyRuleset = ['glue:GetDataQualityRulesetEvaluationRun', 'glue:PublishDataQuality'];
    allow(role, onAnyRuleset, [this.glueArn('dataQualityRuleset/*')]);
    // Spark looks for this database as it starts, and creates it if the account has none.
    allow(
      role,
      ['glue:GetDatabase', 'glue:CreateDatabase'],
      [this.glueArn('catalog'), this.glueArn('database/default')],
    );
    // Glue's engine is a jar in this bucket of AWS's.
    allow(role, ['s3:GetObject'], [`arn:${partition}:s3:::aws-glue-ml-data-quality-assets-${region}/*`]);
    const logging = ['logs:CreateLogGroup', 'logs:CreateLogStream', 'logs:PutLogEvents'];
    allow(role, logging, [`arn:${partition}:logs:${region}:${account}:log-group:/aws-glue/*`]);
    return role;
  }

  private glueArn(resource: string): string {
    return Stack.of(this).formatArn({ service: 'glue', resource });
  }

  private checkProps({ tables, catalog, workflow, schedule, afterPublish, includeUnchanged }: QualityAuditProps): void {
    if (catalog.rulesets.size < tables._model.datasets.length + tables._model.gold.length) {
      refuse(this, 'The catalog lacks rulesets to evaluate. Keep silver and gold in its layers, and its rulesets on.');
    }
    if (afterPublish && !workflow) refuse(this, 'afterPublish follows the events of a workflow. Give workflow too.');
    if (includeUnchanged && !schedule) refuse(this, 'includeUnchanged is about scheduled audits. Give schedule too.');
  }
}
