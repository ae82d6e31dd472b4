import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { UsageError } from '../common/errors';
import { printable } from '../common/words';
import { FolderStore } from '../lake/folder-store';
import type { Store } from '../lake/store';
import type { PipelineContext } from '../pipeline';
import { loadSpec } from '../spec/load';
import { resolveSpec } from '../spec/resolve';
import { environmentOption, lakeOption, parseInstant, specArgument } from './options';
import { type StackFlags, assertIsDeployed, deployedEnvironment, onStack, withStack } from './stack';
import { assertSpecBinds, checkLakePath, contextsOf, withEngine } from './workspace';

/** The flags that `onLake` adds. */
export interface LakeFlags extends StackFlags {
  readonly lake: string;
  readonly environment?: string;
  readonly now?: string;
}

export interface LakeUse {
  /** Whether the work runs the spec's rules, whose SQL is then bound first. On a stack it needs the deployed spec. */
  readonly judges?: boolean;
  /** Whether the work readies a stack's tables for a spec that is not deployed yet. */
  readonly beforeDeploy?: boolean;
  /** Keep every write in the scratch folder. */
  readonly dryRun?: boolean;
  /** Further files that the engine may read. */
  readonly files?: readonly string[];
}

/** Gives a command the spec argument, and the flags that choose a lake. */
export function choosingLake(command: Command): Command {
  return onStack(command.addArgument(specArgument()).addOption(lakeOption()));
}

/** The same, with the flags for the environment and the clock. */
export function onLake(command: Command): Command {
  return choosingLake(command).addOption(environmentOption()).option('--now <iso>', 'set the clock', parseInstant);
}

/** Runs `work` on a lake that exists: a folder, or the buckets of a deployed stack. */
export async function withLake<Result>(
  specPath: string,
  { lake, stack, lakehouse, environment: asked, now }: LakeFlags,
  { judges, beforeDeploy, dryRun, files }: LakeUse,
  work: (context: PipelineContext) => Promise<Result>,
): Promise<Result> {
  const spec = loadSpec(specPath);
  const workOn = (store: Store, environment?: string, folder?: string): Promise<Result> => {
    const model = resolveSpec(spec, environment);
    return withEngine({ lake: folder, files }, async (engine) => {
      if (judges) await assertSpecBinds(spec, specPath, engine);
      return work(contextsOf({ model, store, engine }, { dryRun, now })());
    });
  };
  if (stack !== undefined) {
    return withStack({ stack, lakehouse, specName: spec.name }, ({ deployed, store }) => {
      if (judges && !dryRun && !beforeDeploy) assertIsDeployed(spec, specPath, deployed);
      return workOn(store, deployedEnvironment(deployed, asked));
    });
  }
  checkLakePath(lake);
  if (!existsSync(lake))
    throw new UsageError(
      `There is no lake in ${printable(lake)}. Give its folder with --lake, or use assay run first.`,
    );
  return workOn(new FolderStore(lake), asked, lake);
}

/** The flags that choose the same lake again, for a command that is suggested to the user. */
export function lakeArguments({ lake, stack, lakehouse }: LakeFlags): string[] {
  if (stack === undefined) return ['--lake', lake];
  return ['--stack', stack, ...(lakehouse === undefined ? [] : ['--lakehouse', lakehouse])];
}
