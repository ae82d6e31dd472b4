/** What the file rules ask of the files that the rows came from. */
import { quoted } from '../common/words';
import { parameterText } from './constants';
import { Obstacle } from './obstacle';
import type { DqdlOperator, DqdlSimpleRule } from './tree';
import { type Moment, momentsOf, tagOf, textsOf, timeZoneOf } from './value-tests';

export type HashAlgorithm = 'md5' | 'sha1' | 'sha256';

export type FileTest = {
  /** How many of the newest files are looked at. */
  readonly newest: number;
  readonly algorithm: HashAlgorithm;
} & (
  | { readonly on: 'uniqueness' }
  | { readonly on: 'bytes'; readonly operator: DqdlOperator; readonly operands: readonly number[] }
  | { readonly on: 'checksum'; readonly operator: DqdlOperator; readonly operands: readonly string[] }
  | {
      readonly on: 'modified';
      readonly operator: DqdlOperator;
      readonly operands: readonly Moment[];
      readonly timeZone: string;
    }
);

const SIZE_UNITS = ['B', 'KB', 'MB', 'GB', 'TB'];

export function fileTestOf(rule: DqdlSimpleRule): FileTest {
  const { condition, parameters } = rule;
  const [path] = parameters.map(parameterText);
  if (path !== undefined) {
    const fix = 'Leave the path out to judge the files that are being read.';
    throw new Obstacle('skipped', `Only Glue looks at the files under ${quoted(path)}.`, fix);
  }
  const common = { newest: newestOf(rule), algorithm: algorithmOf(rule) };
  const operator = condition?.operator ?? '=';
  switch (condition?.on) {
    case 'size': {
      const operands = condition.operands.map(({ amount, unit }) => amount * 1024 ** SIZE_UNITS.indexOf(unit));
      return { ...common, on: 'bytes', operator, operands };
    }
    case 'date':
      return {
        ...common,
        on: 'modified',
        operator,
        operands: momentsOf(condition.operands),
        timeZone: timeZoneOf(rule),
      };
    case 'text': {
      if (operator.endsWith('matches')) throw new Obstacle('fail', 'FileMatch needs checksums.', 'Use in ["..."].');
      const operands = textsOf(operator, condition.operands).map((checksum) => checksum.toLowerCase());
      return { ...common, on: 'checksum', operator, operands };
    }
    default:
      return { ...common, on: 'uniqueness' };
  }
}

function newestOf(rule: DqdlSimpleRule): number {
  const count = tagOf(rule, 'recentFiles');
  if (count === undefined) return Infinity;
  if (/^0*[1-9]\d*$/.test(count)) return Number(count);
  throw new Obstacle('fail', `recentFiles cannot be ${quoted(count)}.`, 'Give a whole number from 1.');
}

function algorithmOf(rule: DqdlSimpleRule): HashAlgorithm {
  const name = tagOf(rule, 'hashAlgorithm') ?? 'SHA-256';
  const algorithm = (['md5', 'sha1', 'sha256'] as const).find((known) => known === name.toLowerCase().replace('-', ''));
  if (algorithm) return algorithm;
  throw new Obstacle('fail', `${quoted(name)} is not a hashAlgorithm.`, 'Use "MD5", "SHA-1" or "SHA-256".');
}
