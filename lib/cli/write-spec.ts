import { existsSync, lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname, join, relative, resolve, sep } from 'node:path';
import { AssayError, UsageError, reasonOf } from '../common/errors';
import { printable } from '../common/words';
import { type DraftFormat, type SpecDraft, writeDraft } from '../interop/draft';
import type { Terminal } from './terminal';

/** The flags of a command that writes a spec. */
export interface SpecTarget {
  readonly out?: string;
  readonly force?: boolean;
}

const FORMATS = new Map<string, DraftFormat>([
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.json', 'json'],
  ['.ts', 'ts'],
]);

const SCHEMA = 'node_modules/cdk-assay/schema/spec.schema.json';

/** The format that `--out` asks for. Call it before slow work, so that a wrong `--out` is refused at once. */
export function checkSpecTarget({ out, force = false }: SpecTarget): DraftFormat {
  if (out === undefined) return 'yaml';
  const format = FORMATS.get(extname(out).toLowerCase());
  if (format === undefined) {
    throw new UsageError(`"${printable(out)}" cannot be a spec. End the name in .yaml, .json or .ts.`);
  }
  if (existsSync(out) && statSync(out).isDirectory()) {
    throw new UsageError(`${printable(out)} is a folder. Give --out the name of a file.`);
  }
  if (!force && isTaken(out)) {
    throw new UsageError(`${printable(out)} exists already. Choose another --out, or add --force to replace it.`);
  }
  return format;
}

/** Whether anything has this name, even a link that leads nowhere. */
export function isTaken(path: string): boolean {
  try {
    lstatSync(path);
    return true;
  } catch {
    return false;
  }
}

/** Writes the spec to `--out`, or without that as YAML to standard output. */
export function writeSpec(draft: SpecDraft, target: SpecTarget, terminal: Terminal): void {
  const format = checkSpecTarget(target);
  const { out, force } = target;
  if (out === undefined) {
    terminal.out(writeDraft(draft, format));
    return;
  }
  const text = withSchema(draft, format, installedSchema(dirname(resolve(out))));
  try {
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, text, { flag: force ? 'w' : 'wx' });
  } catch (error) {
    throw new AssayError(`Cannot write the spec to ${printable(out)}: ${reasonOf(error)}`, { cause: error });
  }
}

/** With the schema named, an editor completes and checks the keys. */
function withSchema(draft: SpecDraft, format: DraftFormat, schema: string | undefined): string {
  if (schema === undefined || format === 'ts') return writeDraft(draft, format);
  if (format === 'json') return writeDraft({ ...draft, spec: { $schema: schema, ...draft.spec } }, format);
  return `# yaml-language-server: $schema=${schema}\n${writeDraft(draft, format)}`;
}

function installedSchema(from: string, folder = from): string | undefined {
  if (existsSync(join(folder, SCHEMA))) return relative(from, join(folder, SCHEMA)).replaceAll(sep, '/');
  return folder === dirname(folder) ? undefined : installedSchema(from, dirname(folder));
}
