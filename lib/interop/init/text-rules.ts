import { counted } from '../../common/words';
import { formatPattern } from '../../rules/text-checks';
import type { TextFormat } from '../../spec/row-check-types';
import { javaRegexForRe2 } from '../../sql';
import { stringLiteral } from '../../sql/quote';
import type { ColumnProfile } from '../profile';
import { type Sample, type Suggestion, share, sqlName, subject } from './sample';
import { isIdentifier, naming } from './vocabulary';

/** A format is tried only where the commonest value has this in it. */
const FORMAT_SIGNS: readonly (readonly [Exclude<TextFormat, 'json'>, RegExp])[] = [
  ['email', /@/],
  ['url', /:\/\//],
  ['uuid', /^[\da-f]{8}-/i],
  ['ip', /^\d+(\.\d+){3}$/],
];

const LONGEST_LIST = 10;
const ENOUGH_VALUES = 50;
/** A value that is rarer than this suggests others that the sample has missed. */
const LEAST_SEEN = 5;

/** The next file may well have a new one, or another country's spelling. */
const isOpenEnded = naming(`name city country region state province territory description comment note title brand
  model company supplier vendor version file batch source currency language date month year postal zip postcode phone fax`);

export async function textRule(
  sample: Sample,
  column: ColumnProfile,
  isPersonal: boolean,
): Promise<Suggestion | undefined> {
  if (column.type !== 'string' || column.distinct === 0) return undefined;
  const formatted = await formatRule(sample, column);
  if (formatted || isPersonal || isOpenEnded(column.name) || sample.valuesIn(column) < ENOUGH_VALUES) return formatted;
  return (await listRule(sample, column)) ?? (await shapeRule(sample, column));
}

function matching(sample: Sample, column: ColumnProfile, pattern: string): Promise<number> {
  return sample.count(`regexp_full_match(${sqlName(column)}, ${stringLiteral(javaRegexForRe2(pattern, 'capture'))})`);
}

async function formatRule(sample: Sample, column: ColumnProfile): Promise<Suggestion | undefined> {
  const [format] = FORMAT_SIGNS.find(([, sign]) => column.commonest.some(({ value }) => sign.test(value))) ?? [];
  if (format === undefined) return undefined;
  const [values, fitting] = [sample.valuesIn(column), await matching(sample, column, formatPattern(format))];
  if (values - fitting > Math.max(0.05 * values, values > 3 ? 1 : 0)) return undefined;
  return {
    name: `${subject(column)}_format`,
    rule: { column: column.name, format, action: 'mark' },
    evidence: `This held for ${share(fitting, values, 'value')}.`,
  };
}

async function listRule(sample: Sample, column: ColumnProfile): Promise<Suggestion | undefined> {
  const { distinct, commonest, length } = column;
  const rarest = Math.min(...commonest.map(({ count }) => count));
  if (distinct < 2 || distinct > Math.min(LONGEST_LIST, commonest.length) || rarest < LEAST_SEEN) return undefined;
  if ((length?.maximum ?? 0) > 40) return undefined;
  // A list that still grew in the second half of the sample will grow again.
  const half = `(SELECT ${sqlName(column)} FROM ${sample.table} ORDER BY _file, _source_row LIMIT ${Math.min(Math.ceil(sample.rows / 2), 1e5)})`;
  const [early] = await sample.measure([`count(DISTINCT ${sqlName(column)})`], half);
  if (early !== distinct) return undefined;
  return {
    name: `known_${subject(column)}`,
    rule: { column: column.name, oneOf: commonest.map(({ value }) => value).sort(), action: 'mark' },
    evidence: `No other was among ${counted(sample.valuesIn(column), 'value')}, and the rarest came ${counted(rarest, 'time')}.`,
  };
}

/** The one shape of an id, such as `[A-Z]{2}-[0-9]{4,}`. */
async function shapeRule(sample: Sample, column: ColumnProfile): Promise<Suggestion | undefined> {
  const { name, distinct, length, patterns, commonest } = column;
  if (!isIdentifier(name) || distinct < ENOUGH_VALUES || !length || length.maximum > 64) return undefined;
  const isHex = length.minimum >= 16 && commonest.every(({ value }) => /^[\da-f]+$/.test(value));
  const pattern = isHex ? `[0-9a-f]{${length.minimum}}` : shapeOf(patterns[0]?.example ?? '');
  const values = sample.valuesIn(column);
  if (pattern === undefined || (await matching(sample, column, pattern)) < values) return undefined;
  return {
    name: `${subject(column)}_format`,
    rule: { column: name, matches: pattern, action: 'mark' },
    evidence: `This held for ${share(values, values, 'value')}.`,
  };
}

function shapeOf(example: string): string | undefined {
  if (!/^[\w./-]+$/.test(example)) return undefined;
  return example.replace(/[A-Z]+|[a-z]+|\d+|\./g, (run, position: number) => {
    if (run === '.') return '[.]';
    const characters = /\d/.test(run) ? '[0-9]' : /[A-Z]/.test(run) ? '[A-Z]' : '[a-z]';
    // A counter gains a digit one day.
    if (characters === '[0-9]' && position + run.length === example.length) return `[0-9]{${run.length},}`;
    return run.length === 1 ? characters : `${characters}{${run.length}}`;
  });
}
