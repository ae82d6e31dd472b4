/** Decides what is news: a first alert, a reminder or a recovery. It reads no clock and no store. */
import { DAY_MS } from '../../common/time';
import type { Table } from '../../spec/model';
import type { Alerting } from '../../spec/quality';
import type { Issue } from '../issues';
import { remedyOf } from './recovery';
import {
  FILES_SENT_SINGLY,
  type Notice,
  type Observation,
  type Occurrence,
  type TrackedAlert,
  isStanding,
  stopsFile,
} from './state';

/** A file that was never loaded is mentioned for this long. */
const REMEMBERED_MS = 7 * DAY_MS;
const MAX_OCCURRENCES = 200;
const MAX_REPEAT_FILES = 50;

interface Step {
  readonly alert?: TrackedAlert;
  readonly notice?: Notice;
}

/** The alerts of a table after an observation, and what to announce. Without a table, those about no table. */
export function track(
  before: readonly TrackedAlert[],
  observation: Observation,
  { alerts: settings, remindAfter: { milliseconds: quiet } }: Alerting,
  table?: Table,
): { alerts: TrackedAlert[]; notices: Notice[] } {
  const { at, issues, judged, isRetold } = observation;
  const known = new Map(
    before
      .filter(({ issue }) => issue.isAudit === true || settings[issue.kind].enabled)
      .map((each) => [keyOf(each.issue), each]),
  );
  const raised = new Set(issues.map(keyOf));
  const notices: Notice[] = [];
  const apply = (key: string, { alert, notice }: Step): void => {
    if (alert) known.set(key, alert);
    else known.delete(key);
    if (notice) notices.push(notice);
  };
  for (const [key, alert] of known) if (table && !raised.has(key)) apply(key, remedy(alert, observation, table));
  for (const issue of issues.filter((each) => !isRetold && !wasToldOverdue(each, before))) {
    const { file, batchId, isHalted, failedRows, checkedRows } = issue;
    const occurrence = {
      file,
      batchId,
      isHalted,
      at,
      failedRows,
      checkedRows,
      sha256: judged?.sha256,
      openRows: judged?.rows?.quarantined,
    };
    apply(keyOf(issue), raise(known.get(keyOf(issue)), issue, occurrence, quiet, judged?.revisit?.of));
  }
  for (const [key, alert] of known) apply(key, age(alert, at, quiet));
  return { alerts: [...known.values()], notices };
}

function keyOf(issue: Issue): string {
  return JSON.stringify([issue.kind, issue.rule, isStanding(issue)]);
}

/** A file that was announced as overdue needs no second alert when it is finished late. */
function wasToldOverdue(issue: Issue, alerts: readonly TrackedAlert[]): boolean {
  if (issue.kind !== 'delay' || isStanding(issue)) return false;
  return alerts.some(({ state, issue: told }) => state === 'open' && isStanding(told) && told.file === issue.file);
}

function elapsed(from: string, to: string): number {
  return Date.parse(to) - Date.parse(from);
}

function announce(state: Notice['state'], alert: TrackedAlert, at: string, because?: string): Step {
  return {
    alert: { ...alert, sentAt: at, sentFiles: 1, repeats: 0, repeatFiles: [] },
    notice: { state, alert, because },
  };
}

function raise(
  known: TrackedAlert | undefined,
  issue: Issue,
  occurrence: Occurrence,
  quiet: number,
  retried?: string,
): Step {
  const { at, file } = occurrence;
  const isSame = (other: Occurrence): boolean =>
    isStanding(issue) || (stopsFile(issue) ? other.file === file : retried !== undefined && other.batchId === retried);
  const earlier = known?.occurrences ?? [];
  const occurrences = [...earlier.filter((other) => !isSame(other)), occurrence].slice(-MAX_OCCURRENCES);
  // The file came while the monitor was looking.
  if (known?.state === 'recovered' && isStanding(issue) && at < known.sentAt) return { alert: known };
  if (!known || known.state === 'recovered') {
    // A file that comes late every day is not flapping, and its coming is always news.
    const isFlapping = known !== undefined && !isStanding(issue) && elapsed(known.sentAt, at) < quiet;
    const fresh = { since: at, sentAt: at, sentFiles: 0, repeats: 0, repeatFiles: [] };
    return announce('open', { ...fresh, issue, state: 'open', isFlapping, occurrences }, at);
  }
  const alert: TrackedAlert = { ...known, issue, state: 'open', occurrences };
  // Whoever sends a correction must hear that it was stopped too.
  const isNewFile = stopsFile(issue) && !earlier.some((other) => isSame(other) && other.sha256 === occurrence.sha256);
  if (elapsed(known.sentAt, at) >= quiet)
    return announce(isNewFile ? 'open' : 'reminder', { ...alert, sentFiles: 1 }, at);
  if (isStanding(issue)) return { alert: known };
  if (isNewFile && known.sentFiles < FILES_SENT_SINGLY) {
    const sent = { ...alert, sentFiles: known.sentFiles + 1 };
    return { alert: sent, notice: { state: 'open', alert: { ...sent, repeats: 0 } } };
  }
  // A retry has the rows that were announced when they were halted.
  if (retried !== undefined && earlier.some(isSame)) return { alert };
  const repeatFiles = [...new Set([...known.repeatFiles, ...(file === undefined ? [] : [file])])];
  return { alert: { ...alert, repeats: known.repeats + 1, repeatFiles: repeatFiles.slice(0, MAX_REPEAT_FILES) } };
}

function remedy(known: TrackedAlert, observation: Observation, table: Table): Step {
  const { left, because } = remedyOf(known, observation, table);
  const alert = { ...known, occurrences: left };
  const isMadeUp = left.length < known.occurrences.length;
  if (because === undefined || (known.state === 'recovered' && !isMadeUp)) return { alert };
  // Only a batch that happens to be good can be followed by a bad one at once.
  const mayReturn = known.isFlapping && observation.judged?.revisit === undefined && known.state !== 'recovered';
  if (mayReturn) return { alert: { ...alert, state: 'settling' } };
  return announce('recovered', { ...alert, state: 'recovered' }, observation.at, because);
}

function age(known: TrackedAlert, at: string, quiet: number): Step {
  const { issue, state, sentAt, repeats } = known;
  if (state === 'settling' && elapsed(issue.at, at) >= quiet) {
    return announce('recovered', { ...known, state: 'recovered' }, at, 'It has not happened again.');
  }
  const isDue = elapsed(sentAt, at) >= quiet;
  if (state === 'open' && repeats > 0 && isDue) return announce('reminder', known, at);
  // Nothing shows that an unmatched file was dealt with, so its alert ends by age alone.
  if (state !== 'recovered' && issue.kind !== 'unmatched') return { alert: known };
  const occurrences = known.occurrences.filter((each) => elapsed(each.at, at) < REMEMBERED_MS);
  return occurrences.length === 0 && isDue ? {} : { alert: { ...known, occurrences } };
}
