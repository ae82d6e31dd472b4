/** The days that a report covers. A day is `yyyy-MM-dd` in the spec's time zone. */
import { UsageError } from '../../common/errors';
import { DAY_MS, isoInstant } from '../../common/time';
import { inUtc, inZone } from '../../spec/literals';
import type { Window } from '../scores';
import type { Days, Period } from './types';

export const DAYS_IN: Readonly<Record<Period, number>> = { daily: 1, weekly: 7 };

const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec'];
const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];

export function addDays(day: string, count: number): string {
  return new Date(Date.parse(day) + count * DAY_MS).toISOString().slice(0, 10);
}

/** `count` spans of `length` days each, the last of which ends on `lastDay`, oldest first. */
export function spansUpTo(lastDay: string, length: number, count: number): Days[] {
  return Array.from({ length: count }, (_, position) =>
    spanUpTo(addDays(lastDay, (position + 1 - count) * length), length),
  );
}

export function spanUpTo(lastDay: string, length: number): Days {
  return { firstDay: addDays(lastDay, 1 - length), lastDay };
}

/** The ISO instant at which the zone's clocks show `HH:mm` on a day. */
export function instantAt(day: string, time: string, timeZone: string): string {
  const instant = inUtc(`${day} ${time}`, timeZone);
  if (instant === undefined) throw new UsageError(`A report cannot cover ${day}. Choose another day with --date.`);
  return isoInstant(instant);
}

export function windowOf({ firstDay, lastDay }: Days, timeZone: string): Required<Window> {
  return { from: instantAt(firstDay, '00:00', timeZone), to: instantAt(addDays(lastDay, 1), '00:00', timeZone) };
}

/** `Sun`. */
export function weekdayOf(day: string): string {
  return WEEKDAYS[new Date(day).getUTCDay()] ?? '';
}

/** `15 Mar`. */
export function shortDay(day: string): string {
  const date = new Date(day);
  return `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()] ?? ''}`;
}

/** `Sun 15 Mar 2026`. */
export function longDay(day: string): string {
  return `${weekdayOf(day)} ${shortDay(day)} ${day.slice(0, 4)}`;
}

/** `Mon 9 Mar to Sun 15 Mar 2026`. */
export function daysInWords({ firstDay, lastDay }: Days): string {
  return firstDay === lastDay
    ? longDay(lastDay)
    : `${weekdayOf(firstDay)} ${shortDay(firstDay)} to ${longDay(lastDay)}`;
}

/** `15 Mar 22:30`. */
export function timeInWords(instant: string, timeZone: string): string {
  const wall = inZone(Date.parse(instant), timeZone).toISOString();
  return `${shortDay(wall.slice(0, 10))} ${wall.slice(11, 16)}`;
}
