import { type ColumnType, decimalShape, isWholeNumber } from '../../spec/column-type';
import type { ColumnProfile } from '../profile';
import { wordsOf } from './vocabulary';

const MONEY =
  /^(\w*price|\w*amount|amt|cost|fee|salary|revenue|premium|balance|freight|betrag|preis|importe|precio|prix|montant)$/;
const DEGREES = /^(lat|latitude|lon|lng|longitude)$/;

/** The column's type, with room for the decimal places that its name promises and the sample happens to lack. */
export function roomyType({ name, type, minimum, maximum }: ColumnProfile): ColumnType {
  const [last = '', scale] = [wordsOf(name).at(-1), decimalShape(type)?.scale];
  if (DEGREES.test(last) && (isWholeNumber(type) || scale !== undefined)) return 'double';
  const largest = Math.max(Math.abs(Number(minimum)), Math.abs(Number(maximum)));
  return MONEY.test(last) && isWholeNumber(type) && largest < 1e13 ? 'decimal(18,2)' : type;
}
