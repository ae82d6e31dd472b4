import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App, Duration, LegacyStackSynthesizer, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { StringParameter } from 'aws-cdk-lib/aws-ssm';
import { Lakehouse, QualityGate } from '../../lib/constructs';
import type { LakehouseSpec, RuleSpec } from '../../lib/spec';
import { stableTemplate } from '../../lib/testing';
import { besides, newStack } from '../constructs/synth';
import { temporaryFolder } from '../support/lake';

// The CDK's own rules take seconds to start, and the tests of the constructs apply them.
process.env.CDK_VALIDATION = 'false';

const specWith = (rule: RuleSpec): LakehouseSpec => ({
  name: 'shop',
  datasets: { items: { columns: { n: 'int' }, rules: { rule } } },
});

function folderWith(name: string, text: string): string {
  const folder = join(temporaryFolder(), 'code');
  mkdirSync(folder);
  writeFileSync(join(folder, name), text);
  return folder;
}

/** With these, the template names the paths of its assets, and each build has other hashes for all of them. */
const asBuild = (build: string): object => ({
  '@aws-cdk/core:assetHashSalt': build,
  'aws:cdk:enable-asset-metadata': true,
  '@aws-cdk/aws-lambda:recognizeLayerVersion': true,
});

function lakehouseOf(build: string): Template {
  const stack = newStack('Test', asBuild(build));
  const code = folderWith('check.js', `exports.check = () => ({ passed: true, message: '${build}' });`);
  const custom = { module: join(code, 'check.js'), export: 'check', sql: 'SELECT 1 AS one' };
  new Lakehouse(stack, 'Shop', { spec: specWith({ custom }), alerts: { emails: ['a@example.com'] } });
  return Template.fromStack(stack);
}

test('another build in another folder gives the same snapshot, which still shows the props', () => {
  const [first, second] = [lakehouseOf('one'), lakehouseOf('two')];
  const hashesOf = (template: object): string[] => JSON.stringify(template).match(/[0-9a-f]{64}/g) ?? [];
  expect(hashesOf(first).filter((hash) => !hashesOf(second).includes(hash)).length).toBeGreaterThan(15);
  expect(stableTemplate(second)).toEqual(stableTemplate(first));
  expect(stableTemplate(first.toJSON())).toEqual(stableTemplate(first));
  expect(hashesOf(first)).not.toEqual([]);
  expect(JSON.stringify(stableTemplate(first))).toContain('a@example.com');
});

test('a change of the spec shows where only its layer holds it', () => {
  const gateWith = (action: 'warn' | 'halt'): object => {
    const stack = newStack();
    const source = { bucket: Bucket.fromBucketName(stack, 'In', 'incoming') };
    new QualityGate(stack, 'Gate', { spec: specWith({ column: 'n', above: 0, action }), source });
    return stableTemplate(Template.fromStack(stack));
  };
  expect(gateWith('warn')).toEqual(gateWith('warn'));
  expect(gateWith('warn')).not.toEqual(gateWith('halt'));
});

describe("the user's own function", () => {
  function functionIn(stack: Stack, code: string, seconds = 3): lambda.Function {
    return new lambda.Function(stack, 'Own', {
      code: lambda.Code.fromAsset(folderWith('index.js', code)),
      ...{ handler: 'index.handler', runtime: lambda.Runtime.NODEJS_22_X, timeout: Duration.seconds(seconds) },
    });
  }

  test('has versions that do not follow its code, in other stacks too', () => {
    const templatesOf = (code: string, seconds?: number): Template[] => {
      const stack = newStack('Test', asBuild(code));
      const [own, other] = [functionIn(stack, code, seconds), besides(stack, 'Other')];
      own.addAlias('live');
      new StringParameter(other, 'Arn', { stringValue: own.currentVersion.functionArn });
      new StringParameter(other, 'Number', { stringValue: own.currentVersion.version });
      return [stack, other].map((one) => Template.fromStack(one));
    };
    const [first, second] = [templatesOf('1'), templatesOf('2')];
    expect(second[1].toJSON()).not.toEqual(first[1].toJSON());
    expect(second.map(stableTemplate)).toEqual(first.map(stableTemplate));
    expect(stableTemplate(templatesOf('1', 9)[0])).not.toEqual(stableTemplate(first[0]));
  });

  test('has parameters that do not follow its code, under the legacy synthesizer', () => {
    const templateOf = (code: string): object => {
      const stack = new Stack(new App({ outdir: temporaryFolder() }), 'Old', {
        synthesizer: new LegacyStackSynthesizer(),
      });
      functionIn(stack, code);
      return stableTemplate(Template.fromStack(stack));
    };
    expect(templateOf('2')).toEqual(templateOf('1'));
  });
});

test('a hash that names no asset stays', () => {
  const template = { Resources: { Pin: { Type: 'AWS::SSM::Parameter', Properties: { Value: 'ab'.repeat(32) } } } };
  expect(stableTemplate(template)).toEqual(template);
});

test('a stack is not a template', () => {
  expect(() => stableTemplate(newStack())).toThrow('Give Template.fromStack(stack)');
});
