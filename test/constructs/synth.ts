import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { App, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { Lakehouse, type LakehouseProps } from '../../lib/constructs';
import { smallShop } from './small-shop';

const folder = mkdtempSync(join(tmpdir(), 'assay-synth-'));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** A stack in an app that does not copy the assets. */
export function newStack(name = 'Test', context: object = {}): Stack {
  const outdir = mkdtempSync(join(folder, 'cdk.out-'));
  return new Stack(new App({ outdir, context: { 'aws:cdk:disable-asset-staging': true, ...context } }), name);
}

/** Another stack of the same app. */
export function besides(stack: Stack, name: string): Stack {
  return new Stack(stack.node.root as App, name);
}

export function templateOf(props: Partial<LakehouseProps> = {}, stack = newStack()): Template {
  new Lakehouse(stack, 'Shop', { spec: smallShop, ...props });
  return Template.fromStack(stack);
}

export interface Resource<Properties> {
  readonly id: string;
  readonly Properties: Properties;
  readonly DeletionPolicy?: string;
  readonly DependsOn?: readonly string[];
}

export function resourcesOf<Properties = Record<string, unknown>>(
  template: Template,
  type: string,
): Resource<Properties>[] {
  return Object.entries(template.findResources(type)).map(
    ([id, resource]) => ({ id, ...resource }) as Resource<Properties>,
  );
}

/** A value with its joins done, and each reference written as `<LogicalId>` without the id's hash. */
export function flattened(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(flattened);
  if (typeof value !== 'object' || value === null) return value;
  const named = (id: unknown): string => `<${String(id).replace(/[0-9A-F]{8}$/, '')}>`;
  if ('Ref' in value) return named(value.Ref);
  if ('Fn::GetAtt' in value) return named((value['Fn::GetAtt'] as string[])[0]);
  if ('Fn::ImportValue' in value)
    return named(/(?:Ref|GetAtt)(\w+?)[0-9A-F]{8}/.exec(String(value['Fn::ImportValue']))?.[1]);
  // The CDK takes a state machine's name from its ARN this way.
  if ('Fn::Select' in value) return /<\w+>/.exec(JSON.stringify(flattened(value['Fn::Select'])))?.[0];
  if ('Fn::Base64' in value) return `base64(${flattened(value['Fn::Base64'])})`;
  if ('Fn::Join' in value) {
    const [separator, parts] = flattened(value['Fn::Join']) as [string, string[]];
    return parts.join(separator);
  }
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, flattened(item)]));
}

/** Each `action resource` that the role whose logical id starts with `role` is allowed. */
export function permissionsOf(template: Template, role: string | RegExp): string[] {
  type Policy = { PolicyDocument: { Statement: { Effect: string; Action: unknown; Resource: unknown }[] } };
  return resourcesOf<Policy>(template, 'AWS::IAM::Policy')
    .filter(({ id }) => id.search(role) === 0)
    .flatMap(({ Properties }) => Properties.PolicyDocument.Statement)
    .filter(({ Effect }) => Effect === 'Allow')
    .flatMap(({ Action, Resource }) =>
      [Action].flat().flatMap((action) => [flattened(Resource)].flat().map((resource) => `${action} ${resource}`)),
    );
}
