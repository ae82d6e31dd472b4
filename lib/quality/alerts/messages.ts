import { counted, formatCount, printable, shortened } from '../../common/words';
import { ALERT_KINDS, type AlertKind } from '../../spec/quality';
import type { Severity } from '../../spec/rule-types';
import type { Issue, Judged } from '../issues';
import { type CommandTarget, findingLines, stepLines } from './next-steps';
import { FILES_SENT_SINGLY, type Notice, isStanding, stopsFile } from './state';

/** A message for the person on call. */
export interface Alert {
  readonly kind: AlertKind;
  readonly severity: Severity;
  readonly state: Notice['state'];
  /** The table that it is about, if any, such as `silver.orders`. */
  readonly table?: string;
  /** One line, short enough for SNS. */
  readonly subject: string;
  readonly message: string;
}

/** Where an alert comes from. */
export interface AlertOrigin extends CommandTarget {
  /** The lakehouse's name. */
  readonly name: string;
  /** Where to see the run. */
  readonly link?: string;
}

/** What a command has in place of the spec's path, which a deployed lakehouse does not know. */
export const UNKNOWN_SPEC = 'SPEC';

type Paragraph = readonly string[];

const MAX_SUBJECT = 99;
const MAX_LINE = 1200;
const MAX_RULES_LISTED = 20;
/** SNS takes 256 KiB, and a character is at most four bytes. */
const MAX_FINDINGS = 45_000;
const MAX_STEPS = 15_000;

/** One message for the notices that share a kind, a severity and a state, and are about one batch. */
export function alertsOf(notices: readonly Notice[], origin: AlertOrigin, judged?: Judged): Alert[] {
  const groups = new Map<string, [Notice, ...Notice[]]>();
  for (const notice of notices) {
    const { kind, severity, batchId } = notice.alert.issue;
    const key = JSON.stringify([kind, severity, notice.state, notice.state === 'recovered' || batchId]);
    const group = groups.get(key);
    if (group) group.push(notice);
    else groups.set(key, [notice]);
  }
  return [...groups.values()].map((group) => {
    const [{ state, alert }] = group;
    const { issue } = alert;
    const listed = group.slice(0, MAX_RULES_LISTED);
    const more = group.length > listed.length ? [`And ${counted(group.length - listed.length, 'more rule')}.`] : [];
    const paragraphs =
      state === 'recovered'
        ? [[tableLine(issue)], ...listed.map(recoveryLines), more]
        : [factLines(issue, judged), ...listed.map(problemLines), more];
    const steps = stepLines(listed.flatMap(stillToDo), origin);
    const prefix = state === 'open' ? '' : state === 'reminder' ? 'still open: ' : 'recovered: ';
    return compose({ ...issue, state }, origin, prefix + headline(issue, state), paragraphs, steps);
  });
}

/** The latest batch of an alert may have been put right, and then a command must name one that has not. */
function stillToDo({ alert: { issue, occurrences } }: Notice): Issue[] {
  return occurrences.slice(-1).map(({ batchId, isHalted }) => ({ ...issue, batchId, isHalted }));
}

/** `input` is what the workflow must be given to try the file again. */
export function crashAlert(file: string, error: string, input: string, severity: Severity, origin: AlertOrigin): Alert {
  const alert = compose({ kind: 'crashed', severity, state: 'open' }, origin, `could not finish ${file}`, [
    [`File: ${file}`, `Error: ${error}`],
    ['The file, or the gold tables after it, may not be loaded. No table is left half written.'],
  ]);
  const retry = 'Once the cause is gone, start the workflow with this input. Nothing will count twice.';
  return { ...alert, message: `${alert.message}\n\n${retry}\n${printable(input)}` };
}

/** Text as a subject that SNS accepts: one line of fewer than 100 characters. */
export function subjectOf(title: string): string {
  // SNS may count a character beyond the basic plane as two.
  return shortened(printable(title).replace(/[\u{10000}-\u{10ffff}\p{Cs}]/gu, '?'), MAX_SUBJECT);
}

function headline({ kind, table = '', file }: Issue, state: Notice['state']): string {
  const title = ALERT_KINDS[kind].title.toLowerCase();
  if (state === 'recovered' || kind === 'missing') return `${title} in ${table}`;
  if (kind === 'unmatched') return `no dataset takes ${file ?? ''}`;
  return kind === 'rejected' || kind === 'halted' ? `${kind} ${file ?? table}` : `${title} in ${file ?? table}`;
}

function tableLine({ table = '' }: Issue): string {
  return table.replace(/^silver\./, 'Dataset: ').replace(/^gold\./, 'Gold table: ');
}

function factLines(issue: Issue, judged: Judged | undefined): Paragraph {
  const { file, batchId } = issue;
  const rows = Object.entries<number>({ ...(judged?.batchId === batchId && judged?.rows) })
    .filter(([, count]) => count > 0)
    .map(([fate, count]) => `${formatCount(count)} ${fate}`);
  return [
    tableLine(issue),
    file === undefined ? '' : `File: ${file}`,
    batchId === undefined ? '' : `Batch: ${batchId}`,
    rows.length > 0 ? `Rows: ${rows.join(', ')}` : '',
  ];
}

function problemLines(notice: Notice): Paragraph {
  const { issue, since, sentFiles, isFlapping } = notice.alert;
  if (notice.state === 'reminder') return [...findingLines(issue), `Open since: ${since}`, ...repeatLines(notice)];
  return [
    ...findingLines(issue),
    ...repeatLines(notice),
    isFlapping && sentFiles === 0
      ? 'It is back soon after a recovery, so the next recovery is announced once it lasts.'
      : '',
    sentFiles === FILES_SENT_SINGLY ? 'Further files with this fault will be named together in a later message.' : '',
  ];
}

function recoveryLines(notice: Notice): Paragraph {
  const { issue, since, occurrences } = notice.alert;
  const unloaded = stopsFile(issue) ? occurrences.map(({ file = '' }) => file) : [];
  return [
    issue.rule === undefined ? '' : `Rule: ${issue.rule}`,
    notice.because ?? '',
    `Open since: ${since}`,
    ...repeatLines(notice),
    ...(unloaded.length > 0 ? ['Still not loaded, unless sent under another name:', ...fileLines(unloaded)] : []),
  ];
}

function repeatLines({ alert: { issue, repeats, repeatFiles } }: Notice): string[] {
  if (repeats === 0 || isStanding(issue)) return [];
  const count = `${counted(repeats, 'repeat')} since the last message`;
  return repeatFiles.length === 0 ? [`${count}.`] : [`${count}, in:`, ...fileLines(repeatFiles)];
}

function fileLines(files: readonly string[]): string[] {
  return files.map((file) => `  ${shortened(file, 200)}`);
}

function compose(
  { kind, severity, state, table }: Pick<Alert, 'kind' | 'severity' | 'state' | 'table'>,
  { name, link, spec }: AlertOrigin,
  headlineText: string,
  paragraphs: readonly Paragraph[],
  steps: Paragraph = [],
): Alert {
  const title = `${name}: ${headlineText}`;
  const hasCommand = steps.some((line) => line.startsWith('  '));
  const legend = hasCommand && spec === UNKNOWN_SPEC ? `For ${spec}, give the path of the deployed spec.` : '';
  // Each part has room of its own, so that long findings cannot crowd out what to do.
  const parts = [
    shortened(asText([[title], ...paragraphs]), MAX_FINDINGS),
    shortened(asText([[...steps, legend]]), MAX_STEPS),
    asText([[link === undefined ? '' : `Run: ${link}`]]),
  ];
  const message = parts.filter((part) => part !== '').join('\n\n');
  return { kind, severity, state, table, subject: subjectOf(title), message };
}

function asText(paragraphs: readonly Paragraph[]): string {
  return paragraphs
    .map((lines) => lines.filter((line) => line !== '').map((line) => shortened(printable(line), MAX_LINE)))
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
