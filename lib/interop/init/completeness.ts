/** What a file must have: values in its columns, and rows. */
import { counted, formatCount } from '../../common/words';
import { isTemporal } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { ENOUGH_ROWS, type Sample, type Suggestion, subject } from './sample';
import { naming } from './vocabulary';

/** Older rows have these, and the newest lack them. */
const isFilledLater = naming(`shipped delivered delivery closed resolved completed finished cancelled canceled approved
  paid payment returned deleted end ended termination dropoff checkout discharge`);
const isOptional = naming('comment note remark memo fax middle suffix optional 2');

export function isAlwaysFilled(sample: Sample, { name, type, nulls, reading }: ColumnProfile): boolean {
  const mayBeEmpty = reading.mayBeAbsent === true || isOptional(name) || (isTemporal(type) && isFilledLater(name));
  return nulls === 0 && sample.rows >= ENOUGH_ROWS && !mayBeEmpty;
}

/** A column that is seldom empty is watched for a file in which it often is. */
export function nullShareRule(sample: Sample, column: ColumnProfile): Suggestion | undefined {
  const percent = (100 * column.nulls) / sample.rows;
  if (sample.rows < 200 || percent < 0.1 || percent > 5 || isFilledLater(column.name)) return undefined;
  // Columns that are empty together need one rule.
  if (sample.columns.find(({ nulls }) => nulls === column.nulls) !== column) return undefined;
  return {
    name: `${subject(column)}_mostly_filled`,
    rule: { column: column.name, nullShare: { atMost: percent > 2 ? '25%' : '10%' }, action: 'warn' },
    evidence: `It was empty in ${formatCount(column.nulls)} of ${counted(sample.rows, 'row')}.`,
  };
}

export function volumeRule({ profile: { files } }: Sample): Suggestion | undefined {
  const counts = files.map(({ rows }) => rows).sort((a, b) => a - b);
  const [least = 0, most = 0] = [counts[0], counts.at(-1)];
  if (files.length < 5 || least < 100) return undefined;
  return {
    name: 'enough_rows',
    rule: { rowCount: { atLeast: Number((least / 10).toPrecision(1)) }, action: 'warn' },
    evidence: `The ${files.length} files had ${formatCount(least)} to ${counted(most, 'row')}. The limit is about a tenth of the least.`,
  };
}
