import { type Change, LEVELS, diffModels } from '../interop/diff';
import { loadSpec } from '../spec/load';
import { resolveSpec } from '../spec/resolve';
import type { DiffFlags } from './diff';
import { changesAsJson, changesAsText } from './diff-output';
import { EXIT, type ExitCode } from './exit-codes';
import type { Terminal } from './terminal';
import { assertSpecBinds, withEngine } from './workspace';

export async function diff(oldPath: string, newPath: string, flags: DiffFlags, terminal: Terminal): Promise<ExitCode> {
  const { environment, failOn } = flags;
  const [before, after] = [loadSpec(oldPath), loadSpec(newPath)];
  // Only the new spec is to run, and the old one's custom checks need not be at hand.
  await withEngine({}, (engine) => assertSpecBinds(after, newPath, engine));
  const changes = diffModels(resolveSpec(before, environment), resolveSpec(after, environment));
  const target = { path: newPath, environment };
  terminal.out(flags.json ? changesAsJson(changes, target) : changesAsText(changes, target, terminal));
  const fails = ({ level }: Change): boolean =>
    failOn === 'any' || (failOn !== 'never' && LEVELS.indexOf(level) <= LEVELS.indexOf(failOn));
  return changes.some(fails) ? EXIT.badData : EXIT.ok;
}
