/** The words, in values and in headers, that inference goes by. */

/** These mean NULL in a column of any type. */
export const SURE_MARKERS: readonly string[] = [
  'NULL',
  'null',
  '(null)',
  '<null>',
  '\\N',
  'N/A',
  'n/a',
  '#N/A',
  '<NA>',
  'NaN',
  'nan',
  'NaT',
];

/** These mean NULL among numbers, dates and booleans. In a text column they may be values: NA is Namibia. */
const MARKERS = String.raw`|n/?a|n\.a\.?|\(?null\)?|<null>|<na>|none|nil|nan|nat|\\n|#n/a|missing|undefined|-{1,3}|–|—|\?|\.|0000-00-00`;
export const MARKER = new RegExp(`^(?:${MARKERS})$`, 'i');

export const BOOLEAN_PAIRS: readonly (readonly [yes: string, no: string])[] = [
  ['true', 'false'],
  ['yes', 'no'],
  ['y', 'n'],
  ['t', 'f'],
  ['1', '0'],
  ['on', 'off'],
  ['ja', 'nein'],
  ['oui', 'non'],
  ['wahr', 'falsch'],
  ['vrai', 'faux'],
  ['sí', 'no'],
  ['sim', 'não'],
];

export const KNOWN_WORDS = `(?i:${[MARKERS, ...BOOLEAN_PAIRS.flat()].join('|')})`;

/** What a spreadsheet shows for a formula that failed. */
export const SHEET_ERRORS: readonly string[] = [
  '#N/A',
  '#DIV/0!',
  '#VALUE!',
  '#REF!',
  '#NAME?',
  '#NUM!',
  '#NULL!',
  '#SPILL!',
  '#CALC!',
];

const HINTS = {
  identifier: /^(id|codigo) |(^| )(\w*id|key|no|nr|num|number|\w*nummer|numero|code|ref|sku|invoice|account)$/,
  label:
    /(^| )(zip|zipcode|postcode|postal|postalcode|plz|\w*phone|tel|fax|mobile|ssn|iban|ean|upc|gtin|isbn|barcode)( (code|no|number|prefix))*$/,
  dotted: /(^| )(code|version|ver|release)$/,
  money: /(^| )(\w*price|\w*amount|amt|cost|fee|salary|revenue|premium|balance|freight|tax)( |$)/,
  flag: /^(is|has|can) |(^| )(flag|active|enabled|deleted|discontinued|cancell?ed)$/,
  time: /(^| )(\w*date|datum|day|dt|dob|time|timestamp|datetime|ts|epoch|created|updated|modified)( |$)| (at|on)$/,
  birth: /birth|born|(^| )dob( |$)/,
};

/** The words of `customerID`, `customer_id` or `Customer ID`, in lower case. */
export function headerWords(header: string): string[] {
  const spaced = header.replace(/(\p{Ll}|\d)(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, '$1$3 $2$4');
  return spaced.toLowerCase().match(/[\p{L}\p{M}\d]+/gu) ?? [];
}

/** Whether a header says that its column holds values of this kind. */
export function suggests(header: string, kind: keyof typeof HINTS): boolean {
  const words = headerWords(header).join(' ');
  return (
    HINTS[kind].test(words) && !(kind === 'identifier' && /(paid|valid|bid|void|grid|liquid|acid|humid)$/.test(words))
  );
}
