#!/usr/bin/env node
import { Console } from 'node:console';
import { loadWithCodeCache } from '../lib/cli/code-cache';
import type * as Program from '../lib/cli/main';
import { processTerminal } from '../lib/cli/terminal';

// What a spec or a custom check logs must not mix with the results on standard output.
globalThis.console = new Console(process.stderr);

const { main } = loadWithCodeCache(require.resolve('../lib/cli/main')).exports as typeof Program;

void main(process.argv.slice(2), processTerminal()).then((exitCode) => {
  process.exitCode = exitCode;
});
