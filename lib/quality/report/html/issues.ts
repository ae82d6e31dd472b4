/** What the person on call looks at. */
import { counted, formatCount, listed, shortened } from '../../../common/words';
import type { FailingSample } from '../../../rules/result';
import { timeInWords } from '../calendar';
import { type Content, type Markup, markup } from '../markup';
import type { Report, ReportIssue } from '../types';
import { titleOf } from '../wording';
import {
  type Section,
  type TableColumn,
  adviceOf,
  badge,
  code,
  listing,
  nothing,
  percent,
  shownValue,
  small,
  table,
} from './parts';

const URGENT_SHOWN = 3;

const LONGEST_MESSAGE = 700;
const TABLES_NAMED = 6;
const COLUMNS_SIDE_BY_SIDE = 2;

/** A link to it from elsewhere on the page. */
export function issueLink({ issues }: Report, issue: ReportIssue, text: Content): Markup {
  return markup`<a href="#issue-${issues.indexOf(issue) + 1}">${text}</a>`;
}

function reachInWords({ reaches }: ReportIssue): string {
  const rest = reaches.length - TABLES_NAMED;
  return listed(rest > 1 ? [...reaches.slice(0, TABLES_NAMED), counted(rest, 'more table')] : reaches);
}

export function urgentSection(report: Report): Section | undefined {
  const open = report.issues.filter(({ open }) => open);
  if (open.length === 0) return undefined;
  const cards = open.slice(0, URGENT_SHOWN).map(
    (issue) => markup`<li class="card urgent ${issue.severity}"><div>
<h3>${badge(issue.severity, issue.severity)} ${titleOf(issue)} in ${issue.table}</h3>
<p>${issue.rule !== undefined && [issueLink(report, issue, code(issue.rule)), ': ']}${shortened(issue.latest.message, LONGEST_MESSAGE)}</p>
${small(whereAndWhen(issue, report))}
${small([issue.waitingRows > 0 && `${counted(issue.waitingRows, 'row waits', 'rows wait')}. `, issue.reaches.length > 0 && `It reaches ${reachInWords(issue)}.`])}
</div><div><p class="label">What to do</p>${issue.advice && adviceOf(issue.advice)}</div></li>`,
  );
  const rest = open.length - cards.length;
  return {
    id: 'urgent',
    title: 'Needs attention',
    body: [
      markup`<ol class="plain stack">${cards}</ol>`,
      rest > 0 && markup`<p><a href="#issues">${counted(rest, 'more issue is', 'more issues are')} open</a></p>`,
    ],
  };
}

function whereAndWhen({ latest: { file, at } }: ReportIssue, { timeZone }: Report): Content {
  return [file !== undefined && [code(file), ', '], markup`<time datetime="${at}">${timeInWords(at, timeZone)}</time>`];
}

export function issuesSection(report: Report): Section {
  const { issues } = report;
  const columns: TableColumn<ReportIssue>[] = [
    {
      title: 'Issue',
      width: 21,
      cell: (issue) => [
        markup`<span id="issue-${issues.indexOf(issue) + 1}">${issue.rule ?? titleOf(issue)}</span>`,
        small(issue.rule === undefined ? issue.table : `${titleOf(issue)} in ${issue.table}`),
        issue.description !== undefined && small(issue.description),
      ],
    },
    { title: 'Severity', kind: 'tight', cell: ({ severity, open }) => badge(severity, severity, !open) },
    {
      title: 'Status',
      kind: 'tight',
      cell: ({ open, waitingRows }) =>
        open
          ? [markup`<b>Open</b>`, waitingRows > 0 && small(`${formatCount(waitingRows)} waiting`)]
          : markup`<span class="toned good">Resolved</span>`,
    },
    { title: 'Times', kind: 'number', cell: ({ occurrences }) => formatCount(occurrences) },
    { title: 'Failed', kind: 'number', cell: failedCell },
    {
      title: 'Latest',
      width: 36,
      cell: (issue) => [
        small(whereAndWhen(issue, report)),
        shortened(issue.latest.message, LONGEST_MESSAGE),

        issue.advice && markup`<details><summary>What to do</summary>${adviceOf(issue.advice)}</details>`,
      ],
    },
    { title: 'Sample rows', width: 19, cell: samplesOf },
  ];
  return {
    id: 'issues',
    title: 'Issues',
    lede: 'Each rule that failed, open ones first. Low means that it raised no alert. Shares are of the rows in the files that failed.',
    body: issues.length > 0 ? listing(columns, issues) : nothing('No rule failed, and no file was stopped.'),
  };
}

function failedCell({ failedRows, checkedRows = 0 }: ReportIssue): Content {
  return failedRows === undefined
    ? '-'
    : [formatCount(failedRows), checkedRows > 0 && small(percent(failedRows, checkedRows))];
}

function samplesOf({ latest: { samples }, open }: ReportIssue): Content {
  const [first] = samples;
  if (!first) return undefined;
  const names = Object.keys(first.values);
  const columnOf = (name: string): TableColumn<FailingSample> => ({
    title: name,
    cell: ({ values }) => shownValue(values[name]),
  });
  const asLines = ({ values }: FailingSample): Content =>
    names.map((name) => markup`<div>${name} ${shownValue(values[name])}</div>`);
  const columns: TableColumn<FailingSample>[] = [
    { title: 'Row', cell: ({ row }) => formatCount(row) },
    ...(names.length > COLUMNS_SIDE_BY_SIDE ? [{ title: 'Values', cell: asLines }] : names.map(columnOf)),
  ];
  const rows = table(columns, samples, 'samples');
  return open && names.length <= COLUMNS_SIDE_BY_SIDE
    ? rows
    : markup`<details><summary>Show ${counted(samples.length, 'row')}</summary>${rows}</details>`;
}
