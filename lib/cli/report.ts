import { extname } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { UsageError } from '../common/errors';
import { counted, printable } from '../common/words';
import {
  PERIODS,
  type Period,
  REPORT_FORMATS,
  REPORT_SEVERITIES,
  type ReportFormat,
  type ReportSeverity,
} from '../quality/report/types';
import { inUtc } from '../spec/literals';
import { EXIT, type ExitCode } from './exit-codes';
import { type LakeFlags, lakeArguments, onLake, withLake } from './lake';
import { examples } from './options';
import { checkOutFile, writeOutFile } from './out-file';
import type { Terminal } from './terminal';

interface ReportFlags extends LakeFlags {
  readonly out: string;
  readonly period: Period;
  readonly date?: string;
  readonly format?: ReportFormat;
  readonly failOn?: ReportSeverity;
  readonly failUnder?: number;
}

const STANDARD_OUTPUT = '-';
const FORMAT_BY_EXTENSION = new Map<string, ReportFormat>([
  ['.html', 'html'],
  ['.htm', 'html'],
  ['.json', 'json'],
  ['.xml', 'junit'],
]);

export function reportCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return onLake(new Command('report'))
    .description('write a quality report: one HTML page that opens offline, JSON, or JUnit XML')
    .option('--out <file>', 'the file to write, or - for standard output', 'report.html')
    .addOption(
      new Option('--period <period>', 'the weekly report has all of the daily one, and causes, fixes, SLAs and lineage')
        .choices(PERIODS)
        .default('weekly'),
    )
    .option('--date <day>', 'the last day (default: today, or the latest with a delivery if none is recent)', parseDay)
    .addOption(new Option('--format <format>', 'if the extension of --out does not say').choices(REPORT_FORMATS))
    .addOption(
      new Option('--fail-on <severity>', 'exit with 1 if an issue of this severity or worse is open').choices(
        REPORT_SEVERITIES,
      ),
    )
    .option('--fail-under <score>', 'exit with 1 if the overall score is lower, or there is none', parseScore)
    .addHelpText(
      'after',
      examples(
        'assay report shop.yaml --out report.html',
        'assay report shop.yaml --period daily --date 2026-03-11 --out daily.html',
        'assay report shop.yaml --out junit.xml --fail-on high',
      ),
    )
    .action(async (spec: string, flags: ReportFlags) => {
      exit(await report(spec, flags, terminal));
    });
}

async function report(spec: string, flags: ReportFlags, terminal: Terminal): Promise<ExitCode> {
  const { out, period, date, failOn, failUnder, format = formatOf(out) } = flags;
  // A report is made anew each time, so it replaces the last one.
  if (out !== STANDARD_OUTPUT) checkOutFile(out, { force: true, inputs: [spec] });
  const { makeReport, reportText, summaryLines, failsOn } = loadReporting();
  const target = { spec, flags: lakeArguments(flags), environment: flags.environment };
  const made = await withLake(spec, flags, {}, (context) => makeReport(context, { period, date, target }));
  const text = reportText(made, format, failOn);
  if (out === STANDARD_OUTPUT) {
    terminal.out(text);
  } else {
    writeOutFile(out, text, 'report', { force: true });
    terminal.out(`${summaryLines(made).join('\n')}\n\nThe report is in ${printable(out)}\n`);
  }

  const failing = failOn === undefined ? 0 : made.issues.filter((issue) => failsOn(failOn, issue)).length;
  const score = made.current.scores.overall;
  const complaints = [
    ...(failing > 0
      ? [`${counted(failing, 'open issue is', 'open issues are')} at or above --fail-on ${failOn ?? ''}.`]
      : []),
    ...(failUnder !== undefined && (score ?? -1) < failUnder
      ? [
          `${score === undefined ? 'There is no score to meet' : `The score of ${score} is below`} --fail-under ${failUnder}.`,
        ]
      : []),
  ];
  for (const complaint of complaints) terminal.err(`${complaint}\n`);
  return complaints.length > 0 ? EXIT.badData : EXIT.ok;
}

/** ECharts takes longer to load than most commands take to run. */
function loadReporting(): typeof import('../pipeline/reporting') {
  return require('../pipeline/reporting') as typeof import('../pipeline/reporting');
}

function formatOf(out: string): ReportFormat {
  const format = FORMAT_BY_EXTENSION.get(extname(out).toLowerCase());
  if (format) return format;
  throw new UsageError(
    `The name "${printable(out)}" does not say which format to write. End it in .html, .json or .xml, or add --format.`,
  );
}

function parseDay(text: string): string {
  if (/^\d{4}-\d\d-\d\d$/.test(text) && inUtc(text, 'UTC') !== undefined) return text;
  throw new InvalidArgumentError('Write a day, such as 2026-01-31.');
}

function parseScore(text: string): number {
  if (/^\d+(\.\d+)?$/.test(text) && Number(text) <= 100) return Number(text);
  throw new InvalidArgumentError('Write a number from 0 to 100.');
}
