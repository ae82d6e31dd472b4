import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DescribeStacksCommand, paginateListStackResources } from '@aws-sdk/client-cloudformation';
import { App, Stack as CdkStack } from 'aws-cdk-lib';
import { ACCOUNT, REGION } from '../../../lib/emulator/offline';
import { type DeployedLakehouse, lakehousesIn } from '../../../lib/aws/stack-outputs';
import { sh } from '../support/shell';
import { type Cloud } from './cloud';
import { execute } from './executions';
import { ResolvedTemplate } from './template';

export const ROOT = join(__dirname, '../../..');

interface Target {
  readonly Arn: string;
  readonly Input?: string;
  readonly InputTransformer?: { readonly InputTemplate: string };
}

function cdk(cloud: Cloud, cwd: string, ...args: string[]): Promise<string> {
  const cli = join(ROOT, 'node_modules/aws-cdk/bin/cdk');
  return sh(cwd, [process.execPath, cli, ...args, '--no-notices', '--ci'], cloud.env);
}

export async function bootstrap(cloud: Cloud): Promise<void> {
  await cdk(cloud, cloud.folder, 'bootstrap', `aws://${ACCOUNT}/${REGION}`);
}

/** A stack that the CDK's own CLI deploys. */
export class Stack {
  template = new ResolvedTemplate({}, new Map());
  lakehouses: readonly DeployedLakehouse[] = [];

  constructor(
    readonly cloud: Cloud,
    readonly name: string,
  ) {}

  /** Runs `cdk deploy` in the checkout, as its README says to. */
  async deployExample(): Promise<void> {
    const output = mkdtempSync(join(this.cloud.folder, 'cdk.out-'));
    await this.deployAssembly(output, '--output', output);
  }

  /** Deploys what `define` puts in the stack, with the feature flags of the checkout. */
  async deploy(define: (stack: CdkStack) => void): Promise<void> {
    const { context } = JSON.parse(readFileSync(join(ROOT, 'cdk.json'), 'utf8'));
    const app = new App({ outdir: mkdtempSync(join(this.cloud.folder, 'cdk.out-')), context });
    define(new CdkStack(app, this.name));
    const { directory } = app.synth();
    await this.deployAssembly(directory, '--app', directory, '--method', 'direct');
  }

  /** Does what a rule does when its time or its event comes, and waits for its targets to end. */
  fire(logicalId: RegExp, time = new Date()): Promise<unknown[]> {
    const rule = this.template.only<{ Targets: Target[] }>('AWS::Events::Rule', logicalId);
    const event = { id: randomUUID(), time: time.toISOString() };
    return Promise.all(
      rule.properties.Targets.map(async ({ Arn, Input, InputTransformer }) => {
        const filled = InputTransformer?.InputTemplate.replace(
          /<(id|time)>/g,
          (_all, field: 'id' | 'time') => `"${event[field]}"`,
        );
        const input = JSON.parse(filled ?? Input ?? JSON.stringify(event));
        if (Arn.includes(':stateMachine:')) return (await execute(this.cloud, Arn, input)).status;
        return this.cloud.request('lambda', `/2015-03-31/functions/${Arn.replace(/.*:/, '')}/invocations`, input);
      }),
    );
  }

  private async deployAssembly(assembly: string, ...args: string[]): Promise<void> {
    const { cloudFormation: client } = this.cloud;
    const StackName = this.name;
    await cdk(this.cloud, ROOT, 'deploy', StackName, '--require-approval', 'never', ...args);

    const { Stacks: [described] = [] } = await client.send(new DescribeStacksCommand({ StackName }));
    const physicalIds = new Map([
      ['AWS::StackName', StackName],
      ['AWS::StackId', described?.StackId ?? ''],
    ]);
    for await (const { StackResourceSummaries = [] } of paginateListStackResources({ client }, { StackName })) {
      for (const { LogicalResourceId = '', PhysicalResourceId = '' } of StackResourceSummaries) {
        physicalIds.set(LogicalResourceId, PhysicalResourceId);
      }
    }
    const { Resources } = JSON.parse(readFileSync(join(assembly, `${StackName}.template.json`), 'utf8'));
    this.template = new ResolvedTemplate(Resources, physicalIds);
    this.lakehouses = lakehousesIn(described?.Outputs?.map(({ OutputValue = '' }) => OutputValue) ?? []);
  }
}
