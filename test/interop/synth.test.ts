// The example's stack, as the real CDK CLI synthesizes it, and one with every other part, before the offline checkers.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import validateAsl from 'asl-validator';
import { App, Duration, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Schedule } from 'aws-cdk-lib/aws-events';
import { Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { AwsSolutionsChecks } from 'cdk-nag';
import { ChatAlerts, Lakehouse, QualityGate } from '../../lib/constructs';
import { smallShop as spec } from '../constructs/small-shop';
import { flattened, resourcesOf } from '../constructs/synth';
import { pythonPath } from './support/python';
import { sh, userEnvironment } from './support/shell';

const root = join(__dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'assay-synth-'));
const templateFiles = ['cli/AssayShop', 'parts/Parts'].map((name) => join(folder, `${name}.template.json`));

/** Each is matched against `<rule>[<finding>] <construct path>`. */
const NAG_WAIVERS = [
  {
    finding: /^AwsSolutions-IAM5\[Resource::(<\w+(Storage\w+)\.Arn>|arn:\S+:s3:::exports)\/\S*\*\S*\] /,
    reason: 'Files get their names at run time. Each role is held to the folders that it needs.',
  },
  {
    finding:
      /^AwsSolutions-IAM5\[Resource::<\w+Function\w+\.Arn>:\*\] \S+\/(Workflow|Schedule|CatchUp|Audit)\/Default\/Role\//,
    reason: 'The CDK lets a workflow invoke any version of the functions that it names.',
  },
  {
    finding: /^AwsSolutions-IAM5\[Resource::\*\] \S+\/(Workflow|Schedule|CatchUp|Audit)\/Default\/Role\//,
    reason: 'The log delivery actions of Step Functions take no resource.',
  },
  {
    finding: /^AwsSolutions-IAM5\[Resource::arn:\S+:execution:.*:\*\] \S+\/(Schedule\/Handler|Monitor\/Check)\//,
    reason: 'Executions get their names at run time. These roles can describe those of one workflow.',
  },
  {
    finding:
      /^AwsSolutions-IAM5\[Resource::arn:\S+:(dataQualityRuleset\/\w*|table\/\w+\/|log-group:\/aws-glue\/|:aws-glue-ml-\S+)\*\] \S+\/Audit\//,
    reason: "Glue asks for these, and a pattern for each layer keeps the policies within IAM's limits.",
  },
  {
    finding: /^AwsSolutions-IAM5\[Action::s3:(GetObject|GetBucket|List)\*\] \S+\/Audit\/RunRole\//,
    reason: "These are the CDK's grant to read a bucket, here on the folders of silver and gold.",
  },
  {
    finding: /^AwsSolutions-IAM5\[Resource::(\*|arn:\S+:log-group:\/aws-glue\/jobs\*)\] \S+\/Spark\/Role\//,
    reason: 'Glue names its log groups at run time, and GetSecurityConfiguration takes no resource.',
  },
  {
    finding: /^AwsSolutions-L1 /,
    reason: 'The runtime is fixed by each release, so that a newer CDK cannot move prebuilt handlers to another.',
  },
  {
    finding: /^AwsSolutions-SF2 /,
    reason: "The execution's history already times each step, and X-Ray would need wider permissions.",
  },
  {
    finding: /^AwsSolutions-SQS3 \S+\/Workflow\/Trigger\/DeadLetters\//,
    reason: "This is the rule's dead-letter queue, which needs none of its own.",
  },
];

let synthOutput: string;
let parts: App;

/** With the checkout's flags, a finding of the CDK's validator stops this synth too. */
function synthParts(): App {
  const { context } = JSON.parse(readFileSync(join(root, 'cdk.json'), 'utf8'));
  const app = new App({
    outdir: join(folder, 'parts'),
    context: { ...context, 'aws:cdk:disable-asset-staging': true },
  });
  const stack = new Stack(app, 'Parts');
  const schedule = Schedule.rate(Duration.hours(1));
  const { alerts, tables } = new Lakehouse(stack, 'Shop', {
    spec,
    schedule,
    encryptionKey: new Key(stack, 'Key', { enableKeyRotation: true }),
    alerts: { emails: ['data@example.com'] },
    audit: { schedule, afterPublish: true },
  });
  new ChatAlerts(stack, 'Chat', { alerts });
  const source = { bucket: Bucket.fromBucketName(stack, 'Exports', 'exports') };
  new QualityGate(stack, 'Alone', { spec, source });
  new QualityGate(stack, 'Against', { tables, source });
  app.synth();
  return app;
}

beforeAll(async () => {
  const env = { ...userEnvironment(), CDK_DOCKER: join(folder, 'no-docker') } as NodeJS.ProcessEnv;
  delete env.AWS_ACCESS_KEY_ID;
  delete env.AWS_SECRET_ACCESS_KEY;
  // Where the host permits it, the synth runs with no network at all.
  const isolation = spawnSync('unshare', ['-n', 'true']).status === 0 ? ['unshare', '-n'] : [];
  const synth = [
    'node_modules/.bin/cdk',
    'synth',
    '--strict',
    '--quiet',
    '--no-notices',
    '--output',
    join(folder, 'cli'),
  ];
  const running = sh(root, [...isolation, 'sh', '-c', '"$@" 2>&1', 'sh', ...synth], env);
  parts = synthParts();
  synthOutput = await running;
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

test("the CDK's validator has no finding, and nothing deprecated is used", () => {
  expect(synthOutput).not.toMatch(/warning|error|violation|deprecated/i);
});

test('cfn-lint has no finding', async () => {
  // W3005 is a DependsOn that a reference implies. The CDK adds one between each function and its role.
  const args = [...templateFiles, '--ignore-checks', 'W3005'];
  expect(await sh(root, [join(pythonPath, '../cfn-lint'), ...args])).toBe('');
});

test('asl-validator has no finding', () => {
  const definitions = templateFiles
    .map((file) => Template.fromString(readFileSync(file, 'utf8')))
    .flatMap((template) => resourcesOf(template, 'AWS::StepFunctions::StateMachine'))
    .map(({ Properties }) => (flattened(Properties.DefinitionString) as string).replaceAll('<AWS::Partition>', 'aws'));
  // Each has a workflow, a catch-up and an audit, and the second a scheduled run too.
  expect(definitions.map((text) => validateAsl(JSON.parse(text)).errors)).toEqual(Array(7).fill([]));
});

test("cdk-nag's AwsSolutions pack finds only what is waived, and every waiver is needed", () => {
  // It has every resource of the example's kind, and more.
  const findings = new AwsSolutionsChecks(parts)
    .validateScope(parts)
    .violations.flatMap(({ ruleName, violatingResources }) =>
      violatingResources.map(({ constructPath }) => `${ruleName} ${constructPath}`),
    );
  expect(findings.filter((found) => !NAG_WAIVERS.some(({ finding }) => finding.test(found)))).toEqual([]);
  expect(NAG_WAIVERS.filter(({ finding }) => !findings.some((found) => finding.test(found)))).toEqual([]);
});
