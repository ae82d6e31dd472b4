/** What a manager looks at. */
import { counted, formatCount } from '../../../common/words';
import { MEASURES, SCORED_LAYERS, measuresOf } from '../../../spec/quality';
import { type ScoreName, scoreInWords } from '../../scores';
import { shortDay, weekdayOf } from '../calendar';
import { type Content, type Markup, markup } from '../markup';
import type { Figures, Report, TableFigures, WeeklyParts } from '../types';
import { changeOf, periodBefore, rowsInQuarantine } from '../wording';
import { LINES, gauge, layerBars, rowsKeptOut, scoreTrend, severityPie } from './charts';
import {
  type Section,
  type TableColumn,
  card,
  change,
  figure,
  percent,
  small,
  table,
  toneOfScore,
  toned,
} from './parts';

const [FULL_WIDTH, HALF_WIDTH] = [1118, 536];
const PERIOD_TITLES = { daily: ['Day before', 'This day'], weekly: ['Week before', 'This week'] } as const;

export function overviewSection(report: Report): Section {
  const { current, previous, issues, days } = report;
  const moved = changeOf(current.scores.overall, previous.scores.overall);
  const since =
    moved === undefined
      ? `No comparison with ${periodBefore(report)}`
      : [change(moved, 'good', 1), ` on ${periodBefore(report)}`];
  const open = issues.filter(({ open }) => open).length;
  const foot = (content: Content): Markup => markup`<small class="centred">${content}</small>`;
  return {
    id: 'overview',
    title: 'At a glance',
    body: markup`<div class="grid">
${figure('Overall score', [gauge(current.scores.overall), foot(since)])}
${figure('Score by layer', [layerBars(current.scores), foot('Bronze: files · Silver: rows · Gold: figures')])}
${figure('Issues by severity', [severityPie(issues), foot(`${formatCount(open)} open, ${formatCount(issues.length - open)} resolved`)])}
</div>
${tiles(report)}
${figure(`${days.length}-day trend`, [scoreTrend(days, FULL_WIDTH), dailyFigures(days)])}`,
  };
}

function tiles(report: Report): Markup {
  const { files, rows, recoveredRows } = report.current;
  const tile = (name: string, count: number, note: string): Markup =>
    markup`<div class="card"><dt>${name}</dt><dd><b>${formatCount(count)}</b>${small(note)}</dd></div>`;
  const share = (count: number): string =>
    rows.read > 0 ? `${percent(count, rows.read)} of rows read` : 'no rows were read';
  const otherFates = (['held', 'dropped', 'superseded'] as const).flatMap((fate) =>
    rows[fate] > 0 ? `${formatCount(rows[fate])} ${fate}` : [],
  );
  return markup`<dl class="tiles">${[
    tile('Files', files.delivered, `${formatCount(files.rejected)} rejected, ${formatCount(files.halted)} halted`),
    tile('Rows read', rows.read, otherFates.join(', ') || 'none held or dropped'),
    tile('Published', rows.published, share(rows.published)),
    tile('Quarantined', rows.quarantined, share(rows.quarantined)),
    tile('Recovered', recoveredRows, 'by a replay or retry'),
    tile('In quarantine now', rowsInQuarantine(report), 'from any day'),
  ]}</dl>`;
}

function dailyFigures(days: readonly Figures[]): Markup {
  const scores = (['overall', ...SCORED_LAYERS] as const).map((name): TableColumn<Figures> => ({
    title: LINES[name],
    kind: 'number',
    cell: (day) => scoreInWords(day.scores[name]),
  }));
  const day: TableColumn<Figures> = {
    title: 'Day',
    cell: ({ lastDay }) => `${weekdayOf(lastDay)} ${shortDay(lastDay)}`,
  };
  return markup`<details class="screen"><summary>Show the figures</summary>${table([day, ...scores], days, 'compact')}</details>`;
}

function measuresTable({ current, previous, period }: Report): Markup {
  const [before, now] = PERIOD_TITLES[period];
  const names: ScoreName[] = ['overall', ...SCORED_LAYERS.flatMap((layer) => [layer, ...measuresOf(layer)])];
  const label = (name: ScoreName): Content =>
    name in LINES
      ? LINES[name as keyof typeof LINES]
      : markup`<span class="measure">${MEASURES[name as keyof typeof MEASURES].title}</span>`;
  return table<ScoreName>(
    [
      { title: 'Score', cell: label },
      { title: before, kind: 'number', cell: (name) => scoreInWords(previous.scores[name]) },
      { title: now, kind: 'number', cell: (name) => shownScore(current.scores[name]) },
      {
        title: 'Change',
        kind: 'number',
        cell: (name) => change(changeOf(current.scores[name], previous.scores[name]), 'good', 1),
      },
    ],
    names,
    'compact',
  );
}

function shownScore(score: number | undefined): Content {
  return score === undefined ? '-' : toned(toneOfScore(score), scoreInWords(score));
}

function volumesTable({ current, previous, period }: Report): Markup {
  const [before, now] = PERIOD_TITLES[period];
  const counts: readonly (readonly [string, 'bad' | 'neither', (figures: Figures) => number])[] = [
    ['Files', 'neither', ({ files }) => files.delivered],
    ['Rejected or halted', 'bad', ({ files }) => files.rejected + files.halted],
    ['Rows read', 'neither', ({ rows }) => rows.read],
    ['Rows quarantined', 'bad', ({ rows }) => rows.quarantined],
  ];
  return table(
    [
      { title: 'Volume', cell: ([name]) => markup`<span class="measure flush">${name}</span>` },
      { title: before, kind: 'number', cell: ([, , count]) => formatCount(count(previous)) },
      { title: now, kind: 'number', cell: ([, , count]) => formatCount(count(current)) },
      { title: 'Change', kind: 'number', cell: ([, rise, count]) => change(count(current) - count(previous), rise) },
    ],
    counts,
    'compact',
  );
}

export function comparisonSection(report: Report, weeks: WeeklyParts['weeks'] = []): Section {
  return {
    id: 'comparison',
    title: report.period === 'weekly' ? 'Week over week' : 'Day over day',
    lede: 'The nine measures, from 0 to 100. One with no rules has no score, and counts for nothing.',
    body: [
      markup`<div class="halves">${card(measuresTable(report))}<div class="stack">
${figure('Rows kept out of silver, by day', rowsKeptOut(report.days, HALF_WIDTH))}${card(volumesTable(report))}</div></div>`,
      weeks.length > 2 &&
        figure(`The last ${counted(weeks.length, 'week')}, by their last day`, scoreTrend(weeks, FULL_WIDTH)),
    ],
  };
}

export function tablesSection({ tables }: Report): Section {
  const stored = (title: string, count: 'bronzeRows' | 'silverRows' | 'quarantineRows'): TableColumn<TableFigures> => ({
    title,
    kind: 'number',
    cell: (each) => each.stored && formatCount(each.stored[count]),
  });
  const passRate = (rate: number | undefined): string => (rate === undefined ? '-' : `${scoreInWords(rate)}%`);
  return {
    id: 'tables',
    title: 'Tables',
    lede: "Each table's score in the period, and the rows that each dataset holds now.",
    body: card(
      table<TableFigures>(
        [
          {
            title: 'Table',
            width: 50,
            cell: ({ table: name, description }) => [name, description !== undefined && small(description)],
          },
          { title: 'Score', kind: 'number', cell: ({ scores }) => shownScore(scores.overall) },
          stored('Bronze', 'bronzeRows'),
          stored('Silver', 'silverRows'),
          stored('Quarantine', 'quarantineRows'),
          { title: 'Pass rate', kind: 'number', cell: (each) => each.stored && passRate(each.stored.passRate) },
        ],
        tables,
      ),
    ),
  };
}
