import { Duration, type Size, Token } from 'aws-cdk-lib';
import * as glue from 'aws-cdk-lib/aws-glue';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Asset } from 'aws-cdk-lib/aws-s3-assets';
import { Construct } from 'constructs';
import { quoted } from '../common/words';
import { DEFAULT_LIMITS } from '../engines/limits';
import { JVM_OPTIONS, RUNNER_FOLDER, RUNNER_SCRIPT } from '../engines/spark/runner-files';
import { s3LocationOf } from './bucket-location';
import { allow, grantReadAndPut } from './folder-access';
import type { Settings } from './handler-contract';
import type { LakeTables } from './lake-tables';
import { checkRange, refuse } from './refuse';
import { encryptedLogging, grantLakeToSpark } from './spark-access';

const GLUE_VERSIONS = ['5.1', '6.0'];
const WORKER_TYPE = /^(G\.(1|2|4|8|12|16)|R\.[1248])X$/;

/** Glue takes one `--conf`, whose value holds the rest. */
const SPARK_SETTINGS = [
  `spark.driver.extraJavaOptions=${JVM_OPTIONS}`,
  `spark.executor.extraJavaOptions=${JVM_OPTIONS}`,
  // S3A would otherwise try to delete a marker for each folder above a new file, which the role may not.
  'spark.hadoop.fs.s3a.directory.marker.retention=keep',
].join(' --conf ');

/** The Glue job, and when a step of a table with the engine `auto` goes to it. */
export interface SparkOptions {
  /**
   * The largest raw file that a function reads itself.
   *
   * @default - see docs/scale.md; less in proportion if the functions have less than the usual `memory`
   */
  readonly rawFileLimit?: Size;
  /**
   * The most Parquet that a function reads in one step: the batch, the files to rewrite, referenced tables and gold's
   * inputs.
   *
   * @default - see docs/scale.md; less in proportion if the functions have less than the usual `memory`
   */
  readonly tableLimit?: Size;
  /**
   * The version of Glue.
   *
   * @default '5.1'
   */
  readonly glueVersion?: '5.1' | '6.0';
  /**
   * Glue's name for the size of a worker, such as `G.2X`.
   *
   * @default 'G.1X'
   */
  readonly workerType?: string;
  /**
   * The workers of a run, from 2 to 299. With `autoScaling` it is the most that a run gets.
   *
   * @default 10
   */
  readonly workers?: number;
  /**
   * Whether Glue adds and removes workers as a run needs them.
   *
   * @default true
   */
  readonly autoScaling?: boolean;
  /**
   * How many steps can be on Spark at once, from 1 to 1,000. Each has a run of its own.
   *
   * @default 4
   */
  readonly maxConcurrentRuns?: number;
  /**
   * Whether further runs wait in Glue's queue. Otherwise the workflow keeps trying to start them.
   *
   * @default true
   */
  readonly queuing?: boolean;
  /**
   * When Glue ends a run, in whole minutes up to 24 hours. The workflow tries a step on up to three runs.
   *
   * @default Duration.hours(4)
   */
  readonly timeout?: Duration;
}

export interface SparkJobProps extends SparkOptions {
  readonly tables: LakeTables;
}

/** The Glue job that reads and writes for the steps that are too big for Lambda. It judges and commits nothing. */
export class SparkJob extends Construct {
  readonly jobName: string;
  /** What its runs act as. */
  readonly role: iam.IRole;
  /** The job itself, for the properties that have no prop here. */
  readonly resource: glue.CfnJob;
  /** @internal */
  readonly _setting: Settings['ASSAY_SPARK'];
  private readonly tables: LakeTables;

  /** @internal */
  constructor(scope: Construct, id: string, props: SparkJobProps) {
    super(scope, id);
    const { tables, glueVersion = '5.1', workerType = 'G.1X', workers = 10, maxConcurrentRuns = 4 } = props;
    const { autoScaling = true, queuing = true, timeout = Duration.hours(4) } = props;
    const minutes = timeout.toMinutes({ integral: false });
    checkRange(this, 'workers', workers, 2, 299);
    checkRange(this, 'maxConcurrentRuns', maxConcurrentRuns, 1, 1000);
    checkRange(this, 'timeout, in minutes,', minutes, 1, 1440);
    if (!GLUE_VERSIONS.includes(glueVersion))
      refuse(this, `glueVersion is ${JSON.stringify(glueVersion)}. Give "5.1" or "6.0".`);
    if (!Token.isUnresolved(workerType) && !WORKER_TYPE.test(workerType))
      refuse(this, `workerType is ${quoted(workerType)}. Give one of Glue's types for batch jobs, such as "G.2X".`);

    this.tables = tables;
    const share = Math.min(1, tables._handlers.shareOfUsualMemory);
    const limits = {
      rawBytes: props.rawFileLimit?.toBytes() ?? Math.floor(DEFAULT_LIMITS.rawBytes * share),
      tableBytes: props.tableLimit?.toBytes() ?? Math.floor(DEFAULT_LIMITS.tableBytes * share),
    };
    this._setting = { scratch: s3LocationOf(tables.buckets._scratch), limits };

    const role = (this.role = new iam.Role(this, 'Role', {
      assumedBy: new iam.ServicePrincipal('glue.amazonaws.com'),
    }));
    const script = new Asset(this, 'Script', { path: RUNNER_SCRIPT });
    const modules = new Asset(this, 'Modules', { path: RUNNER_FOLDER, exclude: ['__pycache__'] });
    const code = [script, modules].map(({ bucket, s3ObjectKey }) => bucket.arnForObjects(s3ObjectKey));
    allow(role, ['s3:GetObject'], code);
    grantLakeToSpark(role, tables.buckets);

    const name = `${tables.name}-spark`;
    this.resource = new glue.CfnJob(this, 'Default', {
      name,
      description: `${tables.name}: reads and writes for the steps that are too big for Lambda.`,
      role: role.roleArn,
      command: { name: 'glueetl', pythonVersion: '3', scriptLocation: script.s3ObjectUrl },
      defaultArguments: {
        '--extra-py-files': modules.s3ObjectUrl,
        '--conf': SPARK_SETTINGS,
        '--enable-auto-scaling': String(autoScaling),
      },
      glueVersion,
      workerType,
      numberOfWorkers: workers,
      executionProperty: { maxConcurrentRuns },
      jobRunQueuingEnabled: queuing,
      timeout: minutes,
      // The workflow retries, and would not know of a run that Glue started.
      maxRetries: 0,
      securityConfiguration: encryptedLogging(this, name, role).ref,
    });
    this.resource.node.addDependency(role);
    this.jobName = this.resource.ref;
  }

  /**
   * Lets a step's function leave requests and read the answers.
   *
   * @internal
   */
  _grantAsk(grantee: iam.IGrantable): void {
    const { _scratch: scratch, encryptionKey } = this.tables.buckets;
    allow(grantee, ['s3:ListBucket'], [scratch.bucket.bucketArn]);
    grantReadAndPut(grantee, scratch, encryptionKey);
  }
}
