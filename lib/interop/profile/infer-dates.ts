import { quoted } from '../../common/words';
import type { SerialKind } from '../../spec/source';
import { bestOf, type Candidate, type Evidence, type Inference, type Proof } from './candidate';
import { rowsOf, type Spelling } from './census';
import { suggests } from './vocabulary';

const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
/** What could be a date in any spelling. The casts decide. */
const DATE_LIKE = new RegExp(
  String.raw`^\d{1,4}[./年년-] ?\d\d?[./月월-] ?\d|^\d{8}T\d{6}|^(?=.*\d)(?:\w+,? |\d\d?\w{0,2}\W*|\d{4}\W)?${MONTH}\W*\d`,
  'i',
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)([a-z]*day)?(,? )/i;
const TIME =
  /^(,? +|T|:)\d\d?:\d\d(:\d\d)?(?:([.,])(\d{1,9}))?( ?[ap]m)?(?:( ?)(Z|[+-]\d\d:?(?:\d\d)?)|( UTC| GMT))?$/i;
const MOST_FORMATS = 6;

type Order = 'dayFirst' | 'monthFirst' | 'yearFirst';

/** The numbers that each kind gives for the years from about 1980 to 2060. */
const SERIALS: readonly (readonly [SerialKind, from: number, to: number, what: string])[] = [
  ['excel1900', 29_000, 59_000, "a spreadsheet's days since 1900"],
  ['unixSeconds', 3e8, 2.9e9, 'seconds since 1970'],
  ['unixMilliseconds', 3e11, 2.9e12, 'milliseconds since 1970'],
];

export async function inferDate(evidence: Evidence): Promise<Inference | undefined> {
  const isDateLike = (text: string): boolean => DATE_LIKE.test(text.replace(WEEKDAY, ''));
  const dates = evidence.spellings.filter(({ least, greatest }) => isDateLike(least) || isDateLike(greatest));
  if (rowsOf(dates) < evidence.rows / 2) return inferDateOfDigits(evidence);
  const type = dates.some(({ pattern }) => /9:99|9A9{6}/.test(pattern)) ? 'timestamp' : 'date';
  const round = dates.some(({ pattern }) => /:99[.,]9{7}/.test(pattern)) ? { round: true } : {};
  const inOrder = (order: Order): Candidate => {
    const formats = [
      ...new Set(dates.flatMap(({ least, greatest }) => formatOf(least, order) ?? formatOf(greatest, order) ?? [])),
    ].slice(0, MOST_FORMATS);
    const twoDigitYearsFrom = suggests(evidence.header, 'birth') ? 1930 : 1960;
    if (!formats.some((format) => !format.includes('yyyy')))
      return { type, reading: { ...(formats.length > 0 && { formats }), ...round } };
    const notes = [`Its years of two digits are read as ${twoDigitYearsFrom} to ${twoDigitYearsFrom + 99}.`];
    return { type, reading: { formats, twoDigitYearsFrom, ...round }, notes };
  };
  const candidates = [
    { type, reading: round } as const,
    ...(['dayFirst', 'monthFirst', 'yearFirst'] as const).map(inOrder),
  ];
  const spelt = candidates.map(({ reading }) => JSON.stringify(reading));
  const proofs = await evidence.prove(candidates.filter((_, at) => spelt.indexOf(spelt[at] ?? '') === at));
  const [best, dayFirst, monthFirst] = [
    bestOf(proofs),
    ...[1, 2].map((at) => proofs.find(({ reading }) => reading === candidates[at]?.reading)),
  ];
  if (!best || !dayFirst || !monthFirst || (best !== dayFirst && best !== monthFirst)) return best;
  if (dayFirst.fitting !== monthFirst.fitting) return { ...best, shows: { dayFirst: best === dayFirst } };
  return eitherOrder(
    dayFirst,
    monthFirst,
    dates.find(({ least }) => /^\d\d?\W\d/.test(least)) ?? (dates[0] as Spelling),
    evidence,
  );
}

function eitherOrder(
  dayFirst: Proof,
  monthFirst: Proof,
  { least }: Spelling,
  { habits, hasSemicolons }: Evidence,
): Inference {
  const isEuropean = /^\d+\./.test(least) || hasSemicolons;
  const isDayFirst = habits.dayFirst ?? (isEuropean || (!/[ap]m/i.test(least) && dayFirst.days <= monthFirst.days));
  const [taken, other] = isDayFirst ? [dayFirst, monthFirst] : [monthFirst, dayFirst];
  const basis =
    habits.dayFirst === undefined
      ? `which is a guess. If the ${isDayFirst ? 'month' : 'day'} is first, set formats: ${JSON.stringify(other.reading.formats)}`
      : 'as other columns show';
  const note = `Its dates have two readings, like ${quoted(least)}: no day is above 12. The ${isDayFirst ? 'day' : 'month'} is taken to be first, ${basis}.`;
  return { ...taken, isAmbiguous: true, notes: [note, ...(taken.notes ?? [])] };
}

/** The format of a text, unless it is ISO 8601, which is read beside any format. */
function formatOf(text: string, order: Order): string | undefined {
  const month = (name = ''): string => (name.length > 3 ? 'MMMM' : 'MMM');
  const year = (digits = ''): string => 'y'.repeat(digits.length);
  const unix = /^[a-z]{3} [a-z]{3} \d\d? \d\d:\d\d:\d\d ([+-]\d{4} |UTC |GMT )?\d{4}$/i.exec(text);
  if (unix) return `EEE MMM d HH:mm:ss ${unix[1]?.replace(/^[+-]\d+/, 'Z').replace(/UTC|GMT/i, "'$&'") ?? ''}yyyy`;
  const [weekday, isFull, gap = ''] = WEEKDAY.exec(text) ?? [];
  if (weekday !== undefined) {
    const rest = formatOf(text.slice(weekday.length), order);
    return rest === undefined ? undefined : `${isFull ? 'EEEE' : 'EEE'}${gap}${rest}`;
  }
  const spellings: readonly (readonly [RegExp, (parts: readonly (string | undefined)[]) => string | undefined])[] = [
    [/^\d{4}([./])\d\d?\1\d\d?/, ([mark]) => ['yyyy', 'M', 'd'].join(mark)],
    [
      /^\d\d?([./-])\d\d?\1\d{4}/,
      ([mark]) => (order === 'monthFirst' ? ['M', 'd', 'yyyy'] : ['d', 'M', 'yyyy']).join(mark),
    ],
    [
      /^\d\d?([./-])\d\d?\1\d\d/,
      ([mark]) => {
        const fields = { dayFirst: ['d', 'M', 'yy'], monthFirst: ['M', 'd', 'yy'], yearFirst: ['yy', 'M', 'd'] }[order];
        // 1.2.10 is a version.
        return fields.map((field) => (mark === '.' ? field.padEnd(2, field) : field)).join(mark);
      },
    ],
    [
      /^\d\d?([ /-]?)([a-z]{3,9})\1(\d{4}|\d\d)/i,
      ([mark, name, digits]) => ['d', month(name), year(digits)].join(mark),
    ],
    [
      /^([a-z]{3,9})([ /-])\d\d?(, |\2)(\d{4}|\d\d)/i,
      ([name, first, second, digits]) => `${month(name)}${first}d${second}${year(digits)}`,
    ],
  ];
  for (const [pattern, spell] of spellings) {
    const [date, ...parts] = pattern.exec(text) ?? [];
    const time = date === undefined ? undefined : timeFormat(text.slice(date.length));
    if (time !== undefined) return `${spell(parts) ?? ''}${time}`;
  }
  return undefined;
}

function timeFormat(text: string): string | undefined {
  const [all, lead = '', seconds, point, fraction, half, gap = '', zone, named] = TIME.exec(text) ?? [];
  if (all === undefined) return text === '' ? '' : undefined;
  return [
    lead.replace(/T/i, "'$&'"),
    half ? 'h:mm' : 'H:mm',
    seconds ? ':ss' : '',
    seconds && fraction ? `${point ?? ''}${'S'.repeat(Math.ceil(fraction.length / 3) * 3)}` : '',
    half?.replace(/[ap]m/i, 'a') ?? '',
    zone ? `${gap}XXX` : '',
    named ? ` '${named.trim()}'` : '',
  ].join('');
}

/** Digits alone are a date only under a header that says so. */
async function inferDateOfDigits(evidence: Evidence): Promise<Inference | undefined> {
  const { header, spellings, rows } = evidence;
  const numbers = spellings.filter(({ pattern }) => /^9+(\.9+)?$/.test(pattern));
  if (!suggests(header, 'time') || suggests(header, 'identifier') || rowsOf(numbers) < rows / 2) return undefined;
  const mostly = (test: (text: string) => boolean): boolean =>
    rowsOf(numbers.filter(({ least, greatest }) => test(least) && test(greatest))) >= 0.9 * rowsOf(numbers);
  const candidates: Candidate[] = [];
  if (mostly((text) => text.length === 8)) candidates.push({ type: 'date', reading: {} });
  if (mostly((text) => /^(19|20)\d{12}$/.test(text)))
    candidates.push({ type: 'timestamp', reading: { formats: ['yyyyMMddHHmmss'] } });
  for (const [serial, from, to, what] of SERIALS) {
    // A "time" of 40,000 is more likely to be milliseconds that something took.
    if (
      !mostly((text) => Number(text) >= from && Number(text) <= to) ||
      (serial === 'excel1900' && !/date|datum|dob/i.test(header))
    )
      continue;
    const isDate = serial === 'excel1900' && numbers.every(({ pattern }) => !pattern.includes('.'));
    const notes = [`Its numbers are read as ${what}, since its name is that of a date or time.`];
    candidates.push({ type: isDate ? 'date' : 'timestamp', reading: { serial }, notes });
  }
  return bestOf(await evidence.prove(candidates));
}
