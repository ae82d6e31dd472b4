import { counted, listed, quoted } from '../../common/words';
import { MASK } from '../../spec/sensitive';
import type { ColumnSpec, DatasetSpec } from '../../spec/types';
import type { Note } from '../draft';
import { Names } from '../import/names';
import type { ColumnProfile } from '../profile';
import { isAlwaysFilled, nullShareRule, volumeRule } from './completeness';
import type { Key } from './keys';
import { numberRule } from './number-rules';
import { whyPersonal } from './personal';
import { referenceRule } from './reference-rules';
import { type FoundReferences, type Reference, whyRefused } from './references';
import { roomyType } from './roomy-type';
import { type Sample, type Suggestion, sqlList } from './sample';
import { textRule } from './text-rules';
import { timeRules } from './time-rules';
import { naming } from './vocabulary';

export interface Findings extends FoundReferences {
  readonly keys: ReadonlyMap<Sample, Key | undefined>;
  readonly now: Date;
}

/** A dataset, with notes whose paths start inside it. */
export interface DatasetDraft {
  readonly dataset: DatasetSpec;
  readonly notes: readonly Note[];
}

const isChangeTime = naming('updated modified changed lastupdate');

export async function draftDataset(sample: Sample, findings: Findings): Promise<DatasetDraft> {
  const key = findings.keys.get(sample);
  const references = findings.references.filter(({ child }) => child === sample);
  const names = new Names('rule');
  const suggestions = [
    ...references.map((reference) =>
      referenceRule(reference, findings.references, findings.keys.get(reference.parent)),
    ),
    ...(await suggestedRules(sample, references, findings)),
  ].map((suggestion) => ({ ...suggestion, name: names.take(suggestion.name) }));
  const required = sample.columns.filter((column) => !key?.columns.includes(column) && isAlwaysFilled(sample, column));
  const latestBy =
    key && sample.columns.find((it) => it.type === 'timestamp' && it.nulls === 0 && isChangeTime(it.name));
  const dataset: DatasetSpec = {
    source: sample.profile.source,
    columns: Object.fromEntries(
      sample.columns.map((column) => [column.name, columnSpec(sample, column, required.includes(column), references)]),
    ),
    onMissing: required.length > 0 ? 'mark' : undefined,
    key: key?.columns.map(({ name }) => name),
    load: key?.doubt === undefined ? undefined : 'append',
    latestBy: key?.doubt === undefined ? latestBy?.name : undefined,
    rules: suggestions.length > 0 ? Object.fromEntries(suggestions.map(({ name, rule }) => [name, rule])) : undefined,
  };
  const filled = `The required columns had a value in all ${counted(sample.rows, 'row')}.`;
  const notes = [
    ...note([], await overview(sample, key)),
    ...sample.columns.flatMap((column) => note(['columns', column.name], columnNotes(sample, column, findings))),
    ...note(['onMissing'], [required.length > 0 && `${filled} Remove this line to quarantine a row that lacks one.`]),
    ...note(['key'], [key?.evidence]),
    ...note(
      ['load'],
      [key?.doubt && `${key.doubt} So every row is kept. Remove this line to keep each key's latest row.`],
    ),
    ...note(['latestBy'], [dataset.latestBy && 'It is named as the time of the last change.']),
    ...suggestions.flatMap(({ name, evidence }) => note(['rules', name], [evidence])),
  ];
  return { dataset, notes };
}

type Sentences = readonly (string | false | undefined)[];

function note(path: readonly string[], sentences: Sentences): Note[] {
  const text = sentences.filter(Boolean).join(' ');
  return text === '' ? [] : [{ path, text }];
}

async function suggestedRules(
  sample: Sample,
  references: readonly Reference[],
  { keys, now }: Findings,
): Promise<Suggestion[]> {
  const key = keys.get(sample);
  const suggestions = [key?.doubt === undefined ? undefined : uniqueRule(key)];
  for (const column of sample.columns) {
    if (!references.some(({ columns }) => columns.includes(column))) {
      const isPersonal = whyPersonal(sample.name, column) !== undefined;
      suggestions.push(await numberRule(sample, column), await textRule(sample, column, isPersonal));
    }
    if (!key?.columns.includes(column)) suggestions.push(nullShareRule(sample, column));
  }
  suggestions.push(...(await timeRules(sample, now)), volumeRule(sample));
  return suggestions.filter((suggestion) => suggestion !== undefined);
}

function uniqueRule({ columns, repeatsInFile }: Key): Suggestion {
  const names = columns.map(({ name }) => name);
  const subject = names.length === 1 ? { column: names[0] } : { columns: names };
  return {
    name: 'unique_key',
    rule: { ...subject, unique: true, scope: 'batch', action: 'mark' },
    evidence:
      repeatsInFile === 0
        ? 'No file had a key twice.'
        : `The key repeated within a file in ${counted(repeatsInFile, 'row')}.`,
  };
}

function columnSpec(
  sample: Sample,
  column: ColumnProfile,
  isRequired: boolean,
  references: readonly Reference[],
): string | ColumnSpec {
  const isText = references.some(
    ({ columns, parentColumns }) => columns[0] === column && parentColumns[0]?.type === 'string',
  );
  const { from, position, mayBeAbsent, nulls } = column.reading;
  const [type, reading] = isText
    ? ['string', { from, position, mayBeAbsent, nulls }]
    : [roomyType(column), column.reading];
  const options = {
    required: isRequired || undefined,
    ...reading,
    sensitive: whyPersonal(sample.name, column) ? true : undefined,
  };
  return Object.values<unknown>(options).every((value) => value === undefined) ? type : { type, ...options };
}

async function overview(sample: Sample, key: Key | undefined): Promise<Sentences> {
  const { files, notes } = sample.profile;
  const hasPersonal = sample.columns.some((column) => whyPersonal(sample.name, column));
  const [different = 0] = key
    ? [sample.rows]
    : await sample.measure([`count(DISTINCT row(${sqlList(sample.columns)}))`]);
  const copies = sample.rows - different;
  return [
    `From ${counted(sample.rows, 'row')} in ${counted(files.length, 'file')}.`,
    !key && 'No key was found, so every row is kept.',
    copies > 0 && `That includes ${counted(copies, 'exact copy', 'exact copies')} of another row.`,
    ...(hasPersonal ? notes.map(withoutValues) : notes),
  ];
}

function columnNotes(sample: Sample, column: ColumnProfile, { refused }: Findings): Sentences {
  const personal = whyPersonal(sample.name, column);
  const examples = column.invalidValues.slice(0, 3).map(({ value }) => quoted(value, 30));
  const suchAs = personal === undefined && examples.length > 0 ? `, such as ${listed(examples)}` : '';
  return [
    personal,
    roomyType(column) !== column.type && 'Its name suggests that later values may have more decimal places.',
    ...(personal === undefined ? column.notes : column.notes.map(withoutValues)),
    column.invalid > 0 && `A run quarantines ${counted(column.invalid, 'row')} whose value does not fit${suchAs}.`,
    ...refused.filter(({ columns }) => columns[0] === column).map(whyRefused),
  ];
}

/** A profile's notes have their values in quotes. Those that say where the records are have only names there. */
function withoutValues(sentence: string): string {
  return /^This is the sheet|^The records are/.test(sentence) ? sentence : sentence.replace(/".*"/s, MASK);
}
