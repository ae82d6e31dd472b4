import { mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname, relative, sep } from 'node:path';
import { AssayError, UsageError, reasonOf } from '../common/errors';
import { printable } from '../common/words';
import { contractAsYaml, exportOdcs } from '../interop/odcs/export';
import { withCustomModules } from '../spec/custom-modules';
import { loadSpec } from '../spec/load';
import { asJson } from './options';
import type { Terminal } from './terminal';
import { isTaken } from './write-spec';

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
  checkTarget(out, specPath, force === true);
  try {
    mkdirSync(dirname(out), { recursive: true });
    const text = /\.json$/i.test(out) ? asJson(contract) : contractAsYaml(contract);
    writeFileSync(out, text, { flag: force ? 'w' : 'wx' });
  } catch (error) {
    throw new AssayError(`Cannot write the contract to ${printable(out)}: ${reasonOf(error)}`, { cause: error });
  }
  if (json) terminal.out(asJson(contract));
  terminal.err(`Wrote ${printable(out)}.\n`);
}

function checkTarget(out: string, specPath: string, force: boolean): void {
  const name = printable(out);
  if (!/^\.(ya?ml|json)$/i.test(extname(out)))
    throw new UsageError(`"${name}" cannot be a contract. End the name in .yaml or .json.`);
  if (!isTaken(out)) return;
  const [target, spec] = [statSync(out, { throwIfNoEntry: false }), statSync(specPath)];
  if (target?.isDirectory()) throw new UsageError(`${name} is a folder. Give --out the name of a file.`);
  if (target?.ino === spec.ino && target.dev === spec.dev)
    throw new UsageError(`${name} is the spec itself. Choose another --out.`);
  if (!force) throw new UsageError(`${name} exists already. Choose another --out, or add --force to replace it.`);
}
