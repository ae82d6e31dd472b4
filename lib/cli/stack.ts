import { type Command, InvalidArgumentError, Option } from 'commander';
import { explainingAws } from '../aws/explain';
import type { StackChoice } from '../aws/find-lakehouse';
import type { RemoteLakehouse } from '../aws/remote-lakehouse';
import { type DeployedLakehouse, specFingerprint } from '../aws/stack-outputs';
import { UsageError } from '../common/errors';
import { printable, quoted } from '../common/words';
import type { LakehouseSpec } from '../spec/types';

/** The flags that `onStack` adds. */
export interface StackFlags {
  readonly stack?: string;
  readonly lakehouse?: string;
}

/** Gives a command the flags that choose a deployed lakehouse. */
export function onStack(command: Command): Command {
  const stack = new Option('--stack <name>', 'use the lakehouse of this deployed CloudFormation stack');
  return command
    .addOption(stack.argParser(parseStackName).conflicts('lake'))
    .option('--lakehouse <name>', 'with --stack, which of its lakehouses')
    .hook('preAction', () => {
      const flags = command.opts<StackFlags>();
      if (flags.lakehouse !== undefined && flags.stack === undefined)
        throw new UsageError('--lakehouse needs --stack.');
    });
}

function parseStackName(text: string): string {
  if (/^([a-z][a-z0-9-]*|arn:[\w:/.-]+)$/i.test(text)) return text;
  throw new InvalidArgumentError("Give the stack's name in CloudFormation (letters, digits and hyphens), or its ARN.");
}

export function withStack<Result>(
  { stack, lakehouse, specName }: StackChoice,
  work: (remote: RemoteLakehouse) => Promise<Result>,
): Promise<Result> {
  return explainingAws(async () => {
    // The AWS SDK is loaded only now, so that a local command does not wait for it.
    const aws = require('../aws/remote-lakehouse') as typeof import('../aws/remote-lakehouse');
    const remote = await aws.RemoteLakehouse.find({ stack, lakehouse, specName });
    try {
      return await work(remote);
    } finally {
      remote.close();
    }
  });
}

/** The environment whose rules apply on a stack is always the deployed one. */
export function deployedEnvironment({ name, environment }: DeployedLakehouse, asked?: string): string | undefined {
  if (asked === undefined || asked === environment) return environment;
  const deployed = environment === undefined ? 'no environment' : `the environment ${quoted(environment)}`;
  throw new UsageError(`${name} was deployed with ${deployed}, not ${quoted(asked)}. Leave out --environment.`);
}

export function assertIsDeployed(spec: LakehouseSpec, path: string, { name, fingerprint }: DeployedLakehouse): void {
  if (specFingerprint(spec) === fingerprint) return;
  throw new UsageError(
    `${printable(path)} differs from the spec that ${name} was deployed with, so nothing was written. ` +
      'Deploy it first, or give the deployed version. With --dry-run you can see what this one would do.',
  );
}
