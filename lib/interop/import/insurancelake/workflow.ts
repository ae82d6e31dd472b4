/** The files that describe one InsuranceLake workflow, found by its folders and names. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../../../common/errors';
import { closestWord, printable } from '../../../common/words';
import { sameName } from '../../../spec/names';
import { isMap } from '../../draft/notes';
import { type Document, parseDocument, readSourceText } from '../source-file';

export type WorkflowPart = 'rules' | 'mapping' | 'transforms' | 'sql';

export interface Workflow {
  /** `Database-Table`, where the files are named as InsuranceLake wants. */
  readonly name: string;
  /** The folder of the file that was named. */
  readonly folder: string;
  readonly files: Partial<Record<WorkflowPart, string>>;
  /** The parts that were taken for being the only one of their kind in the folder, and not by name. */
  readonly presumed?: readonly WorkflowPart[];
}

export const STAGES = ['before_transform', 'after_transform', 'after_sparksql'] as const;

const LAYOUT: Readonly<Record<WorkflowPart, readonly [folder: string, prefix: string, extension: string]>> = {
  rules: ['dq-rules', 'dq-', '.json'],
  mapping: ['transformation-spec', '', '.csv'],
  transforms: ['transformation-spec', '', '.json'],
  sql: ['transformation-sql', 'spark-', '.sql'],
};

export function workflowPartOf(document: unknown): WorkflowPart | undefined {
  const keys = isMap(document) ? Object.keys(document) : [];
  if (keys.includes('transform_spec') || keys.includes('input_spec')) return 'transforms';
  return keys.some((key) => key === 'convert_single_quotes' || closestWord(key, STAGES)) ? 'rules' : undefined;
}

export function workflowOf(path: string, part: WorkflowPart, given: Workflow['files']): Workflow {
  const name = basename(path)
    .replace(/\.[^.]*$/, '')
    .replace(part === 'rules' ? /^dq-/i : '', '');
  const found = findWorkflow(name, dirname(path));
  const named = Object.entries<string | undefined>(given).filter(([, file]) => file !== undefined);
  const files: Workflow['files'] = { ...found.files, ...Object.fromEntries(named), [part]: path };
  const presumed: WorkflowPart[] = [];
  for (const other of part === 'rules' ? (['mapping', 'transforms'] as const) : []) {
    const only = files[other] === undefined ? onlyCompanion(path, other) : undefined;
    if (only === undefined) continue;
    files[other] = only;
    presumed.push(other);
  }
  return { ...found, files, presumed };
}

/** The one file of this kind beside rules that were copied out of InsuranceLake, unless names show it to be another's. */
function onlyCompanion(rules: string, part: 'mapping' | 'transforms'): string | undefined {
  const [folder, extension] = [dirname(rules), LAYOUT[part][2]];
  const [only, ...others] = readdirSync(folder)
    .filter((entry) => entry.toLowerCase().endsWith(extension))
    .filter((entry) => isSmallFile(join(folder, entry)) && looksLike(part, join(folder, entry)));
  if (only === undefined || others.length > 0) return undefined;
  const name = only.slice(0, -extension.length);
  const areBothNamed = /^dq-.+-/i.test(basename(rules)) && name.includes('-') && !/mapping|transform/i.test(name);
  return areBothNamed || findFile(folder, `dq-${name}.json`) !== undefined ? undefined : join(folder, only);
}

/** A large one is data, and is not worth reading. */
function isSmallFile(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() === true && stats.size < 2 ** 20;
}

export function findWorkflow(name: string, folder: string): Workflow {
  const files = Object.entries(LAYOUT).flatMap(([part, [ownFolder, prefix, extension]]) => {
    const wanted = `${prefix}${name}${extension}`;
    const beside = findFile(folder, wanted);
    // A file of data, or of anything else, may have the name too.
    const path =
      findFile(join(folder, '..', ownFolder), wanted) ?? (beside && looksLike(part, beside) ? beside : undefined);
    return path === undefined ? [] : [[part, path] as const];
  });
  return { name, folder, files: Object.fromEntries(files) };
}

/** Letter case does not count, as SQL names a table in any. */
export function findFile(folder: string, name: string): string | undefined {
  const found = existsSync(folder) ? readdirSync(folder).find((entry) => sameName(entry, name)) : undefined;
  return found === undefined ? undefined : join(folder, found);
}

function looksLike(part: string, path: string): boolean {
  if (part === 'rules' || part === 'sql') return true;
  try {
    return (part === 'mapping' ? /^.*destname/i : /"(?:transform|input)_spec"/).test(readSourceText(path));
  } catch (error) {
    if (error instanceof UsageError) return false;
    throw error;
  }
}

export function readPart(path: string, part: 'rules' | 'transforms'): Document {
  const document = parseDocument(readSourceText(path), path);
  if (document instanceof UsageError) throw document;
  const { value } = document;
  if (workflowPartOf(value) === part || (isMap(value) && Object.keys(value).length === 0)) return document;
  const wanted = part === 'rules' ? 'a stage such as "after_transform"' : '"transform_spec" or "input_spec"';
  throw new UsageError(
    `${printable(path)} does not have ${wanted}, as InsuranceLake's file of that name does. Check the file.`,
  );
}

export function tableOf({ name }: Workflow): string {
  return name.slice(name.indexOf('-') + 1);
}
