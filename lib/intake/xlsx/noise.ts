/** A spreadsheet calculates in binary, and shows 0.30000000000000004 as 0.3. */
import { decimalShape, isWholeNumber } from '../../spec/column-type';
import type { Column } from '../../spec/model';

/** What is left of subtracting numbers of up to a thousand million. */
const MOST_NOISE = 5e-7;
/** Nobody types this many digits after a number's first, and noise has them. */
const NOISY_DIGITS = 13;

/** The text of a number cell as the column is to read it. */
export function withoutNoise(text: string, { type, round }: Column): string {
  if (type === 'double' || text.length <= NOISY_DIGITS || !text.includes('.') || text.includes('e+')) return text;
  const value = Number(text);
  const shown = Number(value.toPrecision(15));
  if (text.length >= 17 && shown === Number(shown.toPrecision(12))) return String(shown);
  const scale = isWholeNumber(type) ? 0 : decimalShape(type)?.scale;
  const digits = text.replace(/e.*|\D/g, '').replace(/^0+/, '').length;
  if (scale === undefined || digits < NOISY_DIGITS) return text;

  // Rounding goes by the next place, so that one must be right too.
  const places = round ? scale + 1 : scale;
  const nearest = Number(value.toFixed(places));
  // A difference keeps the error of its operands, which is far more than its own last digits.
  const ofOperands = Math.abs(value) < 1e4 || digits > 15 ? Math.min(MOST_NOISE, 10 ** -(places + 4)) : 0;
  const ofItself = digits > 15 ? Math.min(4 * Number.EPSILON * Math.abs(value), 10 ** -(places + 1) / 4) : 0;
  return Math.abs(value - nearest) < Math.max(ofOperands, ofItself) ? String(nearest) : text;
}
