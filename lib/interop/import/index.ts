import { basename, dirname, relative, resolve } from 'node:path';
import { UsageError } from '../../common/errors';
import { printable, quoted } from '../../common/words';
import { importOdcs } from '../odcs';
import { importDqdl } from './dqdl/import';
import { importDqx } from './dqx/import';
import { importWorkflow } from './insurancelake/import';
import { safeName } from './names';
import { type Source, recognise } from './recognise';
import { REPEATED_KEY } from './source-file';
import type { ImportOptions, Imported } from './types';

export type SourceKind = Source['kind'];

export const KIND_NAMES: Readonly<Record<SourceKind, string>> = {
  insurancelake: 'an InsuranceLake workflow',
  dqdl: 'a DQDL ruleset',
  dqx: 'a DQX check list',
  odcs: 'an ODCS contract',
};

const RULE_FILES = ['insurancelake', 'dqdl', 'dqx'] as const;

/** The options that mean something for only some kinds of file. */
const SPECIAL_OPTIONS: readonly (readonly [keyof ImportOptions, flag: string, readonly SourceKind[]])[] = [
  ['environment', '--environment', ['odcs']],
  ['sample', '--sample', RULE_FILES],
  ['references', '--reference', RULE_FILES],
  ['mapping', '--mapping', ['insurancelake']],
  ['transforms', '--transforms', ['insurancelake']],
  ['sql', '--sql', ['insurancelake']],
];

/**
 * A valid spec from another tool's file, whose kind is told by its content.
 *
 * @throws UsageError with the cause, if it is of no such kind
 */
export async function importFile(path: string, options: ImportOptions = {}): Promise<Imported & { kind: SourceKind }> {
  const source = recognise(path);
  const { kind } = source;
  for (const [key, flag, kinds] of SPECIAL_OPTIONS) {
    if (options[key] !== undefined && !kinds.includes(kind))
      throw new UsageError(`${printable(path)} is ${KIND_NAMES[kind]}, for which ${flag} means nothing. Leave it out.`);
  }
  checkName('--name', 'lakehouse', options.name);
  if (kind !== 'odcs') checkName('--dataset', 'table', options.dataset);
  const imported = await importSource(source, path, options);
  const repeats = 'document' in source ? source.document.repeats : [];
  const ignored = repeats.map(({ path: where, line }) => ({ where, what: line, why: REPEATED_KEY }));
  return { ...imported, kind, leftBehind: [...imported.leftBehind, ...ignored] };
}

function importSource(source: Source, path: string, options: ImportOptions): Promise<Imported> {
  const name = basename(path).replace(/(?<=.)\..*/, '');
  switch (source.kind) {
    case 'insurancelake':
      return importWorkflow(path, source.part, options);
    case 'dqdl':
      return importDqdl(source, name, options);
    case 'dqx':
      return importDqx(source.document.value, name, options);
    case 'odcs': {
      const relocate = (module: string): string =>
        relative(dirname(options.out ?? 'spec'), resolve(dirname(path), module));
      return importOdcs(source.document.value, { ...options, relocate });
    }
  }
}

function checkName(flag: string, kind: 'lakehouse' | 'table', name: string | undefined): void {
  if (name !== undefined && safeName(kind, name) !== name)
    throw new UsageError(`${flag} ${quoted(name)} is not a name that a spec takes. Try ${safeName(kind, name)}.`);
}
