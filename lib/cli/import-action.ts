import { basename } from 'node:path';
import { printable } from '../common/words';
import { KIND_NAMES, importFile } from '../interop/import';
import type { ImportOptions } from '../interop/import/types';
import { summaryOf, warningNotes, warningSections } from '../interop/import/warnings';
import { asJson } from './options';
import type { Terminal } from './terminal';
import { checkSpecTarget, writeSpec } from './write-spec';

export interface ImportFlags extends Omit<ImportOptions, 'references'> {
  readonly reference?: ImportOptions['references'];

  readonly force?: boolean;
  readonly json?: boolean;
}

export async function runImport(path: string, flags: ImportFlags, terminal: Terminal): Promise<void> {
  const { out, force, json, reference: references, ...options } = flags;
  checkSpecTarget({ out, force });
  const imported = await importFile(path, { ...options, references, out });
  const { kind, spec, notes, carried, leftBehind, changed } = imported;
  const draft = { spec, notes: [...warningNotes(imported, `${basename(path)}, ${KIND_NAMES[kind]}`), ...notes] };
  if (out !== undefined || !json) writeSpec(draft, { out, force }, terminal);
  if (json) {
    terminal.out(asJson({ kind, out, carried, leftBehind, changed, spec }));
    return;
  }
  for (const { title, isLoud, lines } of warningSections(imported)) {
    const heading = terminal.paint(isLoud ? 'red' : 'yellow', `warning: ${title}`);
    terminal.err(`${[heading, ...lines.map((line) => `  ${line}`)].join('\n')}\n\n`);
  }
  const summary = `${KIND_NAMES[kind]}: ${summaryOf(imported)}.\n`;
  if (out === undefined) terminal.err(`Imported ${summary}`);
  else terminal.out(`Wrote ${printable(out)} from ${summary}`);
}
