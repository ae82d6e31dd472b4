/** The issues that come of nothing happening: a file that is due and has not come, or has come and is not finished. */
import { DAY_MS } from '../common/time';
import { counted, quoted } from '../common/words';
import { dayIn, inUtc } from '../spec/literals';
import type { Dataset } from '../spec/model';
import { type Expectation, WEEKDAYS } from '../spec/quality';
import { qualifiedName } from '../spec/user-sql';
import { type Issue, secondsInWords } from './issues';

/** A file that has arrived, and whose batch is not recorded. */
export interface UnfinishedFile {
  readonly dataset: string;
  readonly file: string;
  readonly arrivedAt: string;
  readonly runId: string;
}

/** A file is missing unless one has arrived at or after `opens`, in milliseconds since the epoch. */
export interface Demand {
  readonly opens: number;
  readonly words: string;
}

/** What the dataset's `expected` demands at an instant: of its two forms, the one that needs the later file. */
export function demandAt({ expected, timeZone }: Dataset, now: string): Demand | undefined {
  const { every, daily } = expected ?? {};
  const demands = [
    ...(every ? [{ opens: Date.parse(now) - every.milliseconds, words: `every ${every.text}` }] : []),
    ...(daily ? [lastDeadline(daily, timeZone, Date.parse(now))] : []),
  ];
  return demands.sort((a, b) => b.opens - a.opens)[0];
}

function lastDeadline({ by, from, on }: NonNullable<Expectation['daily']>, timeZone: string, now: number): Demand {
  const isoDay = (midnight: number): string => dayIn(midnight, 'UTC');
  const instantOf = (midnight: number, time: string): number =>
    Date.parse(`${inUtc(`${isoDay(midnight)} ${time}`, timeZone)?.replace(' ', 'T') ?? ''}Z`);
  const isDue = (midnight: number): boolean =>
    on.some((weekday) => weekday === WEEKDAYS[new Date(midnight).getUTCDay()]) && instantOf(midnight, by) < now;
  let day = Date.parse(dayIn(now, timeZone));
  for (let back = 0; back < WEEKDAYS.length && !isDue(day); back++) day -= DAY_MS;
  return { opens: instantOf(from < by ? day : day - DAY_MS, from), words: `by ${by} (${timeZone}) on ${isoDay(day)}` };
}

/** @param lastArrival of the latest file; for a dataset that has had none, when it was created */
export function latenessOf(
  dataset: Dataset,
  now: string,
  lastArrival: number,
  unfinished: readonly UnfinishedFile[],
): Issue[] {
  const own = unfinished.filter((each) => each.dataset === dataset.name);
  const waitOf = ({ arrivedAt }: UnfinishedFile): number => Date.parse(now) - Date.parse(arrivedAt);
  const overdue = own.filter((each) => waitOf(each) > dataset.sla.milliseconds).sort((a, b) => waitOf(b) - waitOf(a));
  const demand = demandAt(dataset, now);
  const findings: Omit<Issue, 'at' | 'severity'>[] = [];
  if (demand && Math.max(lastArrival, ...own.map(({ arrivedAt }) => Date.parse(arrivedAt))) < demand.opens) {
    const { files } = dataset.source;
    const named = files === undefined ? '' : ` that matches ${quoted(files, 200)}`;
    const message = `A file${named} is expected ${demand.words}, and none has come since ${new Date(demand.opens).toISOString()}.`;
    findings.push({ kind: 'missing', threshold: demand.words, message });
  }
  if (overdue[0]) {
    const { file, arrivedAt, runId } = overdue[0];
    const others = overdue.length > 1 ? ` Also overdue: ${counted(overdue.length - 1, 'more file')}.` : '';
    findings.push({
      kind: 'delay',
      file,
      found: secondsInWords(waitOf(overdue[0]) / 1000),
      threshold: secondsInWords(dataset.sla.milliseconds / 1000),
      message: `The file arrived at ${arrivedAt} and the run ${runId} has not finished it.${others}`,
    });
  }
  return findings.flatMap((finding) => {
    const { enabled, severity } = dataset.quality.alerts[finding.kind];
    return enabled ? [{ ...finding, severity, table: qualifiedName(dataset), at: now }] : [];
  });
}
