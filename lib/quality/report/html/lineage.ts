/** The tables as a graph, with the issues marked on it. */
import { counted, listed, shortened } from '../../../common/words';
import type { TableEdge } from '../../lineage';
import { scoreInWords } from '../../scores';
import { type Content, type Markup, markup } from '../markup';
import type { Report, ReportIssue, TableFigures } from '../types';
import { titleOf } from '../wording';
import { type Box, type Point, laidOut } from './graph-layout';
import { issueLink } from './issues';
import { COLOURS } from './palette';
import { type Section, badge, card, listing, small } from './parts';

const SPACING = {
  wide: { rankdir: 'LR', ranksep: 70, nodesep: 22 },
  narrow: { rankdir: 'TB', ranksep: 30, nodesep: 10 },
} as const;
const NODE_HEIGHT = 64;
const LONGEST_NAME = 34;
/** Generous for bold 13px text, as the reader's font is not known. */
const CHARACTER_WIDTH = 8.2;
/** A graph that would have to shrink further scrolls instead. */
const SMALLEST_SCALE = 0.8;
/** Beyond this many, the tables that have no edge are left out. */
const MOST_TABLES = 12;

export function lineageSection(report: Report, edges: readonly TableEdge[]): Section {
  const open = report.issues.filter(({ open }) => open);
  const isLinked = ({ table: name }: TableFigures): boolean =>
    edges.some(({ from, to }) => from === name || to === name);
  const shown = report.tables.length > MOST_TABLES ? report.tables.filter(isLinked) : report.tables;
  const rest = report.tables.length - shown.length;
  const reach = listing<ReportIssue>(
    [
      {
        title: 'Issue',
        width: 48,
        cell: (issue) => [
          badge(issue.severity, issue.severity, !issue.open),
          ' ',
          issueLink(report, issue, issue.rule ?? titleOf(issue)),
          ` in ${issue.table}`,
          !issue.open && markup` <span class="toned good">resolved</span>`,
        ],
      },

      {
        title: 'Reaches',
        cell: ({ reaches }) =>
          reaches.length > 0 ? listed(reaches) : markup`<span class="muted">No other table</span>`,
      },
    ],
    report.issues,
  );
  return {
    id: 'lineage',
    title: 'Lineage',
    lede: 'Where each issue reaches. A solid arrow carries rows, and a dashed one leads from a parent to the rows that refer to it, or to a rule that reads it.',
    body: [
      card([
        shown.length > 0 && [graphOf(shown, edges, open, 'wide'), graphOf(shown, edges, open, 'narrow')],
        rest > 0 &&
          small(
            `${counted(rest, 'table has', 'tables have')} no link to another, and ${rest === 1 ? 'is' : 'are'} not drawn.`,
          ),
      ]),
      report.issues.length > 0 && reach,
    ],
  };
}

function graphOf(
  tables: readonly TableFigures[],
  edges: readonly TableEdge[],
  open: readonly ReportIssue[],
  kind: 'wide' | 'narrow',
): Markup {
  const boxes = tables.map(({ table: name }): [string, Box] => [
    name,
    {
      width: Math.max(124, 20 + CHARACTER_WIDTH * shortened(name.slice(name.indexOf('.') + 1), LONGEST_NAME).length),
      height: NODE_HEIGHT,
    },
  ]);
  // Of two edges between the same tables, the one that carries rows is drawn.
  const drawn = new Map<string, TableEdge>();
  for (const edge of edges.filter(({ from, to }) => from !== to)) {
    if (drawn.get(`${edge.from} ${edge.to}`)?.kind !== 'data') drawn.set(`${edge.from} ${edge.to}`, edge);
  }
  const graph = laidOut(new Map(boxes), [...drawn.values()], SPACING[kind]);
  const { width, height } = graph;
  const arrow = `arrow-${kind}`;
  const lines = [...drawn.values()].map(
    (edge) =>
      markup`<path d="${pathOf(graph.edge(edge.from, edge.to))}" fill="none" stroke="${COLOURS.muted}" stroke-width="1.3"${edge.kind !== 'data' && markup` stroke-dasharray="4 4"`} marker-end="url(#${arrow})"/>`,
  );
  const summary =
    [...drawn.values()].map(({ from, to }) => `${from} leads to ${to}.`).join(' ') || 'No table reads another.';
  return markup`<div class="chart scroll ${kind}" role="img" aria-label="${summary}" tabindex="0">
<svg viewBox="0 0 ${Math.ceil(width)} ${Math.ceil(height)}" style="max-width:${Math.ceil(width)}px;min-width:${Math.ceil(width * SMALLEST_SCALE)}px">
<defs><marker id="${arrow}" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z" fill="${COLOURS.muted}"/></marker></defs>
${lines}${tables.map((each) => nodeOf(each, graph.node(each.table), open))}</svg></div>`;
}

/** A curve that takes the points between its ends as control points. */
function pathOf(points: readonly Point[]): string {
  const at = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
  const steps = points.map((point, position) => {
    const next = points[position + 1];
    if (position === 0 || !next) return `${position === 0 ? 'M' : 'L'}${at(point)}`;
    return `Q${at(point)} ${at({ x: (point.x + next.x) / 2, y: (point.y + next.y) / 2 })}`;
  });
  return steps.join('');
}

function nodeOf(
  { table: name, scores }: TableFigures,
  { x, y, width, height }: Point & Box,
  open: readonly ReportIssue[],
): Content {
  const own = open.filter((issue) => issue.table === name);
  const reaching = open.filter(({ reaches }) => reaches.includes(name));
  const colour = COLOURS[own[0]?.severity ?? (reaching.length > 0 ? 'high' : 'good')];
  const state =
    own.length > 0
      ? counted(own.length, 'open issue')
      : reaching.length > 0
        ? counted(reaching.length, 'issue reaches it', 'issues reach it')
        : 'no open issue';
  const [layer = '', ownName = ''] = name.split('.');
  const score = scores.overall === undefined ? '' : ` · ${scoreInWords(scores.overall)}`;
  return markup`
<g transform="translate(${(x - width / 2).toFixed(1)} ${(y - height / 2).toFixed(1)})"><title>${name}</title>
<rect width="${width.toFixed(1)}" height="${height}" rx="7" fill="${colour}" fill-opacity="${own.length > 0 ? 0.08 : 0}" stroke="${colour}" stroke-width="${own.length > 0 ? 2 : 1.2}"/>
<text x="10" y="18" font-size="12" fill="${COLOURS.muted}">${layer}${score}</text>
<text x="10" y="36" font-size="13" font-weight="600" fill="${COLOURS.ink}">${shortened(ownName, LONGEST_NAME)}</text>
<text x="10" y="53" font-size="12" fill="${colour}">${state}</text></g>`;
}
