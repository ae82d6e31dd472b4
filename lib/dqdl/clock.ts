const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const FIXED_OFFSET = /^(?:Z|(?:UTC|GMT|UT)?([+-])(0?\d|1[0-8])(?::?([0-5]\d))?)$/;

/** The minutes since midnight of `9:30 PM` or `21:30`, if it is a time of day. */
export function minutesOfDay(text: string): number | undefined {
  const [, hours = '', minutes = '', half] = /^(\d+):(\d+)(?: ([AP])M)?$/.exec(text) ?? [];
  const [hour, minute] = [Number(hours), Number(minutes)];
  if (minute > 59) return undefined;
  if (half === undefined) return hour < 24 || text === '24:00' ? (hour % 24) * 60 + minute : undefined;
  return hour > 12 ? undefined : ((hour % 12) + (half === 'P' ? 12 : 0)) * 60 + minute;
}

export function isTimeZone(name: string): boolean {
  try {
    offsetAt(0, name);
    return true;
  } catch {
    return false;
  }
}

/** The instant at which the zone's clocks show the time, on the day that it is there at `now`. */
export function todayAt(time: string, zone: string, now: number): number {
  const midnight = Math.floor((now + offsetAt(now, zone)) / DAY) * DAY;
  const shown = midnight + (minutesOfDay(time) ?? 0) * MINUTE;
  // The offset can change between now and then.
  return shown - offsetAt(shown - offsetAt(now, zone), zone);
}

function offsetAt(instant: number, zone: string): number {
  const name = FIXED_OFFSET.test(zone)
    ? zone
    : new Intl.DateTimeFormat('en-US', { timeZone: zone, timeZoneName: 'longOffset' })
        .format(instant)
        .split(' ')
        .at(-1);
  const [, sign, hours = 0, minutes = 0] = FIXED_OFFSET.exec(name ?? '') ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * MINUTE;
}
