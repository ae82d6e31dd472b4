/** Limits that follow from what a number is. The sample's own smallest and largest would fail the next file. */
import { isNumeric } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { type Sample, type Suggestion, share, sqlName, subject } from './sample';
import { isIdentifier, naming } from './vocabulary';

const isSigned = naming(`balance profit margin change delta diff difference growth return temperature temp offset
  adjustment variance gain loss pnl altitude elevation score yield`);
const isSize = naming('weight length height width depth size age count duration distance area');
/** Returns and corrections make these negative in many a business. */
const isAmount = naming(`price quantity qty amount amt cost total fee freight premium revenue sales discount tax salary
  stock unit paid payment commission sum`);

const SCALES = [
  { is: naming('latitude lat'), atLeast: -90, atMost: 90, what: 'a latitude' },
  { is: naming('longitude lon lng'), atLeast: -180, atMost: 180, what: 'a longitude' },
  {
    is: (name: string) => naming('percent percentage pct')(name) && !isSigned(name),
    atLeast: 0,
    atMost: 100,
    what: 'a percentage',
  },
];

/** With more failing than this, the values are taken to be meant. */
const MOST_FAILING = 0.02;
const SURE_FROM = 100;

export async function numberRule(sample: Sample, column: ColumnProfile): Promise<Suggestion | undefined> {
  const { name, type } = column;
  const values = sample.valuesIn(column);
  if (!isNumeric(type) || isIdentifier(name) || values === 0) return undefined;
  const scale = SCALES.find(({ is }) => is(name));
  if (!scale && (isSigned(name) || !(isSize(name) || isAmount(name)))) return undefined;
  const { atLeast = 0, atMost } = scale ?? {};
  const isInside = `${sqlName(column)} >= ${atLeast}${atMost === undefined ? '' : ` AND ${sqlName(column)} <= ${atMost}`}`;
  const inside = await sample.count(isInside);
  if (values - inside > Math.max(MOST_FAILING * values, values >= 10 ? 1 : 0)) return undefined;
  const isSure = inside === values && values >= SURE_FROM && !isAmount(name) && atMost !== 100;
  return {
    name: `${subject(column)}_${scale ? 'in_range' : 'not_negative'}`,
    rule: { column: name, atLeast, atMost, action: isSure ? undefined : 'mark' },
    evidence: `It is named as ${scale?.what ?? (isAmount(name) ? 'an amount' : 'a size')}, and this held for ${share(inside, values, 'value')}.`,
  };
}
