import { dirname, extname, relative, sep } from 'node:path';
import { UsageError } from '../common/errors';
import { printable } from '../common/words';
import { contractAsYaml, exportOdcs } from '../interop/odcs/export';
import { withCustomModules } from '../spec/custom-modules';
import { loadSpec } from '../spec/load';
import { asJson } from './options';
import { checkOutFile, writeOutFile } from './out-file';
import type { Terminal } from './terminal';

export interface ContractFlags {
  readonly out?: string;
  readonly force?: boolean;
  readonly contractVersion: string;
  readonly environment?: string;
  readonly json?: boolean;
}

export function writeContract(specPath: string, flags: ContractFlags, terminal: Terminal): void {
  const { out, force, contractVersion: version, environment, json } = flags;
  // A contract travels, so it must not hold this machine's folders.
  const fromContract = (module: string): string => relative(dirname(out ?? '.'), module).replaceAll(sep, '/');
  const contract = exportOdcs(withCustomModules(loadSpec(specPath), fromContract), { environment, version });
  if (out === undefined) {
    terminal.out(json ? asJson(contract) : contractAsYaml(contract));
    return;
  }
  if (!/^\.(ya?ml|json)$/i.test(extname(out)))
    throw new UsageError(`"${printable(out)}" cannot be a contract. End the name in .yaml or .json.`);
  checkOutFile(out, { force, inputs: [specPath] });
  writeOutFile(out, /\.json$/i.test(out) ? asJson(contract) : contractAsYaml(contract), 'contract', flags);
  if (json) terminal.out(asJson(contract));
  terminal.err(`Wrote ${printable(out)}.\n`);
}
