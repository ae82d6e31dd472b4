#!/usr/bin/env node
import { Console } from 'node:console';
import { main } from '../lib/cli/main';
import { processTerminal } from '../lib/cli/terminal';

// What a spec or a custom check logs must not mix with the results on standard output.
globalThis.console = new Console(process.stderr);

void main(process.argv.slice(2), processTerminal()).then((exitCode) => {
  process.exitCode = exitCode;
});
