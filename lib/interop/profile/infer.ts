/** Chooses a column's type and settings. Patterns propose the candidates, and the casts of a run decide. */
import { quoted, someNames } from '../../common/words';
import type { LocalSession } from '../../engines/engine';
import { textCast } from '../../plan/casts';
import { type ColumnType, isNumeric, isTemporal } from '../../spec/column-type';
import type { Dataset } from '../../spec/model';
import { nullMarkers } from '../../spec/source-values';
import { stringLiteral } from '../../sql/quote';
import { bestOf, type Candidate, columnOf, type Evidence, type Habits, type Inference, type Proof } from './candidate';
import { type Census, rowsOf } from './census';
import { inferDate } from './infer-dates';
import { inferNumber } from './infer-numbers';
import type { OutlinedColumn } from './outline';
import { BOOLEAN_PAIRS, MARKER, SURE_MARKERS, suggests } from './vocabulary';

/** With fewer of its values fitting, a column is text. */
const LEAST_SHARE = 0.95;
const TRIAL_TEXTS = 2000;

export interface Setting {
  readonly session: LocalSession;
  readonly dataset: Dataset;
  readonly habits: Readonly<Habits>;
  readonly hasSemicolons: boolean;
}

/** The inference's `reading.nulls` are the markers that the column holds. */
export async function inferColumn(column: OutlinedColumn, census: Census, setting: Setting): Promise<Inference> {
  const { session, dataset, habits, hasSemicolons } = setting;
  const given = dataset.source.nulls && nullMarkers({}, dataset.source);
  const markers = census.spellings.flatMap(({ word }) =>
    word !== undefined && (given ? word === '' : MARKER.test(word)) ? word : [],
  );
  const spellings = census.spellings.filter(({ word }) => word === undefined || !markers.includes(word));
  const rows = census.filled - rowsOf(census.spellings) + rowsOf(spellings);
  const texts = `(SELECT * FROM ${census.table} WHERE text IS NOT NULL${markers.map((marker) => ` AND text <> ${stringLiteral(marker)}`).join('')})`;
  const prove = async (candidates: readonly Candidate[]): Promise<Proof[]> => {
    const stride = Math.floor(spellings.reduce((sum, { distinct }) => sum + distinct, 0) / TRIAL_TEXTS);
    if (stride < 5 || candidates.length < 2) return proofs(session, texts, candidates, dataset);
    // A cast is slowest where it fails, so a hopeless candidate is dropped after a trial.
    const sample = `(SELECT * FROM ${texts} WHERE hash(text) % ${stride} = 0 OR n > ${rows / TRIAL_TEXTS})`;
    const trials = await proofs(session, sample, candidates, dataset);
    const hopeful = trials.filter(({ fitting }) => fitting >= 0.8 * (bestOf(trials)?.fitting ?? 0));
    const proved = await proofs(session, texts, hopeful, dataset);
    return trials.map((trial) => proved[hopeful.indexOf(trial)] ?? { ...trial, fitting: 0 });
  };
  const evidence: Evidence = { header: column.header, spellings, rows, habits, hasSemicolons, prove };
  const withMarkers = (inference: Inference, nulls: readonly string[]): Inference =>
    nulls.length > 0 ? { ...inference, reading: { ...inference.reading, nulls } } : inference;

  const { stated } = column;
  if (stated !== undefined && stated !== 'string') return withMarkers(await asStated(stated, evidence), markers);
  const tried: Inference[] = [];
  // Where a file has types, its writer chose text for digits. Dates are often left as text all the same.
  for (const infer of rows === 0 ? [] : stated ? [inferDate] : [inferBoolean, inferDate, inferNumber]) {
    const inference = await infer(evidence);
    if (inference?.type === 'string') tried.push(inference);
    else if (inference && suffices(inference.fitting, rows)) return withMarkers(inference, markers);
    else if (inference) tried.push(inference);
  }
  const sure = markers.filter((marker) => SURE_MARKERS.includes(marker) || (rows === 0 && marker !== ''));
  const unsure = markers.filter((marker) => marker !== '' && !sure.includes(marker));
  const notes = [
    ...(rows === 0 && stated === undefined
      ? ['It has no values, so its type is unknown.']
      : whyText(bestOf(tried), rows)),
    ...(unsure.length > 0 ? [`It has ${someNames(unsure)}, taken as text. List what means no value in nulls.`] : []),
  ];
  return withMarkers({ type: 'string', reading: {}, fitting: rows, notes }, sure);
}

/** In a small file one dirty cell is a large share. */
function suffices(fitting: number, rows: number): boolean {
  return fitting >= LEAST_SHARE * rows || (fitting >= 3 && rows - fitting === 1);
}

function whyText(nearest: Inference | undefined, rows: number): readonly string[] {
  if (!nearest || nearest.type === 'string') return nearest?.notes ?? [];
  if (nearest.fitting < rows / 2) return [];
  const kind = isNumeric(nearest.type) ? 'numbers' : `${nearest.type}s`;
  const format = nearest.reading.formats ? ` in the format ${quoted(nearest.reading.formats[0] ?? '')}` : '';
  return [
    `It stays text, since only ${Math.floor((100 * nearest.fitting) / rows)}% of its values are ${kind}${format}.`,
  ];
}

async function asStated(type: ColumnType, evidence: Evidence): Promise<Inference> {
  const isFine = type === 'timestamp' && evidence.spellings.some(({ pattern }) => /\.9{7}/.test(pattern));
  const [proof] = await evidence.prove([{ type, reading: isFine ? { round: true } : {} }]);
  return proof as Proof;
}

function inferBoolean({ spellings, header }: Evidence): Promise<Inference | undefined> {
  const seen = new Set(spellings.map(({ word }) => word?.toLowerCase()));
  const isTelling = ([yes, no]: readonly [string, string]): boolean =>
    yes === '1'
      ? suggests(header, 'flag')
      : (seen.has(yes) && seen.has(no)) || seen.has('true') || seen.has('false') || seen.has('yes');
  const pairs = BOOLEAN_PAIRS.filter(([yes, no]) => seen.has(yes) || (seen.has(no) && (no !== 'no' || yes === 'yes')));
  if (!pairs.some(isTelling)) return Promise.resolve(undefined);
  const fitting = spellings.filter(({ word = '' }) => pairs.flat().includes(word.toLowerCase()));
  // A third answer that recurs, such as "maybe", is a value and no slip.
  const others = spellings.filter((spelling) => !fitting.includes(spelling));
  if (others.some(({ rows, distinct }) => rows > 2 * distinct) || (others.length > 0 && rowsOf(fitting) < 10))
    return Promise.resolve(undefined);
  const isUsual = pairs.every(([yes]) => yes === 'true' || yes === '1');
  const reading = isUsual
    ? {}
    : { trueValues: pairs.map(([yes]) => yes), falseValues: [...new Set(pairs.map(([, no]) => no))] };
  return Promise.resolve({ type: 'boolean', reading, fitting: rowsOf(fitting) });
}

async function proofs(
  session: LocalSession,
  texts: string,
  candidates: readonly Candidate[],
  dataset: Dataset,
): Promise<Proof[]> {
  if (candidates.length === 0) return [];
  const values = candidates.map(
    (candidate, at) => `${textCast(columnOf('text', candidate), dataset).value('text')} AS v${at}`,
  );
  const measures = candidates.map(({ type }, at) => {
    const days = isTemporal(type) ? `date_diff('day', min(v${at}), max(v${at}))` : '0';
    return `sum(n) FILTER (v${at} IS NOT NULL) AS fitting${at}, ${days} AS days${at}`;
  });
  const [found = {}] = await session.query(
    `SELECT ${measures.join(', ')} FROM (SELECT n, ${values.join(', ')} FROM ${texts})`,
  );
  return candidates.map((candidate, at) => ({
    ...candidate,
    fitting: Number(found[`fitting${at}`]),
    days: Number(found[`days${at}`]),
  }));
}
