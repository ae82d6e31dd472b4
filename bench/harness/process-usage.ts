/** What child processes use, from Linux's /proc. Elsewhere the figures are NaN. */
import { readFileSync, readdirSync } from 'node:fs';

const HAS_PROC = process.platform === 'linux';
const TICKS_PER_SECOND = 100;
/** Positions in /proc/PID/stat, counted from the field after the name. */
const STAT = { parent: 1, childrenUser: 13, childrenSystem: 14 };

/** The CPU time of all the children that have ended, and of theirs. */
export function childrenCpuSeconds(): number {
  if (!HAS_PROC) return NaN;
  const stat = statOf('self');
  return (Number(stat[STAT.childrenUser]) + Number(stat[STAT.childrenSystem])) / TICKS_PER_SECOND;
}

/** Follows the resident memory of a process and all that it starts. */
export class TreeMemory {
  peakBytes = HAS_PROC ? 0 : NaN;
  private readonly seen = new Set<string>();
  private readonly members: Set<string>;

  constructor(pid: number | undefined) {
    this.members = new Set([String(pid)]);
  }

  sample(): void {
    if (!HAS_PROC) return;
    for (const pid of readdirSync('/proc')) {
      if (this.seen.has(pid) || !/^\d+$/.test(pid)) continue;
      this.seen.add(pid);
      if (this.members.has(statOf(pid)[STAT.parent] ?? '')) this.members.add(pid);
    }
    const statuses = [...this.members].map((pid) => procFile(pid, 'status'));
    const together = statuses.reduce((sum, status) => sum + bytesOf(status, 'VmRSS'), 0);
    // The kernel's own high-water mark catches a peak between two samples.
    this.peakBytes = Math.max(this.peakBytes, together, ...statuses.map((status) => bytesOf(status, 'VmHWM')));
  }
}

function bytesOf(status: string, field: string): number {
  return 1024 * Number(new RegExp(`^${field}:\\s*(\\d+)`, 'm').exec(status)?.[1] ?? 0);
}

function statOf(pid: string): string[] {
  const stat = procFile(pid, 'stat');
  return stat.slice(stat.lastIndexOf(')') + 2).split(' ');
}

/** Empty once the process has ended. */
function procFile(pid: string, name: string): string {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}
