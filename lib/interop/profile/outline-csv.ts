import { openCsv, readHead, unwrapping } from '../../intake/csv/open-csv';
import { CsvTokenizer, type Dialect } from '../../intake/csv/tokenizer';
import { bytesAt } from '../../intake/format';
import { type GridRow, isBlankRow, usualWidth } from '../../intake/grid';
import { headLength } from '../../intake/grid-layout';
import type { TextFile } from '../../intake/text-file';
import { Refusal } from '../../intake/file-checks';
import type { Dataset } from '../../spec/model';
import { delimiterText } from '../../spec/source-values';
import type { Outline } from './outline';
import { outlineGrid } from './outline-grid';

/** A run finds these by itself, from the header. */
const USUAL_DELIMITERS = [',', ';', '\t', '|'];
const RARE_DELIMITERS = ['||', '^', '~', '\x01', '\x1f', '¦'];
const TAIL_BYTES = 16 * 1024;

interface Trial {
  readonly dialect: Dialect;
  readonly head: readonly GridRow[];
  /** What stopped the reading of the head. */
  readonly refusal?: Refusal;
  readonly width: number;
  /** The share of the rows that are sound and have that width. */
  readonly evenness: number;
}

export async function outlineCsv(text: TextFile, format: 'csv' | 'tsv', dataset: Dataset): Promise<Outline> {
  const { source } = dataset;
  const { dialect, head, width, refusal } = await bestTrial(text, format, dataset);
  if (refusal) throw refusal;
  if (width === 1 || head.length === 1 || /^\s*[[{<]/.test(head[0]?.raw ?? ''))
    await refuseOtherText(text, format, dataset);
  const outline = outlineGrid(head, await lastRows(text, dialect), source, 'line');
  const { delimiter, quote, escape } = dialect;
  const isFoundByRun =
    USUAL_DELIMITERS.includes(delimiter) && outline.source.header !== false && (width > 1 || delimiter !== ';');
  return {
    ...outline,
    source: {
      ...(!isFoundByRun && { delimiter }),
      ...(quote !== '"' && { quote }),
      ...(escape !== undefined && { escape }),
      ...outline.source,
    },
    hasSemicolons: delimiter === ';',
  };
}

async function bestTrial(text: TextFile, format: 'csv' | 'tsv', dataset: Dataset): Promise<Trial> {
  const { delimiter, quote, escape } = dataset.source;
  const trial = async (dialect: Dialect): Promise<Trial> => {
    const { head, refusal } = await readHead(text, dialect, headLength(dataset));
    // The later half is past any titles.
    const width = usualWidth(head.slice(head.length >> 1), head[0]?.cells.length ?? 0);
    const sound = head.filter(({ cells, fault }) => cells.length === width && !fault).length;
    return { dialect, head, refusal, width, evenness: sound / (head.length + (refusal ? 1 : 0) || 1) };
  };
  const trials = async (delimiters: readonly string[]): Promise<Trial[]> => {
    const tried: Trial[] = [];
    for (const delimiter of delimiters) tried.push(await trial({ delimiter, quote: quote ?? '"', escape }));
    return tried;
  };
  const splitting = (tried: readonly Trial[]): Trial | undefined =>
    tried
      .filter((one) => one.width > 1 && !splitsValues(one))
      .sort((a, b) => b.evenness - a.evenness || b.width - a.width)[0];

  const usual = format === 'tsv' ? ['\t', ...USUAL_DELIMITERS] : USUAL_DELIMITERS;
  const tried = await trials(delimiter === undefined ? [...new Set(usual)] : [delimiterText(delimiter)]);
  const [first] = tried as [Trial];
  let best = splitting(tried);
  if (delimiter === undefined && (!best || best.head[0]?.raw?.includes('||'))) {
    const rare = splitting(await trials(RARE_DELIMITERS));
    if (rare && rare.evenness >= (best?.evenness ?? 0.9)) best = rare;
  }
  best ??= tried.find((one) => !splitsValues(one)) ?? first;
  if (best.evenness === 1 || quote !== undefined || escape !== undefined) return best;
  const { delimiter: chosen } = best.dialect;
  const hasApostrophes = best.head.some(({ raw = '' }) => `${chosen}${raw}`.includes(`${chosen}'`));
  // TSV is often written with no quoting. In CSV, a quote that never closes is damage.
  const quotings = [
    { escape: '\\' },
    ...(hasApostrophes ? [{ quote: "'" }] : []),
    ...(chosen === '\t' ? [{ quote: '' }] : []),
  ];
  for (const quoting of quotings) {
    const other: Trial = await trial({ delimiter: chosen, quote: '"', ...quoting });
    if (other.evenness === 1 && other.width > 1) return other;
  }
  return best;
}

/** In a table of one column, commas in the values split every row but the header. */
function splitsValues({ head: [first, ...rest] }: Trial): boolean {
  const split = rest.filter(({ cells }) => cells.length > 1);
  const isValue = ({ raw = '' }: GridRow): boolean => /^(-?[\d.]+,\d+|[^,]+, [^,]+)$/.test(raw);
  return first?.cells.length === 1 && split.length > 0 && split.every(isValue);
}

/** Intake tells JSON, HTML and binary data from CSV when it misses a column, so it is given one to miss. */
async function refuseOtherText(text: TextFile, format: 'csv' | 'tsv', dataset: Dataset): Promise<void> {
  try {
    await openCsv(text, format, { ...dataset, columns: [{ name: '\0', type: 'string', required: false }] });
  } catch (error) {
    if (!(error instanceof Refusal) || error.check !== 'file.header') throw error;
  }
}

async function lastRows(text: TextFile, dialect: Dialect): Promise<GridRow[]> {
  const bytes = await bytesAt(text.path, -TAIL_BYTES, TAIL_BYTES);
  const rows: GridRow[] = [];
  const tokenizer = new CsvTokenizer(
    dialect,
    unwrapping((row) => rows.push(row)),
  );
  try {
    tokenizer.write(bytes.length < TAIL_BYTES ? bytes.toString() : bytes.toString().replace(/^.*/, ''));
    tokenizer.end();
  } catch (error) {
    // The tail may start within quotes.
    if (error instanceof Refusal) return [];
    throw error;
  }
  return rows.filter((row) => !isBlankRow(row));
}
