/** What a column's name suggests. Addresses are in the ranges that are kept for examples. */
import type { Column } from '../../../spec/model';
import type { TextFormat } from '../../../spec/row-check-types';
import { headerWords } from '../../profile/vocabulary';
import { textsMatching } from './patterns';
import type { Random } from './random';

/** `serial` is given where values must differ. */
export type Texts = (random: Random, serial: number | undefined, index: number) => string;

const list = (words: string): string[] => words.split(/, ?/);
const ADJECTIVES = list('Amber,Bright,Classic,Coastal,Compact,Golden,Grand,Light,Northern,Plain,Rapid,Silver,Urban');
const THINGS = list('Basket,Bottle,Candle,Chair,Clock,Jacket,Kettle,Lamp,Mirror,Notebook,Pillow,Shelf,Table,Vase');
const TRADES = list('Trading,Supplies,Logistics,Foods,Works,Systems,Textiles,Partners');
const DOMAINS = list('example.com,example.org,example.net');

const numbered = (text: string, serial: number | undefined, mark = ' '): string =>
  serial === undefined ? text : `${text}${mark}${serial}`;
const among = (words: string): Texts => {
  const items = list(words);
  return (random, serial) => numbered(random.pick(items), serial);
};
const like = (pattern: string): Texts => {
  const source = textsMatching(pattern);
  return (random) => source(random, 12);
};
const thing: Texts = (random, serial) => numbered(`${random.pick(ADJECTIVES)} ${random.pick(THINGS)}`, serial);
const ipv4: Texts = (random, serial) =>
  serial === undefined
    ? `192.0.2.${random.between(1, 254)}`
    : `10.${(serial >> 16) & 255}.${(serial >> 8) & 255}.${serial & 255}`;

export const FORMAT_TEXTS: Readonly<Record<TextFormat, Texts>> = {
  email: (random, serial, index) => `user${serial ?? index + 1}@${random.pick(DOMAINS)}`,
  url: (random, serial, index) =>
    `https://${random.pick(DOMAINS)}/${random.pick(THINGS).toLowerCase()}/${serial ?? index + 1}`,
  ip: ipv4,
  ipv4,
  ipv6: like('2001:db8(:[1-9a-f][0-9a-f]{3}){6}'),
  uuid: like('[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}'),
  json: (random, serial, index) => JSON.stringify({ id: serial ?? index + 1, item: random.pick(THINGS) }),
};

const TEXTS_BY_NAME: readonly (readonly [RegExp, Texts])[] = [
  [/\be ?mail/, FORMAT_TEXTS.email],
  [/\b(url|uri|website|link|homepage)\b/, FORMAT_TEXTS.url],
  [/\b[ug]uid\b/, FORMAT_TEXTS.uuid],
  [/\bip\b/, ipv4],
  [/phone|\b(mobile|fax)\b/, like(String.raw`\([2-9]\d\d\) 555-01\d\d`)],
  [/\b(zip|post ?code|postal)/, like(String.raw`[1-9]\d{4}`)],
  [/\bcountry\b/, among('DE,FR,GB,US,NL,ES,IT,SE,PL,JP')],
  [/\bcurrency\b/, among('EUR,USD,GBP')],
  [/\b(city|town)\b/, among('Berlin,Lyon,Leeds,Austin,Utrecht,Valencia,Turin,Malmo,Krakow,Osaka')],
  [/\b(region|state|zone|territory)\b/, among('North,East,South,West,Central')],
  [/\b(address|street)\b/, (random, serial) => `${serial ?? random.between(1, 200)} ${random.pick(ADJECTIVES)} Road`],
  [/\bstatus\b/, among('new,active,pending,closed')],
  [/\bchannel\b/, among('web,store,phone,partner')],
  [/\bcolou?r\b/, among('red,green,blue,black,white')],
  [
    /\b(company|supplier|vendor|brand)( name)?$/,
    (r, serial) => numbered(`${r.pick(ADJECTIVES)} ${r.pick(TRADES)}`, serial),
  ],
  [/\b(category|type|kind|group|class|segment)\b(?! id)/, among('Home,Garden,Kitchen,Office,Outdoor,Toys')],
  [/\b(description|notes?|comments?|title|product|item)( name)?$/, thing],
];

const PEOPLE = /customer|user|person|people|employee|client|contact|member|patient|driver|agent|author|first|last/;

/** `orderDate` and `order_date` as `order date`. */
const wordsOf = (name: string): string => headerWords(name).join(' ');

const isIdentifier = ({ name }: Column): boolean => /\b(id|key|no|number|code|sku|ref)$/.test(wordsOf(name));

export function plausibleTexts(column: Column, table: string): Texts {
  const words = wordsOf(column.name);
  const known = TEXTS_BY_NAME.find(([pattern]) => pattern.test(words));
  if (known) return known[1];
  if (isIdentifier(column)) {
    const prefix = (words === 'id' ? table : words).slice(0, 3).toUpperCase().trim();
    return (random, serial) => `${prefix}-${10_000 + (serial ?? random.between(1, 500))}`;
  }
  if (!/name$/.test(words)) return (random, serial) => `${words} ${serial ?? random.between(1, 50)}`;
  const role = PEOPLE.exec(`${wordsOf(table)} ${words}`)?.[0].replace(/people|first|last/, 'person');
  if (role === undefined) return thing;
  return (_random, serial, index) => `${role.charAt(0).toUpperCase()}${role.slice(1)} ${serial ?? index + 1}`;
}

const NUMBERS_BY_NAME: readonly (readonly [RegExp, low: number, high: number])[] = [
  [/\b(quantity|qty|count|units|items|line)\b/, 1, 20],
  [/\bage\b/, 18, 90],
  [/\b(percent|percentage|pct|score)\b/, 0, 100],
  [/\b(discount|rate|ratio|share|probability)\b/, 0, 1],
  [/\b(rating|stars|priority|level)\b/, 1, 5],
  [/\blat(itude)?\b/, 35, 60],
  [/\b(lon|lng|longitude)\b/, -10, 30],
  [/\btemp(erature)?\b/, -5, 35],
  [/\bmonth\b/, 1, 12],
  [/\bday\b/, 1, 28],
  [/\bhour\b/, 0, 23],
  [/\b(salary|income|revenue|limit)\b/, 20_000, 120_000],
  [/\b(price|amount|cost|total|net|gross|fee|tax)\b/, 1, 500],
];

export function plausibleNumbers(column: Column, now: string): readonly [low: number, high: number] {
  const words = wordsOf(column.name);
  const year = Number(now.slice(0, 4));
  if (/\byear\b/.test(words)) return [year - 10, year];
  const [, low = 1, high = 1000] = NUMBERS_BY_NAME.find(([pattern]) => pattern.test(words)) ?? [];
  return [low, high];
}

/** How many days ago the values lie. */
export function plausibleAges({ name }: Column): readonly [most: number, least: number] {
  return /\b(birth|born|dob)/.test(wordsOf(name)) ? [80 * 365, 19 * 365] : [30, 0];
}
