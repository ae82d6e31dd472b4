import { extname } from 'node:path';
import { Command } from 'commander';
import { UsageError } from '../common/errors';
import { printable } from '../common/words';
import { dictionaryOf } from '../quality/lineage/dictionary';
import { dictionaryMarkdown } from '../quality/lineage/dictionary-markdown';
import { loadSpec } from '../spec/load';
import { resolveSpec } from '../spec/resolve';
import { asJson, environmentOption, examples, jsonOption, specArgument } from './options';
import { checkOutFile, writeOutFile } from './out-file';
import type { Terminal } from './terminal';

interface DictionaryFlags {
  readonly out?: string;
  readonly environment?: string;
  readonly json?: boolean;
}

export function dictionaryCommand(terminal: Terminal): Command {
  return new Command('dictionary')
    .description("write a data dictionary: each table's columns, and how each gold KPI is computed")
    .addArgument(specArgument())
    .option('--out <file>', 'write it to this .md or .json file, in place of standard output')
    .addOption(environmentOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('assay dictionary shop.yaml --out docs/dictionary.md', 'assay dictionary shop.yaml --json'),
    )
    .action((spec: string, { out, environment, json = false }: DictionaryFlags) => {
      const isJson = out === undefined ? json : isJsonFile(out, spec, json);
      const dictionary = dictionaryOf(resolveSpec(loadSpec(spec), environment));
      const content = isJson ? asJson(dictionary) : dictionaryMarkdown(dictionary);
      if (out === undefined) {
        terminal.out(content);
        return;
      }
      writeOutFile(out, content, 'dictionary', { force: true });
      terminal.err(`Wrote ${printable(out)}.\n`);
    });
}

function isJsonFile(out: string, spec: string, json: boolean): boolean {
  checkOutFile(out, { force: true, inputs: [spec] });
  const extension = extname(out).toLowerCase();
  if (extension === '.json' || (extension === '.md' && !json)) return extension === '.json';
  throw new UsageError(
    `The name "${printable(out)}" does not fit the format. End it in ${json ? '.json' : '.md or .json'}.`,
  );
}
