import { isMap } from '../../draft/notes';
import { inSourceWords } from '../settings';
import type { ImportOptions, Imported } from '../types';
import { Workspace } from '../workspace';
import { checkName, checksIn, describeCheck, translateCheck } from './translate';

/** The entries of a DQX check list, which may also be one check, or stand under `checks`. */
export function dqxEntries(document: unknown): readonly unknown[] | undefined {
  const list: unknown[] = [isMap(document) && 'checks' in document ? document.checks : document].flat();
  return list.some((entry) => isMap(entry) && isMap(entry.check) && 'function' in entry.check) ? list : undefined;
}

export async function importDqx(document: unknown, name: string, options: ImportOptions): Promise<Imported> {
  const workspace = await Workspace.open(options);
  const { ledger } = workspace;
  const table = workspace.mainDataset(name);
  table.declareSample();
  const context = { scope: table.scope(), reference: (alias: string) => workspace.reference(alias) };
  for (const [place, entry] of (dqxEntries(document) ?? []).entries()) {
    ledger.attempt({ where: `checks[${place}]`, what: inSourceWords(entry) }, () => {
      for (const check of checksIn(entry)) {
        const origin = { where: `checks[${place}]${check.within}`, what: describeCheck(check) };
        ledger.addRule(origin, table, checkName(check), (differs) => [translateCheck(check, { ...context, differs })]);
      }
    });
  }
  for (const [where, value] of isMap(document) && 'checks' in document ? Object.entries(document) : []) {
    if (where !== 'checks')
      ledger.leave({ where, what: inSourceWords(value) }, 'It is not a part of the list of checks.');
  }
  return workspace.close(name);
}
