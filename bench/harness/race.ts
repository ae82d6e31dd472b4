import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Sample, measure } from './measure';

export interface Contestant {
  readonly name: string;
  /** How often it runs, unless `--rounds` says. */
  readonly rounds: number;
  /** Sets up a run in an empty folder, outside the timing. */
  prepare(folder: string): Run;
}

export interface Run {
  readonly command: readonly string[];
  readonly env?: NodeJS.ProcessEnv;
  /** Throws unless the work was done, so that no wrong run is timed. */
  verify(stdout: string): Promise<void> | void;
}

/** The median times of the samples, and the highest peak. */
export interface Timing extends Sample {
  readonly name: string;
  readonly samples: readonly Sample[];
}

export interface RaceOptions {
  readonly scratch: string;
  readonly rounds?: number;
  readonly log: (line: string) => void;
}

/** Runs the contestants in turn, round after round, so that a change in the machine's speed meets them all. */
export async function race<const Field extends readonly Contestant[]>(
  contestants: Field,
  { scratch, rounds, log }: RaceOptions,
): Promise<{ [Position in keyof Field]: Timing }> {
  const lanes = contestants.map((contestant) => ({ contestant, samples: [] as Sample[] }));
  for (let round = 1; ; round++) {
    const due = lanes.filter(({ contestant }) => round <= (rounds ?? contestant.rounds));
    if (due.length === 0) break;
    for (const { contestant, samples } of round % 2 === 0 ? due.reverse() : due) {
      const sample = await runOnce(contestant, scratch);
      samples.push(sample);
      log(`${contestant.name}, round ${round}: ${sample.seconds.toFixed(2)} s`);
    }
  }
  return lanes.map(({ contestant: { name }, samples }) => ({
    name,
    seconds: median(samples.map(({ seconds }) => seconds)),
    cpuSeconds: median(samples.map(({ cpuSeconds }) => cpuSeconds)),
    peakMegabytes: Math.max(...samples.map(({ peakMegabytes }) => peakMegabytes)),
    samples,
  })) as { [Position in keyof Field]: Timing };
}

async function runOnce(contestant: Contestant, scratch: string): Promise<Sample> {
  const folder = mkdtempSync(join(scratch, 'run-'));
  try {
    const run = contestant.prepare(folder);
    const { sample, stdout } = await measure(run.command, { TMPDIR: folder, ...run.env });
    await run.verify(stdout);
    return sample;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}
