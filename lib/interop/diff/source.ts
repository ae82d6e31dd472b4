/** Changes to how a dataset's files are checked, split into columns, and read as values. */
import { readingOf } from '../../pipeline/checks';
import type { Dataset } from '../../spec/model';
import type { SourceSpec, ValueSpellings } from '../../spec/source';
import {
  booleanSpellings,
  delimiterText,
  encodingName,
  nullMarkers,
  numberMarks,
  parseSize,
} from '../../spec/source-values';
import {
  type Pair,
  type Specs,
  type TableChange,
  both,
  changeInWords,
  downstreamOf,
  optional,
  sentences,
} from './change';
import { differs } from './meaning';

const sorted = (texts: readonly string[]): string[] => [...new Set(texts)].sort();

/** Each spelling as it takes effect for a column. */
export const SPELLINGS: Readonly<Record<keyof ValueSpellings, (own: ValueSpellings, source: SourceSpec) => unknown>> = {
  nulls: (own, source) => sorted(nullMarkers(own, source)),
  trueValues: (own, source) => sorted(booleanSpellings(true, own, source)),
  falseValues: (own, source) => sorted(booleanSpellings(false, own, source)),
  decimalMark: (own, source) => numberMarks(own, source).decimalMark ?? '.',
  groupMark: (own, source) => numberMarks(own, source).groupMark,
};

interface Setting {
  /** Whether it accepts or rejects a file, splits it into bronze's text, or makes a value of that text. */
  readonly stage: 'check' | 'layout' | 'value';
  /** With its default, and in one spelling. */
  readonly valueIn: (source: SourceSpec) => unknown;
  /** For a check: a number that grows with the files that it rejects. Of two that tie, either may reject more. */
  readonly strictness?: (source: SourceSpec) => number;
}

const layout = (valueIn: Setting['valueIn']): Setting => ({ stage: 'layout', valueIn });
const value = (valueIn: Setting['valueIn']): Setting => ({ stage: 'value', valueIn });
const check = <Value>(valueIn: (source: SourceSpec) => Value, strictness: (value: Value) => number): Setting => ({
  stage: 'check',
  valueIn,
  strictness: (source) => strictness(valueIn(source)),
});

const SETTINGS: Readonly<Record<Exclude<keyof SourceSpec, 'files'>, Setting>> = {
  namePattern: check(
    ({ namePattern }) => namePattern,
    (pattern) => Number(pattern !== undefined),
  ),
  minSize: check(({ minSize = 1 }) => parseSize(minSize), Number),
  maxSize: check(
    ({ maxSize }) => (maxSize === undefined ? undefined : parseSize(maxSize)),
    (size = Infinity) => -size,
  ),
  allowEmpty: check(
    ({ allowEmpty = false }) => allowEmpty,
    (allows) => Number(!allows),
  ),
  newColumns: check(
    ({ newColumns = 'warn' }) => newColumns,
    (action) => ['allow', 'warn', 'reject'].indexOf(action),
  ),
  requireFinalLineEnd: check(({ requireFinalLineEnd = false }) => requireFinalLineEnd, Number),
  format: layout(({ format }) => format),
  encoding: layout(({ encoding }) => encoding && encodingName(encoding)),
  delimiter: layout(({ delimiter }) => delimiter && delimiterText(delimiter)),
  quote: layout(({ quote = '"' }) => quote),
  escape: layout(({ escape }) => escape),
  header: layout(({ header = true }) => header),
  headerRow: layout(({ headerRow }) => headerRow),
  skipAfterHeader: layout(({ skipAfterHeader = 0 }) => skipAfterHeader),
  footerRows: layout(({ footerRows = 0 }) => footerRows),
  trailingDelimiter: layout(({ trailingDelimiter }) => trailingDelimiter),
  sheet: layout(({ sheet }) => sheet?.toString()),
  recordsPath: layout(({ recordsPath }) => recordsPath),
  nulls: value((source) => SPELLINGS.nulls({}, source)),
  trueValues: value((source) => SPELLINGS.trueValues({}, source)),
  falseValues: value((source) => SPELLINGS.falseValues({}, source)),
  decimalMark: value((source) => SPELLINGS.decimalMark({}, source)),
  groupMark: value((source) => SPELLINGS.groupMark({}, source)),
  trim: value(({ trim = true }) => trim),
  normalize: value(({ normalize = false }) => normalize),
};

export function sourceChanges(datasets: Pair<Dataset>, specs: Specs): TableChange[] {
  const sources = both(datasets, ({ source }) => source);
  const stack = differs(both(datasets, readingOf))
    ? 'A file that is between its bronze and silver steps during the deploy is halted, and must be sent again.'
    : undefined;
  return Object.entries(SETTINGS).flatMap(([key, { stage, valueIn, strictness }]) => {
    const values = both(sources, valueIn);
    if (JSON.stringify(values.before) === JSON.stringify(values.after)) return [];
    const summary = changeInWords(`source.${key}`, values);
    const change = strictness
      ? checkChange(
          summary,
          both(sources, strictness),
          key === 'newColumns' && !Object.values(values).includes('reject'),
        )
      : stage === 'layout'
        ? layoutChange(summary)
        : readingChange(summary, false, downstreamOf(specs, datasets.after));
    return [{ ...change, kind: `source.${stage}`, path: `source.${key}`, effects: { ...change.effects, stack } }];
  });
}

type Verdict = Omit<TableChange, 'kind' | 'path'>;

function checkChange(summary: string, { before, after }: Pair<number>, onlyWarns: boolean): Verdict {
  if (onlyWarns)
    return { level: 'safe', summary, effects: { files: 'The same files are loaded, with other warnings.' } };
  if (after >= before)
    return { level: 'warning', summary, effects: { files: 'A file that was accepted may now be rejected.' } };
  const step = optional('resend', 'load files that were rejected for it');
  return { level: 'safe', summary, effects: { files: 'Fewer files are rejected.' }, step };
}

function layoutChange(summary: string): Verdict {
  return {
    level: 'warning',
    summary,
    effects: {
      stored: 'Bronze has earlier files as they were first split, so a replay or a rebuild does not apply this.',
      files: 'A file in the old layout may be rejected or misread.',
    },
    step: optional(
      'resend',
      'read files that were rejected or misread; those that were published need --load-duplicates',
    ),
  };
}

/** For a setting that makes a value of bronze's text. */
export function readingChange(summary: string, onlyReadsMore: boolean, downstream: string | undefined): Verdict {
  if (onlyReadsMore) {
    const step = optional('replay', 'publish open quarantine rows that fit now');
    return { level: 'safe', summary, effects: { files: 'More values fit their type.' }, step };
  }
  return {
    level: 'warning',
    summary,
    effects: {
      stored: 'Earlier rows keep their values. A replay or a rebuild reads their text the new way.',
      readers: sentences('The same text may have given another value in earlier rows.', downstream),
      files: 'A value in the old spelling may fail its type, or be read as another.',
    },
    step: optional('rebuild', 'read earlier rows the new way too, if their files were spelt so'),
  };
}
