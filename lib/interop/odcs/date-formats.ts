/** The standard asks for Java's date patterns. Contracts also have those of warehouses, of strftime and of no tool at all. */
import { Place } from '../../spec/problems';
import { checkColumnReading } from '../../spec/source-checks';

const STRFTIME: Readonly<Partial<Record<string, string>>> = {
  Y: 'yyyy',
  y: 'yy',
  m: 'MM',
  b: 'MMM',
  B: 'MMMM',
  d: 'dd',
  j: 'DDD',
  a: 'EEE',
  A: 'EEEE',
  H: 'HH',
  I: 'hh',
  M: 'mm',
  S: 'ss',
  f: 'SSSSSS',
  p: 'a',
  z: 'Z',
  F: 'yyyy-MM-dd',
  T: 'HH:mm:ss',
};

const FIELD = /'[^']*'|"[^"]*"|hh(?:24|12)|mi|month|mon|ff[1-9]|tzh:?tzm|[ap]m|([a-z])\1*/gi;
const WORDS: Readonly<Partial<Record<string, string>>> = {
  hh24: 'HH',
  hh12: 'hh',
  mi: 'mm',
  month: 'MMMM',
  mon: 'MMM',
  'tzh:tzm': 'XXX',
  tzhtzm: 'XX',
  am: 'a',
  pm: 'a',
  t: "'T'",
};

function isSound(format: string): boolean {
  const place = new Place();
  checkColumnReading({ formats: [format] }, 'timestamp', place);
  return place.problems.length === 0;
}

function fromStrftime(format: string): string {
  return format.replace(/%(.)|[a-z]+/gi, (text, code?: string) =>
    code === undefined ? `'${text}'` : (STRFTIME[code] ?? text),
  );
}

/** Letter case is ignored: an M after the hour is the minute, and a second run of S is the fraction. */
function fromAnyCase(format: string): string {
  const hasHalfDay = /[ap]m|\ba\b/i.test(format);
  let last = '';
  return format.replace(FIELD, (text) => {
    if (/^['"]/.test(text)) return `'${text.slice(1, -1)}'`;
    const [word, letter] = [text.toLowerCase(), text.charAt(0).toLowerCase()];
    const letters: Partial<Record<string, string>> = {
      y: 'y',
      u: 'y',
      d: 'd',
      h: hasHalfDay ? 'h' : 'H',
      m: /^h/i.test(last) ? 'm' : 'M',
      s: last.startsWith('s') ? 'S' : 's',
    };
    const fraction = /^ff\d$/.test(word) ? 'S'.repeat(Number(word.slice(2))) : undefined;
    last = WORDS[word] ?? fraction ?? letters[letter]?.repeat(text.length) ?? text;
    return last;
  });
}

/** A pattern that a spec takes. One that cannot be made so stays as it is, for validation to say why. */
export function specDateFormat(format: string): string {
  return [format, format.includes('%') ? fromStrftime(format) : fromAnyCase(format)].find(isSound) ?? format;
}
