import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type IncomingMessage, type ServerResponse, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { json } from 'node:stream/consumers';
import { CreateBucketCommand, PutBucketVersioningCommand } from '@aws-sdk/client-s3';
import { CreateTopicCommand, SNSClient, SubscribeCommand } from '@aws-sdk/client-sns';
import { App, Stack } from 'aws-cdk-lib';
import { unzipSync } from 'fflate';
import { Lakehouse } from '../../../lib/constructs';
import type { LakehouseSpec } from '../../../lib/spec/types';
import { applyOfflineSettings } from '../../../scripts/offline.js';
import { LambdaHost } from './lambda-host';
import { ACCOUNT, Moto, REGION } from './moto';
import { ResolvedTemplate } from './template';

interface FunctionProperties {
  readonly Code: { readonly S3Key: string };
  readonly Layers: readonly string[];
  readonly Role: string;
  readonly MemorySize: number;
  readonly Environment: { readonly Variables: Record<string, string> };
}

/** What the custom resource told CloudFormation. */
export interface DeployResult {
  readonly Status: 'SUCCESS' | 'FAILED';
  readonly Reason?: string;
}

/**
 * Does CloudFormation's part for a synthesized Lakehouse. The functions run the staged assets from a temporary folder,
 * so that nothing can resolve from the checkout's node_modules.
 */
export class Deployment {
  static async start(): Promise<Deployment> {
    const folder = mkdtempSync(join(tmpdir(), 'assay-emulator-'));
    const lambda = await LambdaHost.start(folder);
    return new Deployment(folder, lambda, await Moto.start(folder, lambda.port));
  }

  template = new ResolvedTemplate({});
  stateMachineArn = '';
  alertQueueUrl = '';

  private constructor(
    readonly folder: string,
    readonly lambda: LambdaHost,
    readonly moto: Moto,
  ) {}

  /** Creates or updates the stack. As in its template, the steps get a spec only once the tables have accepted it. */
  async deploy(spec: LakehouseSpec): Promise<DeployResult> {
    const app = new App({ outdir: mkdtempSync(join(this.folder, 'cdk.out-')) });
    new Lakehouse(new Stack(app, 'Test'), 'Shop', { spec });
    const assembly = app.synth();
    const template = new ResolvedTemplate(assembly.getStackByName('Test').template.Resources);
    const isNew = this.stateMachineArn === '';
    if (isNew) await this.createServices(template);

    const [, tables] = template.only<{ ServiceToken: string }>('Custom::AssayTables');
    const creator = tables.ServiceToken.replace(/.*:/, '');
    const functions = template.all<FunctionProperties>('AWS::Lambda::Function');
    const install = (wanted: (name: string) => boolean): void => {
      for (const [name, properties] of functions.filter(([name]) => wanted(name))) {
        this.installFunction(name, properties, template, assembly.directory);
      }
    };
    install((name) => name === creator);
    const result = await this.runCustomResource(creator, isNew ? 'Create' : 'Update');
    if (result.Status === 'SUCCESS') {
      install((name) => name !== creator);
      this.template = template;
    }
    return result;
  }

  /** The bucket whose logical id has `part` in it. */
  bucket(part: string): string {
    const [id = ''] = this.template.all('AWS::S3::Bucket').find(([name]) => name.includes(part)) ?? [];
    return this.template.ref(id);
  }

  async stop(): Promise<void> {
    this.lambda.stop();
    await this.moto.stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async createServices(template: ResolvedTemplate): Promise<void> {
    const { moto } = this;
    for (const [id, bucket] of template.all<{ VersioningConfiguration?: object }>('AWS::S3::Bucket')) {
      const Bucket = template.ref(id);
      await moto.s3.send(new CreateBucketCommand({ Bucket }));
      const { VersioningConfiguration } = bucket;
      if (VersioningConfiguration)
        await moto.s3.send(new PutBucketVersioningCommand({ Bucket, VersioningConfiguration }));
    }

    const queue = await moto.call<{ QueueUrl: string }>('sqs', 'CreateQueue', { QueueName: 'alerts' });
    this.alertQueueUrl = queue.QueueUrl;
    const sns = new SNSClient({ endpoint: moto.endpoint });
    for (const [Name] of template.all('AWS::SNS::Topic')) {
      const { TopicArn } = await sns.send(new CreateTopicCommand({ Name }));
      const Endpoint = `arn:aws:sqs:${REGION}:${ACCOUNT}:alerts`;
      await sns.send(new SubscribeCommand({ TopicArn, Protocol: 'sqs', Endpoint }));
    }
    sns.destroy();

    const [name, machine] = template.only<{ DefinitionString: string }>('AWS::StepFunctions::StateMachine');
    const created = await moto.call<{ stateMachineArn: string }>('states', 'CreateStateMachine', {
      name,
      definition: machine.DefinitionString,
      roleArn: `arn:aws:iam::${ACCOUNT}:role/workflow`,
    });
    this.stateMachineArn = created.stateMachineArn;
  }

  private installFunction(
    name: string,
    properties: FunctionProperties,
    template: ResolvedTemplate,
    assembly: string,
  ): void {
    const layers = new Map(template.all<{ Content: { S3Key: string } }>('AWS::Lambda::LayerVersion'));
    const opt = join(assembly, 'opt');
    if (!existsSync(opt)) {
      for (const layer of properties.Layers) unpack(assembly, layers.get(layer)?.Content.S3Key ?? '', opt);
    }
    const codeFolder = join(assembly, name);
    unpack(assembly, properties.Code.S3Key, codeFolder);
    this.lambda.deploy(name, {
      codeFolder,
      environment: {
        ...applyOfflineSettings({}),
        AWS_ENDPOINT_URL: this.moto.endpoint,
        AWS_ENDPOINT_URL_S3: this.moto.endpoint,
        // This is how the record of calls tells the roles apart.
        AWS_ACCESS_KEY_ID: properties.Role.replace(/.*:/, ''),
        AWS_LAMBDA_FUNCTION_MEMORY_SIZE: String(properties.MemorySize),
        NODE_PATH: join(opt, 'nodejs/node_modules'),
        ...properties.Environment.Variables,
      },
    });
  }

  private async runCustomResource(name: string, RequestType: string): Promise<DeployResult> {
    let result: DeployResult | undefined;
    const server = createServer(async (request: IncomingMessage, response: ServerResponse) => {
      result = (await json(request)) as DeployResult;
      response.end();
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { error } = await this.lambda.invoke(name, {
      RequestType,
      RequestId: randomUUID(),
      LogicalResourceId: 'Tables',
      ResponseURL: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    });
    server.close().closeAllConnections();
    if (!result) throw new Error(`The custom resource did not answer: ${JSON.stringify(error)}`);
    return result;
  }
}

/** Puts the content of a staged asset, which is a zip or a folder, into `target`. */
function unpack(assembly: string, s3Key: string, target: string): void {
  const zip = join(assembly, `asset.${s3Key}`);
  if (!existsSync(zip)) return cpSync(zip.replace(/\.zip$/, ''), target, { recursive: true });
  for (const [path, bytes] of Object.entries(unzipSync(new Uint8Array(readFileSync(zip))))) {
    mkdirSync(dirname(join(target, path)), { recursive: true });
    writeFileSync(join(target, path), bytes);
  }
}
