import { dayIn } from '../../../spec/literals';
import { daysInWords, longDay, timeInWords } from '../calendar';
import { markup } from '../markup';
import type { Report } from '../types';
import { headingOf, issuesSentence, scoreSentence } from '../wording';
import { fixesSection, recurringSection } from './causes';
import { htmlDocument } from './document';
import { issuesSection, urgentSection } from './issues';
import { lineageSection } from './lineage';
import { comparisonSection, overviewSection, tablesSection } from './overview';
import type { Section } from './parts';
import { slaSection } from './sla';
import { STYLE } from './style';

/** One page that needs no other file, no network and no script. */
export function htmlReport(report: Report): string {
  const { name, description, environment, period, timeZone, madeAt, notes, current, issues } = report;
  const sections = sectionsOf(report);
  const tone = issues.find(({ open }) => open)?.severity ?? (current.files.delivered > 0 ? 'good' : 'none');
  const header = markup`<p class="eyebrow">${period} data quality report</p>
<h1>${name}${environment !== undefined && ` (${environment})`} <span class="period">${daysInWords(current)}</span></h1>
${description !== undefined && markup`<p class="muted">${description}</p>`}
${notes.map((note) => markup`<p class="note">${note}</p>`)}
<p class="verdict ${tone}"><b>${issuesSentence(report)}</b> ${scoreSentence(report)}</p>`;
  const footer = markup`Made by Assay on ${longDay(dayIn(Date.parse(madeAt), timeZone))} at ${timeInWords(madeAt, timeZone).slice(-5)}, which is when the open issues and stored rows were counted. Days and times are in ${timeZone}.`;
  return htmlDocument({
    title: `${headingOf(report)}, ${daysInWords(current)}`,
    style: STYLE,
    header,
    sections,
    footer,
  });
}

function sectionsOf(report: Report): Section[] {
  const { weekly } = report;
  const sections = weekly
    ? [
        overviewSection(report),
        urgentSection(report),
        fixesSection(weekly.fixes),
        comparisonSection(report, weekly.weeks),
        recurringSection(weekly.recurring),
        issuesSection(report),
        slaSection(report, weekly.sla),
        lineageSection(report, weekly.lineage),
      ]
    : [urgentSection(report), overviewSection(report), issuesSection(report), comparisonSection(report)];
  return [...sections, tablesSection(report)].filter((section) => section !== undefined);
}
