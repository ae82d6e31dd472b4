import { type RemovalPolicy, Token } from 'aws-cdk-lib';
import type * as lambda from 'aws-cdk-lib/aws-lambda';
import * as sfn from 'aws-cdk-lib/aws-stepfunctions';
import { LambdaInvoke } from 'aws-cdk-lib/aws-stepfunctions-tasks';
import { Construct } from 'constructs';
import { quoted, suggestion } from '../common/words';
import { AREAS } from '../lake/store';
import type { Model } from '../spec/model';
import { type BucketLocation, type BucketFolder, folderOf, overlap, s3LocationOf, subfolder } from './bucket-location';
import { grantReadAndPut, grantReadVersions } from './folder-access';
import type { FunctionOptions } from './function-options';
import { GATE_FAILURES, type GateFailure, type GateRequest, type GateVerdict } from './gate-contract';
import { Handlers } from './handlers';
import type { LakeTables } from './lake-tables';
import { defaultName } from './names';
import { refuse } from './refuse';
import { SafeBuckets } from './safe-buckets';
import { type SpecOptions, checkedSpec } from './spec-options';
import { withRetries } from './state-machines';

const VERDICT_FIELDS: readonly (keyof GateVerdict)[] = [
  'passed',
  'summary',
  'files',
  'rows',
  'failedRules',
  'findings',
];
const WITH_SPEC_ONLY = [
  'spec',
  'environment',
  'memory',
  'logRetention',
  'vpc',
  'vpcSubnets',
  'securityGroups',
  'removalPolicy',
] as const;

/** Give `spec` to judge the files by themselves, or `tables` to judge them against what a lake holds. */
export interface QualityGateProps extends Partial<SpecOptions>, FunctionOptions {
  /**
   * The lake whose spec, parents and history the files are judged by. The gate can only read it.
   *
   * @default - an empty lake of `spec`
   */
  readonly tables?: LakeTables;
  /** Where the files are. A file's name is its key without this prefix. */
  readonly source: BucketLocation;
  /**
   * The whole key of an object or a folder in `source`. It may come from the state: `JsonPath.stringAt('$.key')`.
   *
   * @default - all of `source`
   */
  readonly key?: string;
  /**
   * The dataset of every file. It may come from the state.
   *
   * @default - the one whose `source.files` matches each name
   */
  readonly dataset?: string;
  /**
   * What fails the gate.
   *
   * @default 'stoppedFile'
   */
  readonly failOn?: GateFailure;
  /**
   * Where in the state the `GateVerdict` goes.
   *
   * @default '$.verdict'
   */
  readonly resultPath?: string;
  /**
   * Where the findings are written. They quote failing values.
   *
   * @default - beside the reports of `tables`, or else in a new bucket
   */
  readonly findings?: BucketLocation;
  /**
   * What becomes of the logs, and of a new bucket of findings, when the stack is deleted.
   *
   * @default RemovalPolicy.RETAIN
   */
  readonly removalPolicy?: RemovalPolicy;
}

/**
 * A step for your own state machine, which judges files in S3 and publishes nothing.
 *
 * @example
 * const gate = new QualityGate(this, 'Check export', { spec, source: { bucket, prefix: 'exports/' } });
 * gate.next(new Choice(this, 'Good?').when(gate.passed, load).otherwise(complain));
 */
export class QualityGate extends sfn.StateMachineFragment {
  readonly startState: sfn.TaskStateBase;
  readonly endStates: sfn.INextable[];
  /** Holds, in a later Choice, if the files passed. */
  readonly passed: sfn.Condition;
  /** Where the findings are written. */
  readonly findings: BucketFolder;
  readonly handler: lambda.IFunction;

  constructor(scope: Construct, id: string, props: QualityGateProps) {
    super(scope, id);
    const { tables, dataset, failOn = 'stoppedFile', resultPath = '$.verdict' } = props;
    const { handlers, model } = this.lakeOf(props);
    const source = folderOf(this, 'source', props.source);
    const { key = source.prefix } = props;
    this.checkRequest(model, { source: s3LocationOf(source), key, dataset, failOn });
    if (!resultPath.startsWith('$')) refuse(this, 'resultPath must be a path in the state, such as "$.verdict".');
    this.findings = this.findingsOf(props);
    if (overlap(source, this.findings)) {
      refuse(this, 'source overlaps findings, so the gate would judge its own files. Give each a prefix of its own.');
    }

    this.handler = handlers.create(this, 'Handler', {
      name: 'gate',
      description: 'judges files, and publishes nothing.',
      access: Object.fromEntries(AREAS.map((area) => [area, 'read'])),
      settings: { ASSAY_REPORTS: s3LocationOf(this.findings) },
    });
    grantReadVersions(this.handler, source, tables?.buckets.encryptionKey);
    grantReadAndPut(this.handler, this.findings, tables?.buckets.encryptionKey);
    const request: GateRequest = {
      source: s3LocationOf(source),
      key,
      dataset,
      failOn,
      execution: { id: sfn.JsonPath.executionId },
      enteredAt: sfn.JsonPath.stateEnteredTime,
    };
    this.startState = withRetries(
      new LambdaInvoke(this, 'Judge', {
        stateName: id,
        lambdaFunction: this.handler,
        payload: sfn.TaskInput.fromObject(request),
        resultSelector: Object.fromEntries(VERDICT_FIELDS.map((field) => [`${field}.$`, `$.Payload.${field}`])),
        resultPath,
        retryOnServiceExceptions: false,
      }),
    );
    this.endStates = [this.startState];
    this.passed = sfn.Condition.booleanEquals(`${resultPath}.passed`, true);
  }

  /** Where to go when the files could not be judged. Bad files are a verdict, and no error. */
  addCatch(handler: sfn.IChainable, props?: sfn.CatchProps): this {
    this.startState.addCatch(handler, props);
    return this;
  }

  private lakeOf(props: QualityGateProps): { handlers: Handlers; model: Model } {
    const { tables, spec, environment } = props;
    if (tables) {
      const clash = WITH_SPEC_ONLY.find((name) => props[name] !== undefined);
      if (clash) refuse(this, `With tables, ${clash} is theirs. Leave it out.`);
      return { handlers: tables._handlers, model: tables._model };
    }
    if (!spec) refuse(this, 'There are no rules to judge by. Give spec or tables.');
    const checked = checkedSpec(this, { spec, environment });
    const deployment = { name: defaultName(this, environment), spec: checked.spec, environment };
    return { model: checked.model, handlers: new Handlers(this, 'Handlers', { ...props, deployment }) };
  }

  private findingsOf({ findings, tables, removalPolicy }: QualityGateProps): BucketFolder {
    if (findings) return folderOf(this, 'findings', findings);
    if (tables) return subfolder(tables.buckets.reports, 'gate');
    return {
      bucket: new SafeBuckets(new Construct(this, 'Storage'), { removalPolicy }).forOwnFiles('Findings'),
      prefix: 'gate/',
    };
  }

  private checkRequest(model: Model, request: Omit<GateRequest, 'execution' | 'enteredAt'>): void {
    const { source, key, dataset, failOn } = request;
    const names = model.datasets.map(({ name }) => name);
    if (dataset !== undefined && !Token.isUnresolved(dataset) && !names.includes(dataset)) {
      refuse(this, `The spec has no dataset ${quoted(dataset)}. ${suggestion(dataset, names)}`);
    }
    if (!Token.isUnresolved(key) && !`${key}/`.startsWith(source.prefix)) {
      refuse(
        this,
        `key is ${quoted(key)}, which is outside source. Give the whole key, starting with "${source.prefix}".`,
      );
    }
    if (!GATE_FAILURES.includes(failOn))
      refuse(this, `failOn is ${quoted(failOn)}. ${suggestion(failOn, GATE_FAILURES)}`);
  }
}
