import { Duration, Lazy, RemovalPolicy, Size, Stack, Token } from 'aws-cdk-lib';
import * as ec2 from 'aws-cdk-lib/aws-ec2';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import * as logs from 'aws-cdk-lib/aws-logs';
import { Construct, type IDependable } from 'constructs';
import type { Alerts } from './alerts';
import { RUNTIME, builtAsset, deploymentFiles, fingerprintOf, layerFolder } from './assets';
import { s3LocationOf } from './bucket-location';
import { type AreaAccess, grantReadAndPut, grantReadVersions } from './folder-access';
import type { FunctionOptions } from './function-options';
import type { Deployment, HandlerName, Settings } from './handler-contract';
import type { LayerBuckets } from './layer-buckets';
import { digest } from './names';
import { refuse } from './refuse';

const ARCHITECTURE = lambda.Architecture.X86_64;
const MEMORY_MIB = { least: 512, usual: 3008, most: 10_240 };

/** The names of the lakehouses that each stack's outputs describe. */
const describedIn = new WeakMap<Stack, Set<string>>();

export interface HandlersProps extends FunctionOptions {
  readonly deployment: Deployment;
  /** Absent for a quality gate that has no lake. */
  readonly buckets?: LayerBuckets;
  readonly removalPolicy?: RemovalPolicy;
}

export interface HandlerOptions {
  readonly name: HandlerName;
  readonly description: string;
  readonly access: AreaAccess;
  /** For a function that touches only small files, and so needs little memory and no extra disk. */
  readonly lightTimeout?: Duration;
  /** Lets it publish to these topics, which it finds in `ASSAY_TOPICS`. */
  readonly alerts?: Alerts;
  /** Sets `ASSAY_TOPICS`, and grants nothing. */
  readonly topics?: Settings['ASSAY_TOPICS'];
  /** Lets it read every version of the files in `ASSAY_RAW`. */
  readonly readsRaw?: boolean;
  /** Lets it put and get files in `ASSAY_REPORTS`. */
  readonly writesReports?: boolean;
  /** Further settings, such as its own `ASSAY_OPTIONS`. They may hold tokens. Lambda allows 4 KB in all. */
  readonly settings?: Partial<Settings>;
}

/** What the functions of one stack share. */
interface Shared {
  readonly layers: lambda.ILayerVersion[];
  readonly logGroup: logs.ILogGroup;
  readonly securityGroups?: ec2.ISecurityGroup[];
}

/** Makes the Lambda functions of one lakehouse, in any stack. */
export class Handlers extends Construct {
  /** Changes whenever the spec, or the environment that it is read in, does. */
  readonly deploymentHash: string;
  readonly logRetention: logs.RetentionDays;
  private readonly files: ReadonlyMap<string, string>;
  private readonly sharedByStack = new Map<Stack, Shared>();
  private readonly prerequisites: IDependable[] = [];
  private stackWithOutputs?: Stack;

  constructor(
    scope: Construct,
    id: string,
    private readonly props: HandlersProps,
  ) {
    super(scope, id);
    const { least, most } = MEMORY_MIB;
    const mebibytes = props.memory?.toMebibytes() ?? least;
    if (!Token.isUnresolved(mebibytes) && (mebibytes < least || mebibytes > most)) {
      refuse(scope, `memory is ${mebibytes} MiB. Give from ${least} to ${most} MiB.`);
    }
    if (!props.vpc && (props.vpcSubnets ?? props.securityGroups)) {
      refuse(scope, 'vpcSubnets and securityGroups mean nothing without a VPC. Give vpc too.');
    }
    this.files = deploymentFiles(props.deployment);
    this.deploymentHash = digest(JSON.stringify([...this.files]));
    this.logRetention = props.logRetention ?? logs.RetentionDays.THREE_MONTHS;
  }

  /** The logs of the workflow's functions, or without a workflow those of this construct's stack. */
  get logGroup(): logs.ILogGroup {
    return this.sharedIn(this.stackWithOutputs ?? Stack.of(this)).logGroup;
  }

  /** The memory of the functions that read data, as a share of the usual. A token counts as the usual. */
  get shareOfUsualMemory(): number {
    const mebibytes = this.props.memory?.toMebibytes() ?? MEMORY_MIB.usual;
    return Token.isUnresolved(mebibytes) ? 1 : mebibytes / MEMORY_MIB.usual;
  }

  /** Functions that are made from now on are deployed only after this. */
  deployAfter(prerequisite: IDependable): void {
    this.prerequisites.push(prerequisite);
  }

  /** Notes a stack whose outputs describe the lakehouse. The first is the one that alerts give to `--stack`. */
  describeIn(stack: Stack): void {
    this.stackWithOutputs ??= stack;
    describedIn.set(stack, (describedIn.get(stack) ?? new Set<string>()).add(this.props.deployment.name));
  }

  /** A function with a role of its own, which can write logs and reach what the options name. */
  create(scope: Construct, id: string, options: HandlerOptions): lambda.Function {
    const { deployment, memory, vpc, vpcSubnets } = this.props;
    const stack = Stack.of(scope);
    const shared = this.sharedIn(stack);
    const parent = new Construct(scope, id);
    const role = new iam.Role(parent, 'Role', { assumedBy: new iam.ServicePrincipal('lambda.amazonaws.com') });
    shared.logGroup.grantWrite(role);
    if (vpc) {
      role.addManagedPolicy(iam.ManagedPolicy.fromAwsManagedPolicyName('service-role/AWSLambdaVPCAccessExecutionRole'));
    }
    const settings: Partial<Settings> = {
      ASSAY_STACK: Lazy.string({ produce: () => this.stackToName(stack).stackName }),
      ASSAY_LAKEHOUSE: Lazy.string({
        produce: () => ((describedIn.get(this.stackToName(stack))?.size ?? 0) > 1 ? deployment.name : ''),
      }),
      ...this.connect(role, options),
      ...options.settings,
    };
    const size = options.lightTimeout
      ? { memorySize: 1024, timeout: options.lightTimeout }
      : {
          memorySize: memory?.toMebibytes() ?? MEMORY_MIB.usual,
          timeout: Duration.minutes(15),
          ephemeralStorageSize: Size.gibibytes(10),
        };
    const given = Object.entries<unknown>(settings).filter(([, value]) => value !== undefined);
    const handler = new lambda.Function(parent, 'Function', {
      description: `${deployment.name}: ${options.description}`,
      runtime: RUNTIME,
      architecture: ARCHITECTURE,
      code: lambda.Code.fromAsset(builtAsset(options.name)),
      handler: 'index.handler',
      role,
      vpc,
      vpcSubnets,
      environment: Object.fromEntries(given.map(([name, value]) => [name, stack.toJsonString(value)])),
      ...shared,
      ...size,
    });
    handler.node.addDependency(...this.prerequisites);
    return handler;
  }

  /** A nested stack's name is known only within it. */
  private stackToName(own: Stack): Stack {
    const stack = this.stackWithOutputs ?? own;
    return Token.isUnresolved(stack.stackName) ? own : stack;
  }

  /** Grants what the options ask for, and gives the settings that say where it is. */
  private connect(role: iam.IRole, options: HandlerOptions): Partial<Settings> {
    const { buckets } = this.props;
    const { access, alerts, topics = alerts?._topicArns, readsRaw, writesReports } = options;
    alerts?.grantPublish(role);
    if (!buckets) return { ASSAY_TOPICS: topics };
    buckets._grantAccess(role, access);
    if (readsRaw) grantReadVersions(role, buckets.raw, buckets.encryptionKey);
    if (writesReports) grantReadAndPut(role, buckets.reports, buckets.encryptionKey);
    return {
      ASSAY_LOCATIONS: buckets._locations,
      ASSAY_TOPICS: topics,
      ...(readsRaw && { ASSAY_RAW: s3LocationOf(buckets.raw) }),
      ...(writesReports && { ASSAY_REPORTS: s3LocationOf(buckets.reports) }),
    };
  }

  /** Each stack has layers of its own: CloudFormation refuses to change an export that another stack uses. */
  private sharedIn(stack: Stack): Shared {
    const known = this.sharedByStack.get(stack);
    if (known) return known;
    const { deployment, vpc, securityGroups, removalPolicy = RemovalPolicy.RETAIN } = this.props;
    const scope = stack === Stack.of(this) ? this : new Construct(stack, `Assay-${deployment.name}`);
    const layer = (id: string, path: string, description: string): lambda.LayerVersion =>
      new lambda.LayerVersion(scope, id, {
        code: lambda.Code.fromAsset(path),
        description,
        compatibleArchitectures: [ARCHITECTURE],
      });
    const shared = {
      logGroup: new logs.LogGroup(scope, 'Logs', { retention: this.logRetention, removalPolicy }),
      layers: [
        layer('DuckDb', builtAsset('duckdb-layer.zip'), 'DuckDB for Linux on x86-64.'),
        layer(
          'Spec',
          layerFolder(scope, this.deploymentHash, this.files),
          `The spec of ${deployment.name}, with the fingerprint ${fingerprintOf(deployment)}.`,
        ),
      ],
      securityGroups: vpc && [...(securityGroups ?? [new ec2.SecurityGroup(scope, 'SecurityGroup', { vpc })])],
    };
    this.sharedByStack.set(stack, shared);
    return shared;
  }
}
