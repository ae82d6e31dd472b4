/** Tables that come, go or change their name, and what changes a whole table's rows. */
import { listed } from '../../common/words';
import { type Dataset, type GoldTable, type Table, sourceColumns } from '../../spec/model';
import { sameName } from '../../spec/names';
import { qualifiedName } from '../../spec/user-sql';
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
import { GOLD_AFTER_DEPLOY, GOLD_IS_REBUILT } from './refusal';

const nounOf = ({ layer }: Table): string => (layer === 'gold' ? 'gold table' : 'dataset');
const kindOf = ({ layer }: Table): string => (layer === 'gold' ? 'gold' : 'dataset');

/** What makes a removed and an added table likely to be one, the surest first. */
export const SIGNS_OF_A_RENAME: readonly ((before: Table, after: Table) => boolean)[] = [
  (before, after) => sameName(before.name, after.name),
  (before, after) =>
    originOf(before) !== undefined && !differs(both({ before, after }, originOf), before.layer === 'gold' ? 'sql' : ''),
  (before, after) => {
    const shared = before.columns.filter(({ name }) => after.columns.some((column) => column.name === name));
    return shared.length >= 0.75 * Math.max(before.columns.length, after.columns.length);
  },
];

function originOf(table: Table): unknown {
  return table.layer === 'gold' ? table.sql : table.source.files?.toLowerCase();
}

export function tableAddition(table: Table): TableChange {
  const isGold = table.layer === 'gold';
  return {
    level: 'safe',
    kind: `${kindOf(table)}.added`,
    path: '',
    summary: `The ${nounOf(table)} ${table.name} was added.`,
    effects: {
      stored: isGold ? 'The next run builds it, once an input has had a batch.' : 'Its tables start empty.',
      stack: sentences('The deploy creates its tables and catalog entries.', isGold && GOLD_AFTER_DEPLOY),
    },
  };
}

export function tableRemoval(table: Table, { after }: Specs): TableChange {
  const [only] = after.datasets.length === 1 ? after.datasets : [];
  const files = only
    ? `Its files now go to ${only.name}, which as the only dataset takes every file.`
    : 'No dataset takes its files, unless another glob matches them.';
  return {
    level: 'breaking',
    kind: `${kindOf(table)}.removed`,
    path: '',
    summary: `The ${nounOf(table)} ${table.name} was removed.`,
    effects: {
      stored: 'Its files stay in the lake, and are no longer kept up.',
      readers: `Queries of ${qualifiedName(table)} fail.`,
      files: table.layer === 'silver' ? files : undefined,
      stack: 'The deploy removes its catalog entries and its Glue ruleset.',
    },
  };
}

export function tableRenaming({ before, after }: Pair<Table>, specs: Specs): TableChange {
  const isGold = after.layer === 'gold';
  const fate = isGold ? 'The next run builds the new table.' : 'The new tables start empty, and no rebuild fills them.';
  return {
    level: 'breaking',
    kind: `${kindOf(after)}.renamed`,
    path: '',
    summary: `The ${nounOf(before)} ${before.name} was probably renamed to ${after.name}, which makes it another one.`,
    effects: {
      stored: `${fate} The old files stay in the lake, and are no longer kept up.`,
      readers: sentences(
        !sameName(before.name, after.name) && `Queries of ${qualifiedName(before)} fail.`,
        !isGold && 'Earlier rows are out of sight.',
        downstreamOf(specs, after),
      ),
      stack: 'The deploy replaces its catalog entries and its Glue ruleset.',
    },
    step: isGold ? undefined : optional('resend', 'fill the new tables, or keep the old name'),
  };
}

export function goldSqlChange(tables: Pair<GoldTable>, specs: Specs): TableChange[] {
  if (
    !differs(
      both(tables, ({ sql }) => sql),
      'sql',
    )
  )
    return [];
  const inputs = both(tables, ({ reads }) => listed(reads.map(qualifiedName).sort()) || 'no table');
  const reading = differs(inputs) ? ` It reads ${inputs.after}, where it read ${inputs.before}.` : '';
  return [
    {
      level: 'warning',
      kind: 'gold.sql',
      path: 'sql',
      summary: `The SQL changed.${reading}`,
      effects: {
        stored: GOLD_IS_REBUILT,
        readers: sentences('Any row may change, those about the past too.', downstreamOf(specs, tables.after)),
        stack: GOLD_AFTER_DEPLOY,
      },
    },
  ];
}

/** A gold table and a dataset of one name cannot share a quarantine table. */
export function quarantineNameChange(tables: Pair<Table>): TableChange[] {
  const { before, after } = both(tables, ({ quarantineName }) => `quarantine.${quarantineName}`);
  if (before === after) return [];
  const summary = `Its quarantine table is now ${after}, since a dataset of its name came or went.`;
  const effects = {
    stored: `Its earlier quarantine rows stay in ${before}.`,
    readers: `Queries of them must name ${after}.`,
  };
  return [{ level: 'breaking', kind: 'gold.quarantine', path: '', summary, effects }];
}

export function timeZoneChange(specs: Specs): TableChange[] {
  const zones = both(specs, ({ timeZone }) => timeZone);
  if (!differs(zones)) return [];
  const wasRead = (dataset: Dataset, column: string): boolean =>
    specs.before.datasets.some(
      ({ name, columns }) => name === dataset.name && columns.some((one) => one.name === column),
    );
  const columns = specs.after.datasets.flatMap((dataset) =>
    sourceColumns(dataset).flatMap(({ name, type }) =>
      type === 'timestamp' && wasRead(dataset, name) ? `${dataset.name}.${name}` : [],
    ),
  );
  const common = { kind: 'lakehouse.timeZone', path: 'timeZone', summary: changeInWords('timeZone', zones) };
  const stack = 'Daily deadlines, and the days of rules and reports, follow the new zone.';
  if (columns.length === 0) return [{ ...common, level: 'safe', effects: { stack } }];
  return [
    {
      ...common,
      level: 'warning',
      effects: {
        stored: 'Earlier rows keep their instants.',
        readers: 'The same text gives another instant in later rows, which can change the row that wins a merge.',
        files: `A time without a zone in ${listed(columns)} is read in ${zones.after}.`,
        stack,
      },
      step: optional('rebuild', 'read earlier rows in the new zone too, if they were meant so'),
    },
  ];
}
