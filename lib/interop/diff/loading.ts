/** Changes to which rows a table keeps, and how it stores them. */
import { listed } from '../../common/words';
import { publishedTable } from '../../pipeline/tables';
import { type Dataset, type Table, keepsOneRowPerKey } from '../../spec/model';
import type { LoadMode } from '../../spec/types';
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
import { newNameOf } from './columns';
import { differs } from './meaning';
import { GOLD_AFTER_DEPLOY, GOLD_IS_REBUILT, unlessRefused } from './refusal';

const unlessEmpty = (names: readonly string[]): readonly string[] | undefined => (names.length > 0 ? names : undefined);

const LOADS: Readonly<Record<LoadMode, string>> = {
  merge: 'The rows of each file are merged by key, and none leaves the table for being absent.',
  append: 'The rows of each file are added to those that are there.',
  replaceFile: 'A file replaces the rows of an earlier file of its name, also one that came before this change.',
  snapshot: 'Each file replaces the whole table.',
};

/** The order of a key's columns says nothing. */
const keyDiffers = (tables: Pair<Table>): boolean => differs(both(tables, ({ key }) => key.toSorted()));

export function keyChange(tables: Pair<Table>, specs: Specs): TableChange[] {
  const { before, after } = tables;
  const keys = both(tables, ({ key }) => unlessEmpty(key));
  if (!keyDiffers(tables)) return [];
  const common = { kind: 'table.key', path: 'key', summary: changeInWords('key', keys) };
  const wasUnique = before.layer === 'gold' ? before.key.length > 0 : keepsOneRowPerKey(before);
  const isUnique = after.layer === 'gold' ? after.key.length > 0 : keepsOneRowPerKey(after);
  const formerKey = before.key.map((name) => newNameOf(name, tables));
  const losesPromise = wasUnique && !(isUnique && after.key.every((name) => formerKey.includes(name)));
  const mergesMore = keepsOneRowPerKey(after) && !(wasUnique && formerKey.every((name) => after.key.includes(name)));
  const readers = sentences(
    losesPromise && repeatingKeys(before),
    mergesMore && `Of the rows that share ${listed(after.key)}, they get only one.`,
    (losesPromise || mergesMore) && downstreamOf(specs, after),
  );
  const level = losesPromise ? 'breaking' : 'warning';
  if (after.layer === 'gold') {
    const stored = sentences(GOLD_IS_REBUILT, isUnique && 'A key that repeats halts it.');
    return [{ ...common, level, effects: { stored, readers, stack: GOLD_AFTER_DEPLOY } }];
  }
  const stored = 'Silver is as it was. Quarantine rows that are open now are not closed by a later row with their key.';
  const step = after.key.length > 0 ? optional('replay', 'give open quarantine rows the new key') : undefined;
  const change: TableChange = { ...common, level, effects: { stored, readers }, step };
  return [unlessRefused(before, { uniqueKey: publishedTable(after).uniqueKey }, change, mergingBy(after))];
}

function mergingBy({ key }: Table): string {
  return `merge every earlier file by ${listed(key)}`;
}

function repeatingKeys({ key }: Table): string {
  return `There can be several rows for one ${listed(key)}.`;
}

export function partitionChange(tables: Pair<Table>): TableChange[] {
  const partitions = both(tables, ({ partitionBy }) => unlessEmpty(partitionBy));
  if (!differs(partitions)) return [];
  const change: TableChange = {
    level: 'safe',
    kind: 'table.partitions',
    path: 'partitionBy',
    summary: changeInWords('partitionBy', partitions),
    effects: {
      stored: GOLD_IS_REBUILT,
      readers: 'Queries give the same rows, and skip other files.',
      stack: GOLD_AFTER_DEPLOY,
    },
  };
  return [unlessRefused(tables.before, { partitionBy: tables.after.partitionBy }, change, 'write the new partitions')];
}

export function loadChange(datasets: Pair<Dataset>, specs: Specs): TableChange[] {
  const { before, after } = datasets;
  if (before.load === after.load) return [];
  const keyChanges = keyDiffers(datasets);
  // The mode only follows a key that came or went, and that change tells it all.
  if (keyChanges && [before, after].every(({ load, key }) => load === (key.length > 0 ? 'merge' : 'append'))) return [];
  const losesRows = after.load === 'snapshot';
  const losesKey = keepsOneRowPerKey(before) && !keepsOneRowPerKey(after);
  const pilesUp = before.load === 'snapshot' && !keepsOneRowPerKey(after);
  const change: TableChange = {
    level: losesRows || losesKey || pilesUp ? 'breaking' : 'warning',
    kind: 'dataset.load',
    path: 'load',
    summary: changeInWords(
      'load',
      both(datasets, ({ load }) => load),
    ),
    effects: {
      stored: losesRows
        ? 'The next file takes the place of every stored row. Bronze keeps them.'
        : 'Earlier rows stay.',
      readers: losesKey
        ? sentences(repeatingKeys(before), downstreamOf(specs, after))
        : sentences(
            losesRows && 'They see only the latest file.',
            before.load === 'snapshot' && 'They see rows of earlier files too, and no longer only the latest.',
            downstreamOf(specs, after),
          ),
      files: LOADS[after.load],
    },
    step: optional('rebuild', 'load every earlier file the new way'),
  };
  return [
    keyChanges
      ? change
      : unlessRefused(before, { uniqueKey: publishedTable(after).uniqueKey }, change, mergingBy(after)),
  ];
}

export function latestByChange(datasets: Pair<Dataset>): TableChange[] {
  const columns = both(datasets, ({ latestBy }) => latestBy);
  if (!differs(columns)) return [];
  const summary = changeInWords('latestBy', columns);
  const common = { kind: 'dataset.latestBy', path: 'latestBy', summary };
  if (!keepsOneRowPerKey(datasets.after)) return [{ ...common, level: 'safe', effects: {} }];
  const effects = {
    stored: sentences(
      'Each key keeps the row that won the old way.',
      columns.after !== undefined && `Open quarantine rows lack their ${columns.after}, so an older row may close one.`,
    ),
    files: `A later row takes its place by ${columns.after ?? 'arrival'}.`,
  };
  return [{ ...common, level: 'warning', effects, step: optional('rebuild', 'choose among earlier rows the new way') }];
}

export function filterChange(datasets: Pair<Dataset>, specs: Specs): TableChange[] {
  const filters = both(datasets, ({ filter }) => filter);
  if (!differs(filters, 'filter')) return [];
  const isDropping = filters.after !== undefined;
  return [
    {
      level: 'warning',
      kind: 'dataset.filter',
      path: 'filter',
      summary: changeInWords(
        'filter',
        both(filters, (sql) => sql && sqlInWords(sql)),
      ),
      effects: {
        stored: sentences(
          isDropping && 'Published rows stay.',
          filters.before !== undefined && 'Dropped rows stay out.',
        ),
        readers: sentences('Earlier and later rows were picked differently.', downstreamOf(specs, datasets.after)),
        files: isDropping ? 'Rows that do not meet it are dropped, and not quarantined.' : 'It drops no more rows.',
      },
      step: optional('rebuild', 'pick earlier rows the new way'),
    },
  ];
}
