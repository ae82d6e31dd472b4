/** Reads the files named on the command line and prints how each ended, so that a test can cap this process. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { DuckDbEngine } from '../../lib/engines/duckdb/engine';
import { resolveSpec } from '../../lib/spec/resolve';

async function main(paths: string[]) {
  const dataset = resolveSpec({ name: 'test', datasets: { things: { columns: { v: 'string' } } } }).datasets[0]!;
  const engine = await DuckDbEngine.open({ readable: paths });
  const endings: Record<string, unknown> = {};
  // The system's own figure for the peak would include that of the parent process.
  let peak = 0;
  const sample = () => (peak = Math.max(peak, process.memoryUsage.rss()));
  setInterval(sample, 5).unref();
  for (const path of paths) {
    const [name, before] = [basename(path), process.cpuUsage()];
    const file = { name, size: statSync(path).size, localPath: async () => path };
    const trace = { batchId: 'b', runId: 'r', file: name, arrivedAt: '2026-01-01', ingestedAt: '2026-01-01' };
    const { checks } = await engine.withSession((session) => session.readRecords(file, dataset, trace));
    const failed = checks.find(({ outcome, action }) => outcome === 'fail' && action === 'reject');
    endings[name] = {
      ending: failed ? `${failed.name}: ${failed.message}` : 'read',
      seconds: process.cpuUsage(before).user / 1e6,
      peakMiB: sample() / 2 ** 20,
    };
  }
  await engine.close();
  console.log(JSON.stringify(endings));
}

void main(process.argv.slice(2));
