/** Changes to a column that stays: where its values come from, how they are read, and what is said of it. */
import { foldedName } from '../../common/words';
import { sourcesOf } from '../../pipeline/stored-records';
import { isNumeric } from '../../spec/column-type';
import type { Column, Dataset, Table } from '../../spec/model';
import type { ColumnReading } from '../../spec/source';
import { sqlInWords } from '../../spec/user-sql';
import {
  type Pair,
  type Specs,
  type TableChange,
  both,
  changeInWords,
  downstreamOf,
  optional,
  sentences,
} from './change';
import { differs } from './meaning';
import { documentation } from './settings';
import { SPELLINGS, readingChange } from './source';

type Reading = Exclude<keyof ColumnReading, 'from' | 'position' | 'mayBeAbsent' | 'unit'>;

/** Each setting as it takes effect. */
const READINGS: Readonly<Record<Reading, (column: Column, source: Dataset['source']) => unknown>> = {
  ...SPELLINGS,
  formats: ({ formats }) => formats,
  twoDigitYearsFrom: ({ twoDigitYearsFrom = 2000 }) => twoDigitYearsFrom,
  serial: ({ serial }) => serial,
  repeatedHour: ({ repeatedHour }) => repeatedHour,
  round: ({ round = false }) => round,
};

export function columnSettingChanges(columns: Pair<Column>, tables: Pair<Table>, specs: Specs): TableChange[] {
  const { before, after } = tables;
  const downstream = (): string | undefined => downstreamOf(specs, after, columns.after.name);
  const own =
    before.layer === 'silver' && after.layer === 'silver'
      ? [
          ...originChange(columns, { before, after }, downstream),
          ...readingChanges(columns, { before, after }, downstream),
        ]
      : [];
  const notes = (['description', 'formula', 'edgeCases'] as const).flatMap((key) =>
    documentation(
      key,
      both(columns, (column) => column[key]),
      `The ${key} of ${columns.after.name}`,
    ),
  );
  return [...own, ...unitChange(columns, after), ...sensitivityChange(columns), ...notes].map((change) => ({
    ...change,
    path: `columns.${columns.after.name}.${change.path}`,
  }));
}

function originChange(
  columns: Pair<Column>,
  datasets: Pair<Dataset>,
  downstream: () => string | undefined,
): TableChange[] {
  const { name } = columns.after;
  const sql = both(columns, (column) => column.sql);
  const sources = { before: sourcesOf(datasets.before)[columns.before.name], after: sourcesOf(datasets.after)[name] };
  const folded = both(sources, (source) => (typeof source === 'string' ? foldedName(source) : source));
  const isDerived = sql.before !== undefined || sql.after !== undefined;
  // A rename tells this itself.
  if (isDerived ? !differs(sql, 'sql') : !differs(folded) || columns.before.name !== name) return [];
  const originOf = (side: keyof Pair<never>): string => {
    const [text, source] = [sql[side], sources[side]];
    if (text !== undefined) return `the SQL ${sqlInWords(text)}`;
    return typeof source === 'string' ? `the file's ${JSON.stringify(source)}` : `the file's column ${source ?? 0}`;
  };
  const isByName = typeof sources.after === 'string';
  const mustHave = isByName && !columns.after.mayBeAbsent && 'A file that lacks that column is rejected.';
  return [
    {
      level: 'warning',
      kind: isDerived ? 'column.sql' : 'column.source',
      path: isDerived ? 'sql' : isByName ? 'from' : 'position',
      summary: `${name} now comes from ${originOf('after')}, and no longer from ${originOf('before')}.`,
      effects: {
        stored: 'Earlier rows keep their values.',
        readers: sentences('Earlier and later rows may not mean the same.', downstream()),
        files: sql.after === undefined ? sentences('Later files are read the new way.', mustHave) : undefined,
      },
      step: optional(
        'rebuild',
        sql.after === undefined
          ? 'take it from there in earlier files that had it'
          : 'compute it again for earlier rows',
      ),
    },
  ];
}

function readingChanges(
  columns: Pair<Column>,
  datasets: Pair<Dataset>,
  downstream: () => string | undefined,
): TableChange[] {
  const { before, after } = columns;
  if (before.sql !== undefined || after.sql !== undefined) return [];
  const changes = (Object.keys(READINGS) as Reading[]).flatMap((key) => {
    const values = {
      before: READINGS[key](before, datasets.before.source),
      after: READINGS[key](after, datasets.after.source),
    };
    const isOwn = [before, after].some((column) => column[key] !== undefined);
    if (!isOwn || !differs(values)) return [];
    const summary = changeInWords(`${key} of ${after.name}`, values);
    return [
      { ...readingChange(summary, onlyReadsMore(key, columns), downstream()), kind: 'column.reading', path: key },
    ];
  });
  if (Boolean(before.mayBeAbsent) === Boolean(after.mayBeAbsent)) return changes;
  const absence = { kind: 'column.presence', path: 'mayBeAbsent' };
  return [
    ...changes,
    after.mayBeAbsent
      ? {
          ...absence,
          level: 'safe',
          summary: `Files may now lack ${after.name}.`,
          effects: { files: 'In such a file it is NULL.' },
          step: optional('resend', 'load files that were rejected for lacking it'),
        }
      : {
          ...absence,
          level: 'warning',
          summary: `Files must now have ${after.name}.`,
          effects: { files: 'A file that lacks it is rejected.' },
        },
  ];
}

/** Whether every text that fitted still gives the same value. */
function onlyReadsMore(key: Reading, { before, after }: Pair<Column>): boolean {
  if (key === 'round' || key === 'repeatedHour') return !before[key];
  // Formats are tried in order, and the first of them turns off the spellings that need none.
  return (
    key === 'formats' &&
    before.formats !== undefined &&
    before.formats.every((format, n) => after.formats?.[n] === format)
  );
}

function unitChange(columns: Pair<Column>, table: Table): TableChange[] {
  const { before, after } = columns;
  const units = both(columns, ({ unit }) => unit);
  if (before.unit === undefined || before.unit === after.unit)
    return documentation('unit', units, `The unit of ${after.name}`);
  const isRead = table.layer === 'silver' && after.sql === undefined && isNumeric(after.type);
  return [
    {
      level: isRead || after.unit !== undefined ? 'warning' : 'safe',
      kind: 'column.unit',
      path: 'unit',
      summary: changeInWords(`The unit of ${after.name}`, units),
      effects: {
        stored: 'No value is converted.',
        readers: "The column's comment changes for earlier rows too.",
        files: isRead ? `A number that is written with ${before.unit} fails ${after.name}.type.` : undefined,
      },
    },
  ];
}

function sensitivityChange({ before, after }: Pair<Column>): TableChange[] {
  if (Boolean(before.sensitive) === Boolean(after.sensitive)) return [];
  const [summary, effects] = after.sensitive
    ? [
        `${after.name} is now sensitive.`,
        {
          stored: 'Nothing is rewritten: earlier quality rows, reasons and control files keep its values.',
          readers: 'Reports, and later alerts and logs, mask it. Queries still see it.',
        },
      ]
    : [`${after.name} is no longer sensitive.`, { readers: 'Its values can appear in alerts, logs and reports.' }];
  return [{ level: 'warning', kind: 'column.sensitivity', path: 'sensitive', summary, effects }];
}
