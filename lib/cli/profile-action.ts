import { extname } from 'node:path';
import { UsageError } from '../common/errors';
import { counted, printable, someNames } from '../common/words';
import { type Profile, profileFiles } from '../interop/profile';
import { htmlProfile } from '../interop/profile/html';
import { withSourceFlags } from '../interop/profile/stage';
import { loadSpec } from '../spec/load';
import { resolveSpec } from '../spec/resolve';
import { type Pairs, sourceSettings } from './dqdl-inputs';
import { EXIT, type ExitCode } from './exit-codes';
import { asJson } from './options';
import { checkOutFile, writeOutFile } from './out-file';
import { datasetInWords } from './profile-output';
import { Progress } from './progress';
import type { Terminal } from './terminal';

export interface ProfileFlags {
  readonly spec?: string;
  readonly dataset?: string;
  readonly source?: Pairs;
  readonly limit?: number;
  readonly out?: string;
  readonly force?: boolean;
  readonly json?: boolean;
}

const TOP_IN_TERMINAL = 3;

export async function showProfile(
  paths: readonly string[],
  flags: ProfileFlags,
  terminal: Terminal,
): Promise<ExitCode> {
  const { spec, out, json } = flags;
  if (out !== undefined) checkOut(out, paths, flags);
  const progress = new Progress(terminal);
  const found = await profileFiles(paths, {
    model: spec === undefined ? undefined : resolveSpec(loadSpec(spec)),
    dataset: flags.dataset,
    source: sourceSettings(flags.source ?? []),
    excluded: [spec ?? [], out ?? []].flat(),
    top: flags.limit ?? (json || out !== undefined ? undefined : TOP_IN_TERMINAL),
    onProgress: progress.show.bind(progress),
  }).finally(progress.clear.bind(progress));
  const profile = spec === undefined ? inTermsOfFlags(found) : found;
  const { datasets, unreadable, passedOver } = profile;
  if (datasets.length + unreadable.length === 0) {
    const fix =
      spec === undefined
        ? 'Check the path, or name the format with --source format=csv.'
        : "Check the path and each dataset's source.files.";
    throw new UsageError(`There is no file to profile in ${someNames(paths)}. ${fix}`);
  }

  if (json) terminal.out(asJson(profile));
  else if (out === undefined) terminal.out(datasets.map((dataset) => datasetInWords(dataset, terminal)).join('\n'));
  if (!json && passedOver.length > 0)
    terminal.err(`Passed over ${counted(passedOver.length, 'file')}: ${someNames(passedOver, 5)}.\n`);
  for (const { path, message } of unreadable) terminal.err(`error: ${printable(path)}: ${printable(message)}\n`);
  if (out !== undefined && datasets.length > 0) {
    writeOutFile(out, /\.json$/i.test(out) ? asJson(profile) : htmlProfile(profile), 'profile', flags);
    terminal.err(`Wrote the profile of ${counted(datasets.length, 'dataset')} to ${printable(out)}.\n`);
  }
  return unreadable.length > 0 ? EXIT.badData : EXIT.ok;
}

function checkOut(out: string, paths: readonly string[], { spec, force }: ProfileFlags): void {
  if (!/^\.(html?|json)$/i.test(extname(out)))
    throw new UsageError(`"${printable(out)}" cannot be a profile. End the name in .html or .json.`);
  checkOutFile(out, { force, inputs: [...paths, spec ?? []].flat() });
}

function inTermsOfFlags(profile: Profile): Profile {
  return {
    ...profile,
    datasets: profile.datasets.map((dataset) => ({ ...dataset, notes: dataset.notes.map(withSourceFlags) })),
    unreadable: profile.unreadable.map(({ path, message }) => ({ path, message: withSourceFlags(message) })),
  };
}
