/** Columns that come, go, or change their name or type. */
import { closestWord, foldedName, quoted } from '../../common/words';
import { sourcesOf } from '../../pipeline/stored-records';
import { publishedFields } from '../../plan/schemas';
import { type ColumnType, decimalShape } from '../../spec/column-type';
import type { Column, Table } from '../../spec/model';
import { sameName } from '../../spec/names';
import { parsePath } from '../../spec/source-values';
import { type Pair, type Specs, type TableChange, both, downstreamOf } from './change';
import { matchByName, optional, sentences, takeRenamed } from './change';
import { columnSettingChanges } from './column-settings';
import { differs } from './meaning';
import { GOLD_AFTER_DEPLOY, GOLD_IS_REBUILT, unlessRefused } from './refusal';

export function columnChanges(tables: Pair<Table>, specs: Specs): TableChange[] {
  const columns = matchByName(both(tables, (table) => table.columns));
  const renamed = takeRenamed(
    columns,
    (before, after) => sameName(before.name, after.name),
    (before, after) => hasSameOrigin({ before, after }, tables),
    (before, after) => isAlike(before, after) && closestWord(before.name, [after.name]) !== undefined,
    (before, after) => isAlike(before, after) && columns.removed.length === 1 && columns.added.length === 1,
  );
  return [
    ...columns.removed.map((column) => removal(column, tables)),
    ...renamed.map((pair) => renaming(pair, tables)),
    ...columns.added.map((column) => addition(column, tables)),
    ...[...columns.kept, ...renamed].flatMap((pair) => [
      ...(pair.before.type === pair.after.type ? [] : [retyping(pair, tables, specs)]),
      ...columnSettingChanges(pair, tables, specs),
    ]),
    ...warningsColumnChange(tables),
  ];
}

/** The name under which the new table has the values of an old column. Only a sure rename counts. */
export function newNameOf(name: string, tables: Pair<Table>): string {
  const { removed, added } = matchByName(both(tables, ({ columns }) => columns));
  const before = removed.find((column) => column.name === name);
  const isHeir = (after: Column): boolean =>
    before !== undefined && (sameName(name, after.name) || hasSameOrigin({ before, after }, tables));
  return added.find(isHeir)?.name ?? name;
}

function isAlike(before: Column, after: Column): boolean {
  return before.type === after.type && (before.sql === undefined) === (after.sql === undefined);
}

/** Whether the new column gets the values that the old one did. */
function hasSameOrigin({ before, after }: Pair<Column>, tables: Pair<Table>): boolean {
  if (tables.before.layer === 'gold' || tables.after.layer === 'gold') return false;
  if (before.sql !== undefined || after.sql !== undefined)
    return !differs({ before: before.sql, after: after.sql }, 'sql');
  const [old, current] = [sourcesOf(tables.before)[before.name], sourcesOf(tables.after)[after.name]];
  return typeof old === typeof current && foldedName(String(old)) === foldedName(String(current));
}

/** What the lake makes of a change that replaces the stored column, or removes it. */
function replacing(
  old: Column,
  { before }: Pair<Table>,
  by: Column[],
  change: TableChange,
  purpose: string,
): TableChange {
  const fields = [...publishedFields(before).filter(({ name }) => name !== old.name), ...by];
  const inGold = { ...change, effects: { ...change.effects, stored: GOLD_IS_REBUILT, stack: GOLD_AFTER_DEPLOY } };
  return unlessRefused(before, { fields }, inGold, purpose);
}

function removal(column: Column, tables: Pair<Table>): TableChange {
  const { name } = column;
  const { after } = tables;
  const isRead = after.layer === 'silver' && column.sql === undefined;
  const fate = {
    warn: 'A file that still has it is loaded with a warning, and bronze keeps it in _extra.',
    allow: 'Bronze keeps it in _extra if a file still has it.',
    reject: 'A file that still has it is rejected, as source.newColumns says.',
  };
  const change: TableChange = {
    level: 'breaking',
    kind: 'column.removed',
    path: `columns.${name}`,
    summary: `The column ${name} was removed.`,
    effects: {
      readers: `Queries that name ${name} fail.`,
      files: isRead ? fate[after.source.newColumns ?? 'warn'] : undefined,
    },
  };
  return replacing(
    column,
    tables,
    [],
    change,
    `take the column out of silver${isRead ? '; bronze keeps its text' : ''}`,
  );
}

function renaming(pair: Pair<Column>, tables: Pair<Table>): TableChange {
  const { before, after } = pair;
  const [isCaseOnly, keepsValues] = [sameName(before.name, after.name), hasSameOrigin(pair, tables)];
  const source = tables.before.layer === 'silver' ? sourcesOf(tables.before)[before.name] : undefined;
  const losesValues = source !== undefined && !keepsValues && after.sql === undefined;
  const setting = typeof source === 'string' ? `from: ${quoted(source, 200)}` : `position: ${source ?? 0}`;
  const change: TableChange = {
    level: isCaseOnly ? 'safe' : 'breaking',
    kind: 'column.renamed',
    path: `columns.${after.name}`,
    summary: `The column ${before.name} was ${keepsValues || isCaseOnly ? '' : 'probably '}renamed to ${after.name}.`,
    effects: {
      readers: isCaseOnly ? undefined : `Queries that name ${before.name} fail.`,
      files: losesValues ? `${lackingFiles(after)} To read it where it was, set ${setting}.` : undefined,
    },
  };
  const purpose = losesValues
    ? `store the new column; without ${setting} on it, earlier rows lose the values of ${before.name}`
    : 'store the values under the new name';
  return replacing(before, tables, [after], change, purpose);
}

function lackingFiles({ mayBeAbsent, required }: Column): string {
  if (!mayBeAbsent) return 'A file that lacks the column is rejected, unless you set mayBeAbsent.';
  return required
    ? 'Every row of a file that lacks the column fails its required rule.'
    : 'A file may lack the column.';
}

function addition(column: Column, { after: table }: Pair<Table>): TableChange {
  const { name, type, sql, required, mayBeAbsent } = column;
  const common = {
    kind: 'column.added',
    path: `columns.${name}`,
    summary: `The ${required ? 'required ' : ''}column ${name} (${type}) was added.`,
  };
  const readers = 'SELECT * gains a column.';
  if (table.layer === 'gold')
    return { ...common, level: 'safe', effects: { stored: GOLD_IS_REBUILT, readers, stack: GOLD_AFTER_DEPLOY } };
  const isDerived = sql !== undefined;
  const isNested = (parsePath(column.from ?? name)?.length ?? 0) > 1;
  const where = isNested ? 'another column read from the same nested field' : 'earlier files had it';
  const fill = isDerived ? 'compute it for earlier rows' : `fill it from _extra, where ${where}`;
  return {
    ...common,
    level: required || !(isDerived || mayBeAbsent) ? 'warning' : 'safe',
    effects: {
      stored: sentences(
        'It is NULL in earlier rows.',
        required && 'A rebuild fails those for which it finds no value.',
      ),
      readers,
      files: isDerived ? undefined : lackingFiles(column),
      stack: 'Silver gets the column once the deploy is complete.',
    },
    step: optional('rebuild', fill),
  };
}

/** The digits before and after the point that a type holds at most, and those of which it holds every number. */
function digitsOf(type: ColumnType): { most: number; all: number; scale: number } | undefined {
  if (type === 'int') return { most: 10, all: 9, scale: 0 };
  if (type === 'bigint') return { most: 19, all: 18, scale: 0 };
  const shape = decimalShape(type);
  return shape && { most: shape.precision - shape.scale, all: shape.precision - shape.scale, scale: shape.scale };
}

/** Whether every value of one type is a value of the other too. */
function fitsIn(narrow: ColumnType, wide: ColumnType): boolean {
  const [inner, outer] = [digitsOf(narrow), digitsOf(wide)];
  if (!inner) return narrow === 'date' && wide === 'timestamp';
  if (wide === 'double') return inner.most + inner.scale <= 15;
  return outer !== undefined && inner.most <= outer.all && inner.scale <= outer.scale;
}

function retyping({ before, after }: Pair<Column>, tables: Pair<Table>, specs: Specs): TableChange {
  const isWider = fitsIn(before.type, after.type);
  const how = isWider ? 'widened' : fitsIn(after.type, before.type) ? 'narrowed' : 'retyped';
  const mayNotFit = !isWider && after.type !== 'string';
  const change: TableChange = {
    level: isWider ? 'warning' : 'breaking',
    kind: `column.${how}`,
    path: `columns.${after.name}.type`,
    summary: `The column ${after.name} was ${how} from ${before.type} to ${after.type}.`,
    effects: {
      readers: sentences(
        `Queries get ${after.type} where they got ${before.type}.`,
        downstreamOf(specs, tables.after, after.name),
      ),
      files:
        mayNotFit && tables.after.layer === 'silver'
          ? `A value that does not fit fails ${after.name}.type.`
          : undefined,
    },
  };
  const purpose = `store it as ${after.type}${mayNotFit ? `; earlier rows that do not fit fail ${after.name}.type` : ''}`;
  return replacing(before, tables, [{ ...after, name: before.name }], change, purpose);
}

/** A gold table has `_warnings` only while one of its rules marks rows. */
function warningsColumnChange(tables: Pair<Table>): TableChange[] {
  const has = both(tables, (table) => publishedFields(table).some(({ name }) => name === '_warnings'));
  if (has.before === has.after) return [];
  const effects = { stored: GOLD_IS_REBUILT, stack: GOLD_AFTER_DEPLOY };
  return [
    has.after
      ? {
          ...{ level: 'safe', kind: 'column.added', path: 'rules' },
          summary: 'The column _warnings was added, since a rule now marks rows.',
          effects: { ...effects, readers: 'SELECT * gains a column.' },
        }
      : {
          ...{ level: 'breaking', kind: 'column.removed', path: 'rules' },
          summary: 'The column _warnings was removed, since no rule marks rows any more.',
          effects: { ...effects, readers: 'Queries that name _warnings fail.' },
        },
  ];
}
