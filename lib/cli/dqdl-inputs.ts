/** What `assay dqdl` is given: the ruleset, the files, their settings and the history. */
import { createHash } from 'node:crypto';
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, readSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InvalidArgumentError, Option } from 'commander';
import { decodeText } from '../common/decode-text';
import { AssayError, UsageError, reasonOf } from '../common/errors';
import { printable, quoted, suggestion } from '../common/words';
import { isPrimary } from '../dqdl/needs';
import { parsePastedDqdl } from '../dqdl/parse';
import { findRuleType } from '../dqdl/rule-types';
import type { DqdlRuleset } from '../dqdl/tree';
import { undeclaredDataset } from '../interop/profile/stage';
import type { DqdlFile } from '../rules/dqdl/scope';
import type { Dataset } from '../spec/model';
import { SpecError } from '../spec/problems';
import type { SourceSpec } from '../spec/source';
import { type FoundFile, dataFilesIn, found, reading, statOf } from '../pipeline/find-files';

/** The settings of a spec's `source` that make sense without declared columns. */
export const SOURCE_SETTINGS = [
  'format',
  'encoding',
  'delimiter',
  'quote',
  'escape',
  'sheet',
  'headerRow',
  'skipAfterHeader',
  'footerRows',
  'recordsPath',
  'nulls',
];

const SWITCHES = ['header', 'trailingDelimiter', 'allowEmpty'];

/** A profile declares the columns that it finds, so it can take more. */
export const PROFILE_SETTINGS = [...SOURCE_SETTINGS, ...SWITCHES];

/** How many runs a history file remembers. */
const HISTORY_LENGTH = 1000;

export type Pairs = readonly (readonly [name: string, value: string])[];

/** Collects a repeated `name=value` option. */
export function collectPair(text: string, earlier: Pairs = []): Pairs {
  const [, name, value] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined) throw new InvalidArgumentError('Write it as name=value.');
  return [...earlier, [name, value]];
}

/** A setting may be empty, as `quote=` is for a file that quotes nothing. */
function collectSetting(text: string, earlier: Pairs = []): Pairs {
  return /^[^=]+=$/.test(text) ? [...earlier, [text.slice(0, -1), '']] : collectPair(text, earlier);
}

export const sourceOption = (): Option =>
  new Option('--source <setting=value>', 'how to read the files, as source does in a spec; repeat for more').argParser(
    collectSetting,
  );

/** The argument is a file, or DQDL itself if there is no such file and it could not be a path to one. */
export function readRuleset(argument: string): DqdlRuleset {
  const isInline =
    !existsSync(argument) && (/["<>=[]/.test(argument) || findRuleType(argument.split(' ')[0] ?? '') !== undefined);
  const bytes = isInline ? Buffer.from(argument) : readNamedFile(argument);
  try {
    return parsePastedDqdl(decodeText(bytes));
  } catch (cause) {
    if (!(cause instanceof UsageError)) throw cause;
    throw new UsageError(`${isInline ? 'The ruleset' : printable(argument)} is not valid DQDL. ${cause.message}`, {
      cause,
    });
  }
}

function readNamedFile(path: string): Buffer {
  if (statOf(path).isDirectory()) throw new UsageError(`${printable(path)} is a folder. Name a file.`);
  return reading(path, () => readFileSync(path));
}

/** The `source` that `--source` gives, of which only the settings in `known` may be used. */
export function sourceSettings(settings: Pairs, known: readonly string[] = PROFILE_SETTINGS): SourceSpec {
  const entries = settings.map(([name, text]): readonly [string, unknown] => {
    if (!known.includes(name)) {
      throw new UsageError(`--source has no setting ${quoted(name)}. ${suggestion(name, known)}`);
    }
    if (name === 'nulls') return [name, text.split(',')];
    const isSwitch = SWITCHES.includes(name) && /^(true|false)$/.test(text);
    return [name, isSwitch ? text === 'true' : /^\d+$/.test(text) ? Number(text) : text];
  });
  try {
    return undeclaredDataset(Object.fromEntries(entries)).source;
  } catch (cause) {
    if (!(cause instanceof SpecError)) throw cause;
    const problems = cause.problems.map(
      ({ path, message, fix }) => `--source ${path.split('.').at(-1) ?? ''}: ${message} ${fix}`,
    );
    throw new UsageError(problems.map(printable).join('\n'), { cause });
  }
}

/** A file, or the files of a folder. All are known to be readable. */
export function filesAt(path: string, dataset: Dataset, excluded: readonly string[]): FoundFile[] {
  if (!statOf(path).isDirectory()) return [found(path, basename(path), dataset)];
  const files = dataFilesIn(path, excluded).map((name) => found(join(path, name), name, dataset));
  if (files.length === 0) throw new UsageError(`The folder ${printable(path)} has no file to judge. Check the path.`);
  return files;
}

export function checkAliases(references: Pairs): void {
  const aliases = references.map(([alias]) => alias.toLowerCase());
  for (const [place, [alias]] of references.entries()) {
    if (isPrimary(alias) || aliases.indexOf(alias.toLowerCase()) < place) {
      throw new UsageError(`The name ${quoted(alias)} is taken. Give each --reference a name of its own.`);
    }
  }
}

export function fileFacts({ path, name, size }: FoundFile): DqdlFile {
  const checksum = (algorithm: string): string => {
    const [hash, buffer, file] = [createHash(algorithm), Buffer.alloc(2 ** 20), openSync(path, 'r')];
    try {
      for (let length; (length = readSync(file, buffer)) > 0;) hash.update(buffer.subarray(0, length));
    } finally {
      closeSync(file);
    }
    return hash.digest('hex');
  };
  return { name, size, modifiedAt: statOf(path).mtime.getTime(), checksum };
}

/** The measures of earlier runs, newest first. With a path they come from a JSON file, and go back to it. */
export class MeasureHistory {
  private readonly measures: Map<string, readonly number[]>;

  constructor(private readonly path: string | undefined) {
    this.measures = path === undefined || !existsSync(path) ? new Map<string, number[]>() : readHistory(path);
  }

  earlier(metric: string): readonly number[] {
    return this.measures.get(metric) ?? [];
  }

  add(metrics: Readonly<Record<string, number>>): void {
    for (const [metric, measure] of Object.entries(metrics)) {
      this.measures.set(metric, [measure, ...this.earlier(metric)].slice(0, HISTORY_LENGTH));
    }
  }

  save(): void {
    if (this.path === undefined) return;
    const lines = [...this.measures].map(
      ([metric, values]) => `  ${JSON.stringify(metric)}: ${JSON.stringify(values)}`,
    );
    const aside = `${this.path}.${process.pid}.tmp`;
    try {
      mkdirSync(dirname(this.path), { recursive: true });
      writeFileSync(aside, `{\n${lines.join(',\n')}\n}\n`);
      renameSync(aside, this.path);
    } catch (cause) {
      throw new AssayError(`Cannot write ${printable(this.path)}: ${reasonOf(cause)}`, { cause });
    }
  }
}

function readHistory(path: string): Map<string, readonly number[]> {
  const bytes = readNamedFile(path);
  let stored: unknown;
  try {
    stored = JSON.parse(decodeText(bytes).trim() || '{}');
  } catch {
    // Reported below.
  }
  const isMeasures = (values: unknown): boolean => Array.isArray(values) && values.every(Number.isFinite);
  if (typeof stored === 'object' && stored && !Array.isArray(stored) && Object.values(stored).every(isMeasures)) {
    return new Map(Object.entries(stored as Record<string, number[]>));
  }
  throw new UsageError(
    `${printable(path)} is not a history of measures. Give --history a new file, or one that it wrote.`,
  );
}
