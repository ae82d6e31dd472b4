import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse, resolve } from 'node:path';
import { Duration, type RemovalPolicy, Size, Stack, Stage } from 'aws-cdk-lib';
import * as iam from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import * as logs from 'aws-cdk-lib/aws-logs';
import { Construct } from 'constructs';
import { withCustomModules } from '../spec/custom-modules';
import { bundleForLambda } from '../spec/load-module';
import {
  DEPLOYMENT_MODULE,
  DEPLOYMENT_PACKAGE,
  type Deployment,
  type HandlerName,
  type Settings,
} from './handler-contract';
import { digest } from './names';
import type { AreaAccess, Storage } from './storage';

const RUNTIME = new lambda.Runtime('nodejs24.x', lambda.RuntimeFamily.NODEJS);
const ARCHITECTURE = lambda.Architecture.X86_64;

export interface HandlersProps {
  readonly deployment: Deployment;
  readonly storage: Storage;
  /** The memory of the functions that read data. */
  readonly memory: Size;
  readonly logRetention: logs.RetentionDays;
  readonly removalPolicy: RemovalPolicy;
}

export interface HandlerOptions {
  readonly name: HandlerName;
  readonly description: string;
  readonly access: AreaAccess;
  /** For a function that touches only small files, and so needs little memory and no extra disk. */
  readonly lightTimeout?: Duration;
  readonly topics?: Settings['ASSAY_TOPICS'];
}

/** What the Lambda functions share: their layers and their log group. */
export class Handlers extends Construct {
  readonly logGroup: logs.ILogGroup;
  /** Changes whenever the spec, or the environment that it is read in, does. */
  readonly deploymentHash: string;
  private readonly layers: lambda.ILayerVersion[];

  constructor(
    scope: Construct,
    id: string,
    private readonly props: HandlersProps,
  ) {
    super(scope, id);
    const { deployment, logRetention, removalPolicy } = props;
    const files = deploymentFiles(deployment);
    this.deploymentHash = digest(JSON.stringify([...files]));
    this.logGroup = new logs.LogGroup(this, 'Logs', { retention: logRetention, removalPolicy });
    const specFolder = layerFolder(this, this.deploymentHash, files);
    this.layers = [
      this.layer('DuckDb', builtAsset('duckdb-layer.zip'), 'DuckDB for Linux on x86-64.'),
      this.layer('Spec', specFolder, `The spec of ${deployment.name}.`),
    ];
  }

  /** A function with a role of its own, which can write logs and reach the given areas. */
  create(scope: Construct, id: string, options: HandlerOptions): lambda.Function {
    const { deployment, storage, memory } = this.props;
    const parent = new Construct(scope, id);
    const role = new iam.Role(parent, 'Role', { assumedBy: new iam.ServicePrincipal('lambda.amazonaws.com') });
    this.logGroup.grantWrite(role);
    storage.grantAccess(role, options.access);

    const settings: Partial<Settings> = {
      ASSAY_LOCATIONS: storage.locations,
      ...(options.topics && { ASSAY_TOPICS: options.topics }),
    };
    const size = options.lightTimeout
      ? { memorySize: 1024, timeout: options.lightTimeout }
      : { memorySize: memory.toMebibytes(), timeout: Duration.minutes(15), ephemeralStorageSize: Size.gibibytes(10) };
    return new lambda.Function(parent, 'Function', {
      description: `${deployment.name}: ${options.description}`,
      runtime: RUNTIME,
      architecture: ARCHITECTURE,
      code: lambda.Code.fromAsset(builtAsset(options.name)),
      handler: 'index.handler',
      layers: this.layers,
      role,
      logGroup: this.logGroup,
      environment: Object.fromEntries(
        Object.entries(settings).map(([name, value]) => [name, Stack.of(this).toJsonString(value)]),
      ),
      ...size,
    });
  }

  private layer(id: string, path: string, description: string): lambda.LayerVersion {
    return new lambda.LayerVersion(this, id, {
      code: lambda.Code.fromAsset(path),
      description,
      compatibleArchitectures: [ARCHITECTURE],
    });
  }
}

/** A path in dist/assets, whether this file runs from dist/ or from the sources. */
function builtAsset(name: string): string {
  const path = [join(__dirname, '../../assets', name), join(__dirname, '../../dist/assets', name)].find(existsSync);
  if (path === undefined) {
    throw new Error(`cdk-assay lacks its built asset "${name}". Install it again, or in a checkout run npm run build.`);
  }
  return path;
}

/** A folder that outlives the synth: with staging off, the cloud assembly points at an asset instead of copying it. */
function layerFolder(scope: Construct, hash: string, modules: ReadonlyMap<string, string>): string {
  const folder = resolve(Stage.of(scope)?.outdir ?? tmpdir(), `.assay-${hash.slice(0, 16)}`);
  for (const [module, text] of modules) {
    const path = join(folder, 'nodejs/node_modules', module);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  return folder;
}

/** The text of each module of the spec's layer. The deployed spec names its custom checks by where they are there. */
function deploymentFiles(deployment: Deployment): Map<string, string> {
  const files = new Map<string, string>();
  const spec = withCustomModules(deployment.spec, (path) => {
    const code = bundleForLambda(path);
    const module = `${DEPLOYMENT_PACKAGE}/${digest(code).slice(0, 16)}/${parse(path).name}.js`;
    files.set(module, code);
    return module;
  });
  return files.set(DEPLOYMENT_MODULE, JSON.stringify({ ...deployment, spec }));
}
