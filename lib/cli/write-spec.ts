import { existsSync } from 'node:fs';
import { dirname, extname, join, relative, resolve, sep } from 'node:path';
import { UsageError } from '../common/errors';
import { printable } from '../common/words';
import { type DraftFormat, type SpecDraft, writeDraft } from '../interop/draft';
import { checkOutFile, writeOutFile } from './out-file';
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
export function checkSpecTarget({ out, force }: SpecTarget): DraftFormat {
  if (out === undefined) return 'yaml';
  const format = FORMATS.get(extname(out).toLowerCase());
  if (format === undefined) {
    throw new UsageError(`"${printable(out)}" cannot be a spec. End the name in .yaml, .json or .ts.`);
  }
  checkOutFile(out, { force });
  return format;
}

/** Writes the spec to `--out`, or without that as YAML to standard output. */
export function writeSpec(draft: SpecDraft, target: SpecTarget, terminal: Terminal): void {
  const format = checkSpecTarget(target);
  const { out } = target;
  if (out === undefined) {
    terminal.out(writeDraft(draft, format));
    return;
  }
  const text = withSchema(draft, format, installedSchema(dirname(resolve(out))));
  writeOutFile(out, text, 'spec', target);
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
