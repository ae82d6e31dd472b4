import { inColumns } from '../../lib/cli/columns';
import { formatCount } from '../../lib/common/words';
import type { Outcome, TableRow, Verdict } from './case';

export function outcomeTables({ timings, verdicts, details = [] }: Outcome): string {
  const runs = timings.map(({ name, samples, seconds, cpuSeconds, peakMegabytes }) => {
    const times = samples.map((sample) => sample.seconds);
    return {
      Process: name,
      Rounds: samples.length,
      'Median s': seconds.toFixed(2),
      'Range s': `${Math.min(...times).toFixed(2)} to ${Math.max(...times).toFixed(2)}`,
      'CPU s': cpuSeconds.toFixed(2),
      'Peak MB': formatCount(Math.round(peakMegabytes)),
    };
  });
  return [table(runs), verdictTable(verdicts), table(details)].filter(Boolean).join('\n\n');
}

export function verdictTable(verdicts: readonly Verdict[]): string {
  return table(
    verdicts.map(({ what, value, unit, target: [bound, limit], isMet }) => ({
      Figure: what,
      Measured: `${unit === 'MB' ? formatCount(Math.round(value)) : value.toFixed(2)} ${unit}`,
      Target: `${bound} ${formatCount(limit)} ${unit}`,
      Result: Number.isNaN(value) ? 'not measured' : isMet ? 'met' : 'missed',
    })),
  );
}

export function table(rows: readonly TableRow[]): string {
  if (rows[0] === undefined) return '';
  const heads = Object.keys(rows[0]);
  const lines = [heads, heads.map(() => '---'), ...rows.map((row) => Object.values(row).map(String))];
  return inColumns(lines.map((cells) => [...cells.map((cell) => `| ${cell}`), '|'])).join('\n');
}
