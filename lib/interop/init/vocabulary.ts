/** What the name of a column or a dataset says. Data alone cannot tell a key from a price that happens to be unique. */
import { headerWords } from '../profile/vocabulary';

/** `shipVia`, `ship_via` and `Ship Via` all give `ship` and `via`. */
export function wordsOf(name: string): string[] {
  return headerWords(name).flatMap((word) => word.match(/\d+|[\p{Script=Latin}\p{M}]+|[^\d\p{Script=Latin}]+/gu) ?? []);
}

export const joined = (name: string): string => wordsOf(name).join('');

/**
 * A test for a name that has one of the words. A name written without breaks, such as `yearlypremium`, is searched
 * for the longer ones.
 */
export function naming(list: string): (name: string) => boolean {
  const known = list.trim().split(/\s+/);
  return (name) => {
    const words = wordsOf(name);
    const runs = words.flatMap((word, at) => [word, singular(word), word + (words[at + 1] ?? '')]);
    const isUnbroken = words.length === 1;
    return known.some((word) => runs.includes(word) || (isUnbroken && word.length > 4 && runs[0]?.includes(word)));
  };
}

function singular(word: string): string {
  if (word.endsWith('people')) return word.replace(/people$/, 'person');
  if (/(ss|us|is)$/.test(word) || word.length < 4) return word;
  if (/[^aeiou]ies$/.test(word) && !/(movie|cookie)s$/.test(word)) return word.replace(/ies$/, 'y');
  return word.replace(/(?<=ss|x|ch|sh|status|bus)es$|s$/, '');
}

const ID_WORD = /^(id|key|code|cd|no|nr|nbr|num|number|nummer|numero|ref|reference|pk|fk|sk|uuid|guid|код)$/;
const ID_FIRST = /^(id|pk|fk|cod|codigo|код|номер)$/;
const ID_ENDING = /^(.{3,}?)(id|key|code|no|nr|num|number|nummer|uuid|guid)$/;
const EASTERN_ID_ENDING = /^(.*?)(番号|コード|编号|編號|번호|코드)$/;
const NO_ID_ENDING = /(paid|said|valid|void|grid|liquid|fluid|solid|humid|rapid|hybrid|covid|casino|[md]onkey|turkey)$/;
const ARTICLE_CODE = /^(sku|isbn|ean|upc|gtin|asin|vin|isin|cusip|iata|icao|ticker|barcode|serial|mrn|iban)\d*$/;

/** The name of a code that the world knows a thing by, whichever table it is in. */
export const isArticleCode = (name: string): boolean => ARTICLE_CODE.test(joined(name));

/** Numbers and codes that identify something other than a row. */
const isNoRowId = naming('phone telephone mobile fax tel zip zipcode postal postcode house street card pin page');

/** What a column identifies, such as `customer` for `CustomerID`: empty for a bare `id`, nothing if it is no id. */
export function identified(name: string): string | undefined {
  const words = wordsOf(name);
  const [first = '', last = ''] = [words[0], words.at(-1)];
  if (isNoRowId(name)) return undefined;
  if (ID_WORD.test(last) || ARTICLE_CODE.test(last)) return words.slice(0, -1).join('');
  if (ID_FIRST.test(first)) return words.slice(1).join('');
  const stem = NO_ID_ENDING.test(last) ? undefined : (ID_ENDING.exec(last) ?? EASTERN_ID_ENDING.exec(last))?.[1];
  // In TPC's style, a letter or two name the column's own table: `o_custkey`.
  return stem === undefined ? undefined : [...words.slice(first.length < 3 ? 1 : 0, -1), stem].join('');
}

export const isIdentifier = (name: string): boolean => identified(name) !== undefined;

/** A name that any table could have, so that two tables with it have nothing in common. */
export function isGeneric(name: string): boolean {
  return /^(id|key|code|no|nr|num|number|ref|pk|uuid|guid|name|type|status|date|value|rowid|index|column\d*)$/.test(
    joined(name),
  );
}

const FILLER =
  /^(data|dataset|export|extract|table|tbl|dim|fact|raw|stg|master|list|info|catalog|directory|records|header|hdr|file|dump|all|daily|sample|v|\d+)$/;

/** The thing that one row of a dataset is, in the longer ways too: `olistproduct` and `product`. */
export function rowNames(dataset: string): string[] {
  const words = wordsOf(dataset).filter((word) => !FILLER.test(word));
  return words.map((_word, at) => singular(words.slice(at).join('')));
}

/** Whether the dataset's whole name is that of these things. */
export const isCalled = (dataset: string, thing: string): boolean => rowNames(dataset)[0] === singular(thing);

/** Whether a dataset's name ends in these things: `policy` will do for `writtenpolicies`, and `kunde` for `kunden`. */
export function endsInThing(dataset: string, thing: string): boolean {
  const one = singular(thing);
  const forms = [one, ...(one.length > 3 ? [`${one}n`, `${one}en`, `${one}e`] : [])];
  return rowNames(dataset).some((row) => forms.includes(row) || (one.length > 4 && row.endsWith(one)));
}

/** Whether a dataset's rows are these things. `cust` will do for `customers`, but `order` not for `order_notes`. */
export function isNamedFor(dataset: string, thing: string): boolean {
  const [one, row = ''] = [singular(thing), rowNames(dataset).at(-1)];
  const isShortFor = one.length > 2 && row.startsWith(one) && row.length - one.length <= 6 && !PART.test(row);
  return isShortFor || endsInThing(dataset, thing);
}

/** What ends a name without breaks, such as `orderlines`, whose rows are parts of something else. */
const PART = /.(item|line|detail|note|event|log|visit|role|tag|history|status)$/;

export const isPeople = naming(`customer client user employee staff person patient member contact student author agent
  guest subscriber applicant worker driver teacher salesperson rep`);
