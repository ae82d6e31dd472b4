import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../common/errors';
import { counted, formatCount, printable, someNames } from '../common/words';
import { generate } from '../interop/generate';
import { parseDefects } from '../interop/generate/defects/request';
import { RECORD_NAME, type Summary } from '../interop/generate/record';
import { takesFile } from '../pipeline/route';
import { withEngine } from '../pipeline/with-engine';
import { commandLine } from '../quality/alerts/next-steps';
import { loadSpec } from '../spec/load';
import type { Model } from '../spec/model';
import { resolveSpec } from '../spec/resolve';
import { inColumns } from './columns';
import { dataFilesIn } from '../pipeline/find-files';
import type { GenerateFlags } from './generate';
import { Progress } from './progress';
import type { Terminal } from './terminal';
import { assertSpecBinds } from './workspace';

export async function generateFiles(specPath: string, flags: GenerateFlags, terminal: Terminal): Promise<void> {
  const { out: folder, force, rows, files, format, seed, now } = flags;
  if (folder === '' || /^\w{2,}:\/\//.test(folder))
    throw new UsageError('Give --out a folder on this machine; it need not exist yet.');
  const spec = loadSpec(specPath);
  const model = resolveSpec(spec, flags.environment);
  const defects = flags.defects?.flatMap((list) => parseDefects(list, model));
  const progress = new Progress(terminal);
  const summary = await withEngine({}, async (engine) => {
    await assertSpecBinds(spec, specPath, engine);
    const options = { rows, files, format, seed, now, defects, datasets: flags.dataset };
    return generate(model, engine, options, { folder, force, onProgress: progress.show.bind(progress) });
  }).finally(progress.clear.bind(progress));

  for (const warning of [...summary.warnings, ...othersWarning(model, summary, folder, specPath)])
    terminal.err(`${terminal.paint('yellow', 'warning:')} ${warning}\n`);
  if (!flags.json) {
    terminal.out(inWords(summary, specPath, flags));
    return;
  }
  for await (const text of createReadStream(join(folder, RECORD_NAME), 'utf8')) terminal.out(text as string);
}

/** Files that were in the folder before would be loaded with the new ones. */
function othersWarning({ datasets }: Model, { files }: Summary, folder: string, specPath: string): string[] {
  const takesAll = datasets.length === 1 && datasets[0]?.source.files === undefined;
  const others = dataFilesIn(folder, [specPath]).filter(
    (name) =>
      !files.some(({ file }) => file === name) && (takesAll || datasets.some((dataset) => takesFile(dataset, name))),
  );
  return others.length > 0
    ? [`A run of the folder would also load ${someNames(others, 5)}, which the record does not cover.`]
    : [];
}

function inWords(
  { files, now, seed }: Summary,
  specPath: string,
  { out, environment, defects }: GenerateFlags,
): string {
  const fates = (['published', 'quarantined', 'dropped', 'superseded', 'held'] as const).filter(
    (fate) => fate === 'published' || files.some(({ rows }) => rows[fate] > 0),
  );
  const lines = files.map(({ file, rows, planted }) => [
    printable(file),
    ...(['read', ...fates] as const).map((fate) => formatCount(rows[fate])),
    Object.entries(planted)
      .map(([kind, count]) => `${formatCount(count)} ${kind}`)
      .join(', '),
  ]);
  const table = inColumns(
    [['file', 'rows', ...fates, defects ? 'planted' : ''], ...lines],
    (n) => n > 0 && n <= fates.length + 1,
  );
  const run = commandLine({ spec: specPath, flags: ['--now', now.replace('.000Z', 'Z')], environment }, 'run', out);
  return [
    ...table,
    '',
    `Wrote ${counted(files.length, 'file')} to ${printable(out)} with the seed ${seed}. ` +
      (defects
        ? `Each defect is listed in ${printable(join(out, RECORD_NAME))}.`
        : 'To plant bad rows, add --defects 5%.'),
    `Load ${files.length === 1 ? 'it' : 'them'} with: ${printable(run)}`,
    '',
  ].join('\n');
}
