import { isIPv4 } from 'node:net';
import { quoted } from '../../common/words';
import { type ColumnType, MAX_DECIMAL_PRECISION } from '../../spec/column-type';
import { groupMarkCharacters, type NumberMarks } from '../../spec/source-values';
import { bestOf, type Evidence, type Inference } from './candidate';
import { rowsOf, type Spelling } from './census';
import { suggests } from './vocabulary';

const UNITS = String.raw`(?:[A-Z]{1,2})?\p{Sc}|%|°[CF]?|USD|EUR|GBP|CHF|JPY|CAD|AUD|INR|BRL|kr|zł|[km]g|lbs?|oz|[kcm]m|mi|ft|ml|ms|min|kWh|[KMG]B|pcs|(?<=\s)[gtmlsh]`;
const WITH_UNIT = new RegExp(String.raw`^[-+]?(${UNITS})\s?[-\d.]|\d\s?(${UNITS})$`, 'u');
const DIGITS = /^[-+\u2212]?(?=.*9)[9.,'\u2019\s]+([aA][-+]?9{1,3})?$/;

/** From here on digits are a card, account or barcode number, which a spreadsheet or a double would damage. */
const LONG_DIGITS = 16;
/** More places than this come from floating-point arithmetic. */
const MOST_PLACES = 9;
const PRECISIONS = [10, 12, 18, 28, MAX_DECIMAL_PRECISION];
/** Later files may hold larger numbers. */
const SPARE_DIGITS = 2;

/** A spelling, and its pattern without the unit. */
type Numeral = Spelling & { readonly bare: string };

/** Nothing if the texts are no numbers. A text type, with the reason, if they are codes made of digits. */
export async function inferNumber(evidence: Evidence): Promise<Inference | undefined> {
  const { spellings, rows, header, habits } = evidence;
  const unit = spellings.map(({ least }) => WITH_UNIT.exec(least)?.slice(1).join('')).find(Boolean);
  const numerals = spellings.map((spelling) => ({ ...spelling, bare: barePattern(spelling, unit) })).filter(isNumeral);
  if (rowsOf(numerals) < rows / 2) return undefined;
  const code = codeReason(numerals, evidence);
  if (code !== undefined) return { type: 'string', reading: {}, fitting: rows, notes: [code] };

  const candidates = markChoices(numerals).map((marks) => ({
    type: typeOf(numerals, marks, header),
    reading: { ...marks, ...(unit !== undefined && { unit }) },
  }));
  const [first] = candidates;
  const isPlain = candidates.length === 1 && spellings.every(({ plain }) => plain === 'bigint' || plain === 'double');
  const proofs = first && isPlain ? [{ ...first, fitting: rows }] : await evidence.prove(candidates);
  let best = bestOf(proofs);
  if (!best) return undefined;
  // One decimal comma among many plain numbers is a slip of the keyboard.
  const [plain] = proofs;
  if (plain && best.reading.decimalMark && best.fitting === plain.fitting + 1 && rows > 20 && !evidence.hasSemicolons)
    best = plain;

  const markOf = ({ reading }: Inference): '.' | ',' => reading.decimalMark ?? '.';
  const chosen = best;
  const rival = proofs.find((other) => other.fitting === chosen.fitting && markOf(other) !== markOf(chosen));
  const doubtful = numerals.find(({ bare }) => /^\D?9{1,3}[.,]999$/.test(bare));
  if (!rival || !doubtful) {
    const isTelling = numerals.some(({ bare }) => /[.,]/.test(bare)) && !rival;
    // Unless the mark is declared, a run refuses 1.500 in a file that has decimal commas too.
    const settled =
      doubtful &&
      !best.reading.decimalMark &&
      !best.reading.groupMark &&
      (best.fitting < rows || evidence.hasSemicolons);
    const reading = settled ? { ...best.reading, decimalMark: '.' as const } : best.reading;
    return { ...best, reading, ...(isTelling && { shows: { decimalMark: markOf(best) } }) };
  }
  const decimalMark = habits.decimalMark ?? (evidence.hasSemicolons ? ',' : '.');
  const taken = markOf(best) === decimalMark ? best : rival;
  const role = doubtful.bare.includes(decimalMark) ? 'before decimals' : 'between thousands';
  const basis = habits.decimalMark
    ? 'as other columns show'
    : 'which is a guess: if it does not, change decimalMark and groupMark';
  return {
    ...taken,
    reading: taken.reading.groupMark ? taken.reading : { decimalMark, ...taken.reading },
    isAmbiguous: true,
    notes: [`${quoted(doubtful.least)} has two readings. Its mark is taken to stand ${role}, ${basis}.`],
  };
}

function barePattern({ pattern, least }: Spelling, unit: string | undefined): string {
  return unit !== undefined && least.includes(unit)
    ? pattern.replace(/[Aa\p{Sc}%°]+\s?(?=[-9.])|\s?[Aa\p{Sc}%°]+$/u, '')
    : pattern;
}

/** Only the plain type tells an exponent from a code such as 12A4. */
function isNumeral({ bare, plain }: Numeral): boolean {
  return DIGITS.test(bare) && (!/[aA]/.test(bare) || plain === 'double');
}

function codeReason(numerals: readonly Numeral[], { header, spellings }: Evidence): string | undefined {
  const kept = (example: Spelling, why: string): string => `It stays text, since ${quoted(example.least)} ${why}.`;
  const hasPlaces = numerals.some(
    ({ bare, allEndInZero }) => /[.,]9/.test(bare) && !(bare.endsWith('.9') && allEndInZero),
  );
  const addresses = numerals.filter(({ least, greatest }) => isIPv4(least) && isIPv4(greatest));
  if (addresses[0] && rowsOf(addresses) >= 0.9 * rowsOf(numerals))
    return kept(addresses[0], 'looks like an IP address');
  if (hasPlaces)
    return suggests(header, 'label') || suggests(header, 'dotted')
      ? 'It stays text, since its name is that of a code, in which 1.1 and 1.10 differ.'
      : undefined;
  const padded = numerals.find(({ least, plain }) => plain !== 'bigint' && /^0[\d ]/.test(least));
  if (padded) return kept(padded, 'has a leading zero');
  const long = numerals.find(({ bare }) => /^9+$/.test(bare) && bare.length >= LONG_DIGITS);
  if (long) return kept(long, 'has more digits than a quantity');
  const dialled = numerals.find(({ bare }) => /^\+[9 ]{8,}$/.test(bare));
  if (dialled) return kept(dialled, 'looks like a phone number');
  if (suggests(header, 'label')) return 'It stays text, since its name is that of a code, which can start with a zero.';
  const lettered = spellings.filter(
    ({ pattern }) => /^(?=.*9)(?=.*[Aa])[9Aa_/-]+$/.test(pattern) && !numerals.some((own) => own.pattern === pattern),
  );
  const isSeries = ({ distinct, pattern }: Spelling): boolean => distinct >= 3 && pattern.includes('999');
  const code = suggests(header, 'identifier') ? lettered[0] : lettered.find(isSeries);
  return code && kept(code, 'looks like a code, and not like a mistyped number');
}

/** The plain reading first. */
function markChoices(numerals: readonly Numeral[]): NumberMarks[] {
  const has = (pattern: RegExp): boolean => numerals.some(({ bare }) => pattern.test(bare));
  const groups = [',', '.', ' ', "'"].filter((mark) =>
    has(new RegExp(`9[${groupMarkCharacters(mark) ?? ''}]999(?!9)`)),
  );
  const withPoint = groups.filter((mark) => mark !== '.').map((groupMark) => ({ groupMark }));
  const withComma = groups
    .filter((mark) => mark !== ',')
    .map((groupMark) => ({ decimalMark: ',' as const, groupMark }));
  return [{}, ...withPoint, ...(has(/,9+$/) ? [{ decimalMark: ',' as const }] : []), ...withComma];
}

function typeOf(
  numerals: readonly Numeral[],
  { decimalMark = '.', groupMark }: NumberMarks,
  header: string,
): ColumnType {
  if (numerals.some(({ bare }) => /[aA]/.test(bare))) return 'double';
  const otherMark = decimalMark === '.' ? ',' : '.';
  const parts = numerals
    .filter(({ bare }) => groupMark === otherMark || !bare.includes(otherMark))
    .map(({ bare, allEndInZero }) => {
      const [whole = '', places = ''] = bare.split(decimalMark).map((part) => part.replace(/\D/g, ''));
      return { whole: whole.length, places: places.length, isWhole: places === '' || (places === '9' && allEndInZero) };
    });
  const digits = Math.max(1, ...parts.map(({ whole }) => whole));
  const places = Math.max(0, ...parts.map((part) => part.places));
  const isMoney = suggests(header, 'money') && !suggests(header, 'identifier');
  // pandas writes the whole numbers of a column that has a gap as 17850.0.
  if (parts.every(({ isWhole }) => isWhole) && !(isMoney && places > 0) && digits <= 18)
    return digits + SPARE_DIGITS <= 9 && !suggests(header, 'identifier') ? 'int' : 'bigint';
  const scale = isMoney ? Math.max(places, 2) : places;
  const precision = PRECISIONS.find((size) => size >= digits + SPARE_DIGITS + scale);
  return scale > MOST_PLACES || precision === undefined ? 'double' : `decimal(${precision},${scale})`;
}
