/** The rule types that look at the names of the columns and at the files, and at no row. */
import { counted, formatCount, listed, quoted } from '../../common/words';
import type { FileTest } from '../../dqdl/file-tests';
import { holds, isNegation } from '../../dqdl/numbers';
import { Obstacle } from '../../dqdl/obstacle';
import { sameName } from '../../spec/names';
import { type Gauge, type Reading, shown } from './gauge';
import type { DqdlFile } from './scope';
import { noSuchColumn } from './tables';
import { instantOf } from './values';

export function columnExists({ column }: { readonly column: string }): Gauge {
  return {
    read(_readings, { columnNames, otherNames = [] }) {
      const passes = [...columnNames, ...otherNames].some((name) => sameName(name, column));
      const words = passes ? `There is a column ${quoted(column)}` : noSuchColumn(column, columnNames).message;
      return { measure: Number(passes), words, passes };
    },
  };
}

export const columnCount: Gauge = {
  read: (_readings, { columnNames: { length } }) => ({
    measure: length,
    words: `There ${length === 1 ? 'is' : 'are'} ${counted(length, 'column')}`,
  }),
};

export function columnNames({ pattern }: { readonly pattern: RegExp }): Gauge {
  return {
    read(_readings, { columnNames: names }) {
      const unmatched = names.filter((name) => !pattern.test(name)).map((name) => quoted(name));
      const passes = unmatched.length === 0;
      const words = passes ? 'Every name matches' : `The pattern is not found in ${listed(unmatched)}`;
      return { measure: (names.length - unmatched.length) / names.length, words, passes };
    },
  };
}

export function files(test: FileTest, now: string): Gauge {
  return {
    read(_readings, facts) {
      if (facts.files.length === 0) throw new Obstacle('skipped', 'These rows do not come from a file.');
      const newest = facts.files.toSorted((a, b) => b.modifiedAt - a.modifiedAt).slice(0, test.newest);
      if (test.on === 'uniqueness') return fileUniqueness(newest.map((file) => checksumOf(file, test)));
      const judged = newest.map((file) => ({ file, ...judgeFile(file, test, now) }));
      const failed = judged.filter(({ passes }) => !passes);
      const measure = (judged.length - failed.length) / judged.length;
      const [example] = [...failed, ...judged].map(({ file, found }) => `${quoted(file.name)} ${found}`);
      const share = `${formatCount(failed.length)} of ${counted(judged.length, 'file')} failed`;
      const words = judged.length === 1 ? (example ?? '') : `${share}, so the passing share is ${shown(measure)}`;
      return {
        measure,
        words: judged.length > 1 && failed.length > 0 ? `${example ?? ''}; ${words}` : words,
        passes: measure === 1,
      };
    },
  };
}

function fileUniqueness(checksums: readonly string[]): Reading {
  const once = checksums.filter((checksum) => checksums.indexOf(checksum) === checksums.lastIndexOf(checksum));
  const measure = once.length / checksums.length;
  return { measure, words: `The share of unique files among ${formatCount(checksums.length)} is ${shown(measure)}` };
}

function judgeFile(
  file: DqdlFile,
  test: Exclude<FileTest, { on: 'uniqueness' }>,
  now: string,
): { passes: boolean; found: string } {
  if (test.on === 'bytes') {
    return { passes: holds(file.size, test.operator, test.operands), found: `has ${counted(file.size, 'byte')}` };
  }
  if (test.on === 'checksum') {
    const checksum = checksumOf(file, test);
    return {
      passes: test.operands.includes(checksum) !== isNegation(test.operator),
      found: `has the checksum ${checksum}`,
    };
  }
  const instants = test.operands.map((moment) => instantOf(moment, test.timeZone, now));
  // Glue's guide writes "between now() and (now() - 45 minutes)".
  const bounds = instants.toSorted((a, b) => a - b);
  return {
    passes: holds(file.modifiedAt, test.operator, bounds),
    found: `dates from ${new Date(file.modifiedAt).toISOString()}`,
  };
}

function checksumOf(file: DqdlFile, { algorithm }: FileTest): string {
  const checksum = file.checksum(algorithm);
  if (checksum !== undefined) return checksum;
  throw new Obstacle('skipped', `A batch has no ${algorithm.toUpperCase()} checksum.`, 'Use SHA-256.');
}
