import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, parse, resolve, sep } from 'node:path';
import { AssayError, UsageError, reasonOf } from '../common/errors';
import { printable } from '../common/words';
import type { SpecDraft } from '../interop/draft';
import { keepValid } from '../interop/import/keep-valid';
import { safeName } from '../interop/import/names';
import { draftSpec } from '../interop/init';
import { APP_FILES, type AppPlan, planApp } from '../interop/init/app';
import { leftOutOf } from '../interop/init/left-out';
import { withProfiledFiles } from '../interop/profile';
import { withSourceFlags } from '../interop/profile/stage';
import { checkName } from '../spec/names';
import { Place } from '../spec/problems';
import { type Pairs, sourceSettings } from './dqdl-inputs';
import { type GlueFlags, checkGlueFlags, withGlueRules } from './init-glue';
import { type Omissions, type Outcome, printOutcome } from './init-output';
import { Progress } from './progress';
import type { Terminal } from './terminal';
import { type SpecTarget, checkSpecTarget, writeSpec } from './write-spec';

export interface InitFlags extends SpecTarget, GlueFlags {
  readonly name?: string;
  readonly dataset?: string;
  readonly source?: Pairs;
  readonly app: boolean;
  readonly json?: boolean;
}

export async function init(paths: readonly string[], flags: InitFlags, terminal: Terminal): Promise<void> {
  const { out, dataset, json = false } = flags;
  const usesGlue = checkGlueFlags(flags);
  checkFlags(paths, flags, usesGlue);
  const name = flags.name ?? defaultName(out, paths[0] ?? flags.glueTable?.database);
  const progress = new Progress(terminal);
  let draft: SpecDraft | undefined;
  let omissions: Omissions = { unreadable: [], passedOver: [], leftOut: [] };
  try {
    if (paths.length > 0) ({ draft, ...omissions } = await fromFiles(paths, name, flags, progress));
    if (!draft || usesGlue) draft = await withGlueRules(draft, { ...flags, name, dataset }, progress, terminal);
    draft = await validated(draft);
  } finally {
    progress.clear();
  }
  if (out !== undefined || !json) writeSpec(draft, flags, terminal);
  const app = out !== undefined && flags.app ? planApp(out, name) : undefined;
  if (out !== undefined && app && 'files' in app) writeApp(dirname(out), app);
  const outcome: Outcome = { draft, paths, dataset, out, app, ...omissions };
  printOutcome(outcome, json, terminal);
}

function checkFlags(paths: readonly string[], flags: InitFlags, usesGlue: boolean): void {
  const { out, name, dataset, source } = flags;
  if (paths.length === 0 && (!usesGlue || source)) {
    throw new UsageError('Name the sample files or their folder, such as: assay init incoming/ --out shop.yaml');
  }
  if (out !== undefined && isSample(out, paths)) {
    throw new UsageError(`--out names ${printable(out)}, which is one of the sample files. Choose another name.`);
  }
  if (out !== undefined && APP_FILES.includes(basename(out))) {
    throw new UsageError(`${basename(out)} is the name of a project's own file. Choose another --out.`);
  }
  checkSpecTarget(flags);
  const place = new Place();
  if (name !== undefined) checkName('lakehouse', name, place.at('name'));
  if (dataset !== undefined) checkName('table', dataset, place.at('dataset'));
  const [problem] = place.problems;
  if (problem) throw new UsageError(`--${problem.path} is not valid. ${problem.message} ${problem.fix}`);
}

/** Whether the file is given as data, or lies in a given folder and holds JSON that is no spec. */
function isSample(out: string, paths: readonly string[]): boolean {
  const file = resolve(out);
  if (paths.some((path) => resolve(path) === file)) return true;
  const isInside = paths.some((path) => file.startsWith(join(resolve(path), sep)));
  if (!isInside || !/\.json$/i.test(file) || !statSync(file, { throwIfNoEntry: false })?.isFile()) return false;
  return !/^\s*\{[^]*"datasets"\s*:\s*\{/.test(readFileSync(file, 'utf8'));
}

/** The spec's file name, unless that says nothing; and then the name of the input. */
function defaultName(out: string | undefined, input: string | undefined): string {
  const stems = [out, input && resolve(input)].flatMap((path) => (path ? parse(path).name.replace(/\..*/, '') : []));
  const telling = stems.find((stem) => !/^(spec|assay|lakehouse|index|data|incoming|samples?|files|)$/i.test(stem));
  return safeName('lakehouse', telling ?? 'lakehouse');
}

async function fromFiles(
  paths: readonly string[],
  name: string,
  { out, dataset, source }: InitFlags,
  progress: Progress,
): Promise<Omissions & { draft: SpecDraft }> {
  const onProgress = (step: string): void => {
    progress.show(step);
  };
  const own = [...APP_FILES, 'lake'].map((file) => join(dirname(out ?? '.'), file));
  const excluded = out === undefined ? own : [out, ...own];
  const options = { dataset, source: source && sourceSettings(source), excluded, onProgress };
  return withProfiledFiles(paths, options, async (files) => {
    const { datasets, passedOver } = files;
    const unreadable = files.unreadable.map(({ path, message }) => ({ path, message: withSourceFlags(message) }));
    if (datasets.length > 0) {
      const draft = await draftSpec(files, { name, now: new Date(), onProgress });
      return { draft, unreadable, passedOver, leftOut: leftOutOf(datasets, draft.spec) };
    }
    const causes = unreadable.slice(0, 10).map(({ path, message }) => `\n  ${printable(path)}: ${printable(message)}`);
    const fix = causes.join('') || ' Check the path, or name the format with --source format=csv.';
    throw new UsageError(`No file could be read, so no spec was written.${fix}`);
  });
}

/** The draft as `assay validate` accepts it. A rule that it would refuse becomes a note. */
async function validated(draft: SpecDraft): Promise<SpecDraft> {
  const { spec, refused } = await keepValid(JSON.parse(JSON.stringify(draft.spec)) as SpecDraft['spec']);
  const isKept = (path: readonly string[]): boolean => !refused.some((part) => part.path.join('.') === path.join('.'));
  const leftOut = refused.map(({ path, why }) => ({ path, text: `Left out: ${path.at(-1) ?? ''}. ${why}` }));
  return { spec, notes: [...draft.notes.filter(({ path }) => isKept(path)), ...leftOut] };
}

function writeApp(folder: string, { files }: AppPlan): void {
  // With cdk.json last, an app that a failure cuts short is not taken for a whole one.
  for (const [name, text] of Object.entries(files).reverse()) {
    const path = join(folder, name);
    try {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, text, { flag: 'wx' });
    } catch (cause) {
      throw new AssayError(`The spec is written, but not ${printable(path)}: ${reasonOf(cause)}`, { cause });
    }
  }
}
