import { listed, printable } from '../../common/words';
import type { Dictionary, DictionaryColumn, DictionaryTable } from './dictionary';

export function dictionaryMarkdown({ name, description, tables }: Dictionary): string {
  const blocks = [`# Data dictionary of ${text(name)}`, text(description), ...tables.flatMap(tableBlocks)];
  return `${blocks.filter((block) => block !== '').join('\n\n')}\n`;
}

/** A user's words on one line, in which nothing is markup, a link or the start of a block. */
function text(words = ''): string {
  return printable(words.replace(/\s+/g, ' ').trim()).replace(
    /[\\`*[\]<>|~&#$@]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])|:(?=\/\/)|(?<=\bwww)\.|^[-+=]|(?<=^\d+)[.)]/giu,
    '\\$&',
  );
}

/** More backticks in a row than the text has, so that nothing in it can end its span or block. */
function fenceFor(content: string, least: number): string {
  return '`'.repeat((content.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));
}

function code(content: string): string {
  const padding = /^[` ]|[` ]$/.test(content) ? ' ' : '';
  return fenceFor(content, 1) + padding + printable(content) + padding + fenceFor(content, 1);
}

function sqlBlock(sql: string): string {
  const lines = sql
    .replace(/^\s*\n/, '')
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => printable(line.replaceAll('\t', '  ')));
  const indent = Math.min(...lines.filter((line) => line.trim() !== '').map((line) => line.search(/\S/)));
  return [`${fenceFor(sql, 3)}sql`, ...lines.map((line) => line.slice(indent)), fenceFor(sql, 3)].join('\n');
}

/** A table without the columns that are empty throughout. */
function grid<Item>(items: readonly Item[], cells: Readonly<Record<string, (item: Item) => string>>): string {
  const used = Object.entries(cells).filter(([, cell]) => items.some((item) => cell(item) !== ''));
  const rows = [
    used.map(([title]) => title),
    used.map(() => '---'),
    ...items.map((item) => used.map(([, cell]) => cell(item))),
  ];
  return items.length > 0 ? rows.map((row) => `| ${row.join(' | ')} |`).join('\n') : '';
}

function bullets(entries: readonly (readonly [label: string, content: string | undefined])[]): string {
  return entries.flatMap(([label, content]) => (content ? [`- **${label}:** ${content}`] : [])).join('\n');
}

function grainWords({ grain }: DictionaryTable): string | undefined {
  return grain.length > 0 ? `one row for each ${listed(grain.map(code))}` : undefined;
}

function tableBlocks(table: DictionaryTable): string[] {
  const { id, description, files, load, sql, columns, rules } = table;
  const isGold = load === undefined;
  const yes = (holds: boolean): string => (holds ? 'yes' : '');
  const explained = columns.filter(
    ({ kpi, formula, edgeCases, derivation }) =>
      kpi || formula !== undefined || edgeCases.length > 0 || (derivation?.steps.length ?? 0) > 0,
  );
  return [
    `## ${text(id)}`,
    text(description),
    bullets([
      ['Files', files && code(files)],
      ['Load', load],
      // Under `append` a key only identifies, and can repeat.
      ['Grain', load === 'append' ? undefined : grainWords(table)],
      ['Partitioned by', table.partitionBy?.map((name) => code(name)).join(', ')],
      ['Filter', isGold ? undefined : sql && code(sql.replace(/\s+/g, ' '))],
    ]),
    grid(columns, {
      Column: ({ name }) => code(name),
      Type: ({ type }) => type,
      Key: ({ key }) => yes(key),
      Required: ({ required }) => yes(required),
      Source: sourceWords,
      Unit: ({ unit }) => text(unit),
      Sensitive: ({ sensitive }) => yes(sensitive),
      Description: (column) => text(column.description),
      Rules: (column) => column.rules.map((rule) => text(rule)).join(', '),
    }),
    grid(rules, {
      Rule: ({ name }) => text(name),
      Action: ({ action }) => action,
      Demands: ({ demands }) => text(demands),
      Why: (rule) => text(rule.description),
    }),
    ...explained.flatMap((column) => columnBlocks(column, table)),
    ...(isGold && sql !== undefined ? [`### The query of ${text(id)}`, sqlBlock(sql)] : []),
  ];
}

function sourceWords({ header, position, derivation }: DictionaryColumn): string {
  if (position !== undefined) return `field ${position}`;
  if (!derivation) return `"${text(header)}"`;
  return derivation.steps.length > 0 || !derivation.exact ? 'computed' : derivation.sources.map(code).join(', ');
}

function columnBlocks(
  { name, description, formula, unit, edgeCases, kpi, derivation }: DictionaryColumn,
  table: DictionaryTable,
): string[] {
  const { steps = [], sources = [], dependsOn = [], exact = true } = derivation ?? {};
  const named = (source: string): string =>
    source.split('.').length > 2 ? code(source) : `the rows of ${code(source)}`;
  return [
    `### ${text(`${table.id}.${name}`)}${kpi ? ' (KPI)' : ''}`,
    text(description),
    bullets([
      ['Formula', text(formula)],
      ['Unit', text(unit)],
      ['Grain', kpi ? grainWords(table) : undefined],
      [exact ? 'Made from' : 'May be made from', sources.map(named).join(', ')],
      ['Rows chosen or grouped by', dependsOn.map(code).join(', ')],
      ...edgeCases.map((words) => ['Edge case', text(words)] as const),
    ]),
    steps.length > 0 ? sqlBlock(steps.map((step) => `${step.name} = ${step.sql}`).join('\n')) : '',
  ];
}
