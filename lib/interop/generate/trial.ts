/** Loads the files into a lake in scratch, to learn what only a run can tell: the verdicts on whole tables. */
import { copyFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { listed, printable } from '../../common/words';
import type { DuckDbEngine } from '../../engines/duckdb/engine';
import { FolderStore } from '../../lake/folder-store';
import { buildGold, createTables } from '../../pipeline';
import { loadFile } from '../../pipeline/load-file';
import type { Judgement } from '../../quality/judgement';
import { loadModule } from '../../spec/load-module';
import type { Model, Table } from '../../spec/model';
import { halted } from './account';
import type { RecordedFile } from './record';

export interface Trial {
  /** With the halts that table rules add. No row's verdict is taken from the run. */
  readonly files: RecordedFile[];
  readonly warnings: string[];
}

export async function tryOut(
  model: Model,
  engine: DuckDbEngine,
  now: string,
  files: readonly RecordedFile[],
  pathOf: (file: string) => string,
): Promise<Trial> {
  const store = new FolderStore(join(engine.scratchDir, 'trial'));
  const context = { model, store, engine, runId: 'trial', loadModule, now, startedAt: Date.now() };
  const trial: Trial = { files: [], warnings: [] };
  await createTables(context);
  for (const recorded of files) {
    // The engine reads nothing outside its scratch folder.
    const path = join(engine.scratchDir, `trial-${trial.files.length}`);
    copyFileSync(pathOf(recorded.file), path);
    const file = { name: recorded.file, size: statSync(path).size, localPath: () => Promise.resolve(path) };
    const report = await loadFile(context, { dataset: recorded.dataset, file });
    const dataset = model.datasets.find(({ name }) => name === recorded.dataset) as Table;
    const isRowRule = (name: string): boolean =>
      dataset.rules.some((rule) => rule.name === name && rule.level === 'row');
    const surprises = report.rules.filter(
      ({ name, outcome }) =>
        outcome === 'error' || (outcome === 'fail' && !isRowRule(name) && !recorded.haltedBy.includes(name)),
    );
    const halts =
      report.status === 'halted' ? surprises.filter(({ name }) => report.message?.includes(`${name}: `)) : [];
    const expected = halted(
      recorded,
      halts.map(({ name }) => name),
    );
    trial.files.push(expected);
    trial.warnings.push(...wordsOn(recorded.file, report.status, surprises));
    const failed = report.rules.filter(({ name, outcome }) => outcome === 'fail' && isRowRule(name));
    const found = Object.fromEntries(failed.map(({ name, failedRows }) => [name, failedRows]));
    const others = Object.keys({ ...found, ...expected.failedRows }).filter(
      (name) => found[name] !== expected.failedRows[name],
    );
    if (others.length > 0 || !isDeepStrictEqual({ ...report.rows }, { ...expected.rows })) {
      const how =
        others.length > 0 && report.status !== 'rejected'
          ? `other rows fail ${listed(others)}`
          : `it is ${report.status} with other counts`;
      trial.warnings.push(
        printable(`${recorded.file}: The record does not hold for this file: in a trial run, ${how}.`),
      );
    }
  }
  // Gold over a part of the datasets would fail for want of the others.
  const isComplete = model.datasets.every(({ name }) => files.some(({ dataset }) => dataset === name));
  for (const { table, status, rules } of isComplete ? await buildGold(context) : [])
    trial.warnings.push(
      ...wordsOn(
        `gold.${table}`,
        status,
        rules.filter(({ outcome }) => outcome === 'fail' || outcome === 'error'),
      ),
    );
  return trial;
}

function wordsOn(subject: string, status: string, results: Judgement['rules']): string[] {
  return results.map(({ name, action, outcome, message }) => {
    const stops = status !== 'published' && (outcome === 'error' || action === 'halt' || action === 'reject');
    return printable(`${subject}: ${name} will fail${stops ? `, so it is ${status}` : ''}. ${message}`);
  });
}

/** What is said in place of a trial, for data too large to try. */
export function untriedWarnings({ datasets, gold }: Model, files: readonly RecordedFile[]): string[] {
  const written = datasets.filter(({ name }) => files.some(({ dataset }) => dataset === name));
  const names = [...written, ...gold].flatMap(({ name, layer, rules }) =>
    rules
      .filter((rule) => !rule.implicit && !rule.disabledBecause && (rule.level === 'table' || layer === 'gold'))
      .map((rule) => `${name}.${rule.name}`),
  );
  return names.length > 0
    ? [
        printable(
          `The data is too large for a trial run, so ${listed(names)} may fail. Find out with assay run --dry-run.`,
        ),
      ]
    : [];
}
