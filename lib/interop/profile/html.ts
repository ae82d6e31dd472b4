import { counted, formatCount, shortened } from '../../common/words';
import { htmlDocument } from '../../quality/report/html/document';
import {
  badge,
  card,
  code,
  listing,
  percent,
  type Section,
  small,
  table,
  type TableColumn,
  toned,
} from '../../quality/report/html/parts';
import { STYLE } from '../../quality/report/html/style';
import { type Content, Markup, markup } from '../../quality/report/markup';
import type { ColumnProfile, DatasetProfile, Profile, UnreadableFile } from './types';
import { isUnique, roughly, settingsInWords, sizeInWords } from './wording';

const OWN_STYLE = new Markup(`
h3 code{margin-left:8px;color:var(--accent);font-weight:400}
.column .grid{margin-top:10px;gap:12px 48px;grid-template-columns:repeat(auto-fill,minmax(min(300px,100%),1fr))}
.column .note{font-size:14px;padding:6px 12px}
.counts,.facts{font-size:13px;table-layout:fixed}
.counts th,.counts td,.facts th,.facts td{padding:2px 0;border:0;font-weight:400}
.facts th{width:45%;color:var(--muted)}
.counts td{width:22%;padding-left:10px}.counts td:has(.meter){width:16%}.counts .meter{min-width:0;margin:5px 0}
.bars{display:flex;align-items:flex-end;gap:2px;height:72px;margin-top:4px;border-bottom:1px solid var(--line)}
.bars span{flex:1;background:var(--accent)}
.ends{display:flex;justify-content:space-between;gap:12px}
.accent{--tone:var(--accent)}
th a{text-decoration:none}`);

/** One page that needs no other file, no network and no script. */
export function htmlProfile({ datasets, unreadable, passedOver }: Profile): string {
  const [only] = datasets;
  const subject = only && datasets.length === 1 ? only.name : counted(datasets.length, 'dataset');
  const total = (count: (dataset: DatasetProfile) => number): number =>
    datasets.reduce((sum, dataset) => sum + count(dataset), 0);
  const invalid = total(({ columns }) => columns.reduce((sum, column) => sum + column.invalid, 0));
  const malformed = total((dataset) => dataset.malformed);
  const faults = [
    unreadable.length > 0 && `${counted(unreadable.length, 'file')} cannot be read. `,
    malformed > 0 && `${counted(malformed, 'record is', 'records are')} malformed. `,
    invalid > 0 && `${counted(invalid, 'value does not fit its', 'values do not fit their')} type. `,
  ].filter(Boolean);
  const tone = unreadable.length > 0 ? 'critical' : faults.length > 0 ? 'high' : 'good';
  const size = `${counted(
    total(({ rows }) => rows),
    'row',
  )} in ${counted(
    total(({ files }) => files.length),
    'file',
  )}.`;
  return htmlDocument({
    title: `Profile of ${subject}`,
    style: [STYLE, OWN_STYLE],
    header: markup`<p class="eyebrow">Data profile</p><h1>${subject}</h1>
<p class="verdict ${tone}"><b>${faults.length > 0 ? faults : 'Every value fits its type. '}</b>${size}</p>`,
    sections: [...unreadableSection(unreadable), ...datasets.map(datasetSection)],
    footer: `Made by Assay. Every figure is counted over all rows. In a pattern, 9 is a digit, A a capital, a any run of other letters and x a digit of a hash.${passedOver.length > 0 ? ` ${counted(passedOver.length, 'other file was', 'other files were')} passed over.` : ''}`,
  });
}

function unreadableSection(files: readonly UnreadableFile[]): Section[] {
  const columns: TableColumn<UnreadableFile>[] = [
    { title: 'File', cell: ({ path }) => path, width: 30 },
    { title: 'Why', cell: ({ message }) => message },
  ];
  return files.length > 0
    ? [{ id: 'unreadable', title: 'Files that cannot be read', body: listing(columns, files) }]
    : [];
}

function datasetSection(dataset: DatasetProfile): Section {
  const { name, rows, columns, notes, source, files } = dataset;
  const id = `dataset-${name}`;
  const share = (count: number): Content => (count > 0 ? [formatCount(count), small(percent(count, rows))] : '0');
  const overview: TableColumn<ColumnProfile>[] = [
    {
      title: 'Column',
      cell: (column) =>
        markup`<a href="#${id}-${column.name}">${column.name}</a> ${column.notes.length > 0 && badge('high', 'note', true)}`,
    },
    { title: 'Type', cell: ({ type }) => code(type), kind: 'tight' },
    { title: 'Nulls', cell: ({ nulls }) => share(nulls), kind: 'number' },
    {
      title: 'Invalid',
      cell: ({ invalid }) => (invalid > 0 ? toned('critical', share(invalid)) : '0'),
      kind: 'number',
    },
    { title: 'Distinct', cell: ({ distinct }) => formatCount(distinct), kind: 'number' },
    {
      title: 'Minimum',
      cell: ({ minimum, sensitive }) => (sensitive ? badge('none', 'sensitive', true) : brief(minimum)),
      width: 22,
    },
    { title: 'Maximum', cell: ({ maximum }) => brief(maximum), width: 22 },
  ];
  const ofFiles: TableColumn<(typeof files)[number]>[] = [
    { title: 'File', cell: ({ path }) => path },
    { title: 'Rows', cell: (file) => formatCount(file.rows), kind: 'number' },
    { title: 'Bytes', cell: ({ bytes }) => formatCount(bytes), kind: 'number' },
  ];
  return {
    id,
    title: name,
    lede: [sizeInWords(dataset), '. ', code(settingsInWords(source))],
    body: [
      notes.map(noteOf),
      card(table(overview, columns)),
      columns.map((column) => columnCard(column, `${id}-${column.name}`, rows)),
      files.length > 1 &&
        markup`<details class="card"><summary>Show the ${counted(files.length, 'file')}</summary>${table(ofFiles, files, 'compact')}</details>`,
    ],
  };
}

function noteOf(text: string): Markup {
  return markup`<p class="note">${text}</p>`;
}

function brief(value: string | undefined): Content {
  return value !== undefined && code(value === '' ? '""' : shortened(value, 60));
}

function columnCard(column: ColumnProfile, id: string, rows: number): Markup {
  const { name, type, reading, notes, commonest, patterns, invalidValues, histogram, minimum, maximum } = column;
  const counts = (items: readonly { count: number; label: Content }[]): Markup =>
    markup`<table class="counts">${items.map(
      ({ label, count }) =>
        markup`<tr><th scope="row">${label}</th><td><span class="meter accent"><span style="width:${((100 * count) / rows).toFixed(1)}%"></span></span></td><td class="number">${formatCount(count)}</td></tr>`,
    )}</table>`;
  const panel = (title: string, content: Content): Markup => markup`<div><p class="label">${title}</p>${content}</div>`;
  const panels = [
    panel('Figures', [
      histogram &&
        histogram.length > 1 && [
          bars(histogram),
          markup`<small class="ends"><span>${minimum}</span><span>${maximum}</span></small>`,
        ],
      facts(column, rows),
    ]),
    commonest.length > 0 &&
      panel(
        isUnique(column) ? 'First values (none occurs twice)' : 'Commonest values',
        counts(commonest.map(({ value, count }) => ({ label: brief(value), count }))),
      ),
    patterns.length > 0 &&
      panel(
        'Patterns',
        counts(
          patterns.map(({ pattern, count, example }) => ({
            label: markup`<span title="${example}">${brief(pattern)}</span>`,
            count,
          })),
        ),
      ),
    invalidValues.length > 0 &&
      panel(
        'Invalid values',
        counts(invalidValues.map(({ value, count, reason }) => ({ label: [brief(value), small(reason)], count }))),
      ),
  ];
  const settings = settingsInWords(reading);
  return markup`
<article class="card column" id="${id}"><h3>${name}${code(type)} ${column.sensitive && badge('none', 'sensitive', true)}</h3>${settings !== '' && small(code(settings))}${notes.map(noteOf)}<div class="grid">${panels}</div></article>`;
}

function bars(histogram: readonly number[]): Markup {
  const most = Math.max(...histogram);
  const height = (count: number): string => (count > 0 ? Math.max(2, (100 * count) / most).toFixed(1) : '0');
  return markup`<div class="bars" role="img" aria-label="Rows in ${histogram.length} bins of one width: ${histogram.join(', ')}">${histogram.map(
    (count) => markup`<span style="height:${height(count)}%" title="${counted(count, 'row')}"></span>`,
  )}</div>`;
}

function facts({ nulls, distinct, mean, standardDeviation, quantiles, length }: ColumnProfile, rows: number): Markup {
  const between = (low: string | number, high: string | number): string =>
    low === high ? String(low) : `${low} to ${high}`;
  const all: [string, string | undefined][] = [
    ['Nulls', nulls > 0 ? `${formatCount(nulls)} (${percent(nulls, rows)})` : '0'],
    ['Distinct', formatCount(distinct)],
    ['Length', length && between(length.minimum, length.maximum)],
    ['Mean', mean === undefined ? undefined : roughly(mean)],
    ['Standard deviation', standardDeviation === undefined ? undefined : roughly(standardDeviation)],
    ['Median', quantiles?.p50],
    ['25% to 75%', quantiles && between(quantiles.p25, quantiles.p75)],
    ['5% to 95%', quantiles && between(quantiles.p5, quantiles.p95)],
    ['1% to 99%', quantiles && between(quantiles.p1, quantiles.p99)],
  ];
  return markup`<table class="facts">${all.map(([title, value]) => value !== undefined && markup`<tr><th scope="row">${title}</th><td>${value}</td></tr>`)}</table>`;
}
