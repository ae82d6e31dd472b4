import { Command } from 'commander';
import { counted, formatCount, printable, shortened } from '../common/words';
import { type LakeStatus, type OpenAlert, statusOf } from '../pipeline/status';
import { type CommandTarget, commandLine, findingLines, nextSteps, stepLines } from '../quality/alerts/next-steps';
import { secondsInWords } from '../quality/issues';
import { type ScoreName, scoreInWords } from '../quality/scores';
import { ALERT_KINDS, MEASURES, SCORED_LAYERS, measuresOf } from '../spec/quality';
import { inColumns } from './columns';
import { EXIT, type ExitCode } from './exit-codes';
import { type LakeFlags, lakeArguments, onLake, withLake } from './lake';
import { asJson, examples, jsonOption } from './options';
import type { Terminal } from './terminal';

interface StatusOptions extends LakeFlags {
  readonly json?: boolean;
  readonly check?: boolean;
}

const FILES_NAMED = 5;

export function statusCommand(terminal: Terminal, exit: (code: ExitCode) => void): Command {
  return onLake(new Command('status'))
    .description('show the scores, each dataset and its last delivery, and the open alerts')
    .option('--check', 'exit with 1 if an alert is open')
    .addOption(jsonOption())
    .addHelpText('after', examples('assay status shop.yaml', 'assay status shop.yaml --stack Shop --json'))
    .action(async (spec: string, options: StatusOptions) => {
      const status = await withLake(spec, options, {}, statusOf);
      const target = { spec, flags: lakeArguments(options), environment: options.environment };
      const alerts = status.alerts.map((alert) => alertJson(alert, target));
      terminal.out(options.json ? asJson({ ...status, alerts }) : asText(status, target, terminal));
      if (options.check && alerts.length > 0) exit(EXIT.badData);
    });
}

/** An issue's flags have the names of the alerts' stored state, which are not for scripts. */
function alertJson(alert: OpenAlert, target: CommandTarget): object {
  const flags = {
    halted: alert.isHalted,
    audit: alert.isAudit,
    isHalted: undefined,
    isAudit: undefined,
    isOfSpec: undefined,
  };
  return { ...alert, ...flags, nextSteps: nextSteps(alert, target) };
}

function asText(status: LakeStatus, target: CommandTarget, terminal: Terminal): string {
  const table = ([header = [], ...rows]: readonly string[][], isNumber: (column: number) => boolean): string[] =>
    inColumns([header.map((cell) => terminal.paint('bold', cell)), ...rows], isNumber);
  const { alerts, datasets } = status;
  const waiting = datasets.reduce((sum, { quarantineRows }) => sum + quarantineRows, 0);
  const sections = [
    table(scoreRows(status), (column) => column > 0),
    table(datasetRows(status), (column) => column > 0),
    table(deliveryRows(status), (column) => column > 3),
    [
      alerts.length === 0
        ? terminal.paint('green', 'No open alerts.')
        : terminal.paint('bold', counted(alerts.length, 'open alert')),
    ],
    ...alerts.map((alert) => alertLines(alert, target, terminal)),
    ...(waiting > 0
      ? [[`Quarantine has ${counted(waiting, 'row')}:`, `  ${printable(commandLine(target, 'quarantine'))}`]]
      : []),
  ];
  return `${sections.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

function scoreRows({ scores: { lastDay, lastWeek, allTime } }: LakeStatus): string[][] {
  const row = (label: string, name: ScoreName): string[] => [
    label,
    ...[lastDay, lastWeek, allTime].map(({ lakehouse }) => scoreInWords(lakehouse[name])),
  ];
  return [
    ['Score', '24 hours', '7 days', 'All time'],
    row('Overall', 'overall'),
    ...SCORED_LAYERS.flatMap((layer) => [
      row(`  ${layer}`, layer),
      ...measuresOf(layer).map((name) => row(`    ${MEASURES[name].title}`, name)),
    ]),
  ];
}

function datasetRows({ datasets, scores }: LakeStatus): string[][] {
  const percent = (rate: number | undefined): string => (rate === undefined ? '-' : `${scoreInWords(rate)}%`);
  return [
    ['Dataset', 'Files', 'Bronze', 'Silver', 'Quarantine', 'Pass rate', '7-day score'],
    ...datasets.map(({ dataset, files, bronzeRows, silverRows, quarantineRows, passRate }) => [
      dataset,
      ...[files, bronzeRows, silverRows, quarantineRows].map(formatCount),
      percent(passRate),
      scoreInWords(scores.lastWeek.tables[`silver.${dataset}`]?.overall),
    ]),
  ];
}

function deliveryRows({ datasets }: LakeStatus): string[][] {
  return [
    ['Last delivery', 'File', 'Status', 'Judged (UTC)', 'Rows', 'Took'],
    ...datasets.map(({ dataset, lastDelivery }) => {
      if (!lastDelivery) return [dataset, 'none yet'];
      const { file = '', status, at, rows, processingSeconds = 0 } = lastDelivery;
      return [
        dataset,
        fileInWords(file),
        status,
        timeInWords(at),
        formatCount(rows?.read ?? 0),
        secondsInWords(processingSeconds),
      ];
    }),
  ];
}

function alertLines(alert: OpenAlert, target: CommandTarget, terminal: Terminal): string[] {
  const { severity, kind, table = '', since, file, files } = alert;
  const label = terminal.paint(severity === 'medium' ? 'yellow' : 'red', severity.toUpperCase());
  const others = files.filter((other) => other !== file).reverse();
  const unnamed = others.length > FILES_NAMED ? ` and ${counted(others.length - FILES_NAMED, 'more', 'more')}` : '';
  const lines = [
    ...(file === undefined ? [] : [`File: ${file}`]),
    ...(others.length > 0 ? [`Also in: ${others.slice(0, FILES_NAMED).map(fileInWords).join(', ')}${unnamed}`] : []),
    ...(alert.recovered ? ['Later files were published, but not this one, unless under another name.'] : []),
    ...findingLines(alert),
    ...stepLines([alert], target),
  ];
  return [
    `${label}  ${ALERT_KINDS[kind].title} in ${table}${since === undefined ? '' : `, since ${timeInWords(since)} UTC`}`,
    ...lines.map((line) => `  ${printable(line)}`),
  ];
}

function fileInWords(file: string): string {
  return printable(shortened(file, 60));
}

function timeInWords(instant: string): string {
  return instant.slice(0, 16).replace('T', ' ');
}
