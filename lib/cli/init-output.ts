import { createRequire } from 'node:module';
import { dirname, extname, join, relative, resolve } from 'node:path';
import { counted, listed, printable, someNames } from '../common/words';
import type { SpecDraft } from '../interop/draft';
import type { AppPlan } from '../interop/init/app';
import type { UnreadableFile } from '../interop/profile';
import type { DatasetSpec } from '../spec/types';
import { asJson } from './options';
import type { Terminal } from './terminal';

/** What of the samples the spec does not take. */
export interface Omissions {
  readonly unreadable: readonly UnreadableFile[];
  /** The files of folders that are not data. */
  readonly passedOver: readonly string[];
  /** Sentences on rows and sheets. */
  readonly leftOut: readonly string[];
}

export interface Outcome extends Omissions {
  readonly draft: SpecDraft;
  /** The sample files and `--dataset`, as they were given. */
  readonly paths: readonly string[];
  readonly dataset?: string;
  readonly out?: string;
  readonly app?: AppPlan | { readonly existing: string };
}

/** A longer list of files is no help in a command to copy. */
const MOST_PATHS = 6;

export function printOutcome(outcome: Outcome, json: boolean, terminal: Terminal): void {
  const { draft, out, app, unreadable, passedOver, leftOut } = outcome;
  for (const { path, message } of unreadable)
    terminal.err(`warning: Left out ${printable(path)}. ${printable(message)}\n`);
  for (const sentence of leftOut) terminal.err(`warning: ${printable(sentence)}\n`);
  if (!json && passedOver.length > 0)
    terminal.err(`Passed over ${counted(passedOver.length, 'file')}: ${someNames(passedOver, 5)}.\n`);
  const plan = app && 'files' in app ? app : undefined;
  const beside = (names: readonly string[] = []): string[] => names.map((name) => join(dirname(out ?? ''), name));
  const [appFiles, kept] = [beside(plan && Object.keys(plan.files)), beside(plan?.kept)];
  const nextSteps = out === undefined ? [] : stepsAfter(outcome, out, plan);
  if (json) {
    const written = out === undefined ? [] : [out, ...appFiles];
    terminal.out(asJson({ ...draft, unreadable, passedOver, written, kept, stack: plan?.stack, nextSteps }));
    return;
  }
  if (out === undefined) return;
  const lines = [
    extname(out).toLowerCase() === '.json'
      ? `Wrote ${out}. JSON has no comments: a .yaml or .ts spec has the evidence for each suggestion.`
      : `Wrote ${out}, with the evidence for each suggestion. Read it before you rely on it.`,
    ...Object.entries(draft.spec.datasets).map(([name, dataset]) => `  ${name}: ${summary(dataset)}`),
    ...(plan ? [`Wrote a CDK app with the stack ${plan.stack}: ${listed(appFiles)}.`] : []),
    ...(kept.length > 0 ? [`Left as they were: ${listed(kept)}.`] : []),
    ...(app && 'existing' in app ? existingApp(app.existing, out) : []),
    '',
    'Next:',
    ...nextSteps.map((step) => `  ${step}`),
  ];
  terminal.out(lines.map((line) => `${printable(line)}\n`).join(''));
}

function summary({ columns, key, rules = {} }: DatasetSpec): string {
  const parents = Object.values(rules).flatMap(({ references = [] }) =>
    [references].flat().map((it) => it.split('.')[0] ?? ''),
  );
  const sensitive = Object.values(columns).filter((column) => typeof column === 'object' && column.sensitive).length;
  return [
    counted(Object.keys(columns).length, 'column') + (sensitive > 0 ? ` (${sensitive} sensitive)` : ''),
    key ? `key ${key.join(' + ')}` : 'no key',
    counted(Object.keys(rules).length, 'rule'),
    ...(parents.length > 0 ? [`refers to ${listed([...new Set(parents)])}`] : []),
  ].join(', ');
}

function existingApp(file: string, out: string): string[] {
  const spec = JSON.stringify(file.endsWith('cdk.json') ? relative(dirname(file), out) : out);
  return [
    `Wrote no CDK app, as ${relative('.', file)} exists. If your app lacks this spec, add to a stack:`,
    `  new Lakehouse(this, "Lakehouse", { spec: loadSpec(${spec}) }); // both from "cdk-assay"`,
  ];
}

function stepsAfter({ paths, dataset }: Outcome, out: string, plan: AppPlan | undefined): string[] {
  const files = paths.length === 0 || paths.length > MOST_PATHS ? ['YOUR_FILES'] : paths;
  // Where it is not installed, npx would fetch somebody else's package of that name.
  const assay = isInstalledHere() ? ['npx', 'assay'] : ['assay'];
  const steps: (readonly string[])[] = [
    [...assay, 'run', out, ...files, ...(dataset === undefined ? [] : ['--dataset', dataset])],
    [...assay, 'report', out, '--out', 'report.html'],
  ];
  if (plan && relative('.', dirname(out)) !== '') steps.push(['cd', dirname(out)]);
  if (plan) steps.push(...plan.install, plan.test, ['npx', 'cdk', 'synth']);
  return steps.map((words) => words.map(shellWord).join(' '));
}

function isInstalledHere(): boolean {
  try {
    createRequire(resolve('package.json')).resolve('cdk-assay/package.json');
    return true;
  } catch {
    return false;
  }
}

function shellWord(word: string): string {
  if (/^[\p{L}\p{N}_@:=./+-]+$/u.test(word)) return word;
  // Double quotes work in every shell, where nothing inside them is expanded.
  return /["$`!%\\]/.test(word) && process.platform !== 'win32' ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`;
}
