/** A program that stands in for Lambda's runtime: it loads the bundle that it is given, and calls it for each message. */
import { createRequire } from 'node:module';

export interface Invocation {
  readonly answer?: unknown;
  readonly error?: string;
  /** For the first invocation these count from the start of the process, so they are the cold start. */
  readonly milliseconds: number;
  readonly cpuMilliseconds: number;
}

const { handler } = createRequire(__filename)(process.argv[2] ?? '') as {
  handler: (event: unknown) => Promise<unknown>;
};

function clocks(): { wall: number; cpu: number } {
  const { user, system } = process.cpuUsage();
  return { wall: performance.now(), cpu: (user + system) / 1000 };
}

let isCold = true;

async function invoke(event: unknown): Promise<Invocation> {
  const start = isCold ? { wall: 0, cpu: 0 } : clocks();
  isCold = false;
  const outcome = await handler(event).then(
    (answer) => ({ answer }),
    (error: unknown) => ({ error: error instanceof Error ? error.stack : String(error) }),
  );
  const end = clocks();
  return { ...outcome, milliseconds: end.wall - start.wall, cpuMilliseconds: end.cpu - start.cpu };
}

process.on('message', (event) => void invoke(event).then((invocation) => process.send?.(invocation)));
