/** Brings a Glue catalog table, and the rules that Glue recommends for it, into a draft. */
import { UsageError } from '../../common/errors';
import { foldedName, listed, quoted } from '../../common/words';
import { parseColumnType } from '../../spec/column-type';
import type { ColumnSpec, DatasetSpec } from '../../spec/types';
import type { Note, SpecDraft } from '../draft';
import { rulesFromDqdl } from '../import/dqdl/rules';
import { Names, safeName } from '../import/names';
import { whyPersonal } from './personal';

export interface CatalogColumn {
  readonly name: string;
  /** In Hive's words, such as `varchar(20)`. */
  readonly type: string;
  readonly comment?: string;
  readonly isPartition: boolean;
}

export interface CatalogTable {
  readonly database: string;
  readonly name: string;
  readonly description?: string;
  readonly columns: readonly CatalogColumn[];
}

export interface Recommendation {
  readonly runId: string;
  /** In DQDL. */
  readonly ruleset: string;
}

const TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(tinyint|smallint|integer)$/, 'int'],
  [/^long$/, 'bigint'],
  [/^(float|real)$/, 'double'],
  [/^(var)?char\b/, 'string'],
  [/^decimal$/, 'decimal(10,0)'],
];

/** A spec of one dataset with the table's columns, for when there are no files to look at. */
export function catalogDraft(table: CatalogTable, name: string, dataset = safeName('table', table.name)): SpecDraft {
  const names = new Names('column');
  const notes: Note[] = [
    { path: [], text: `Drafted by "assay init" from the Glue table ${table.database}.${table.name}.` },
  ];
  const columns = table.columns.flatMap((column): [string, string | ColumnSpec][] => {
    const given = column.type.toLowerCase().replace(/\s/g, '');
    const type = parseColumnType(TYPES.find(([pattern]) => pattern.test(given))?.[1] ?? given);
    if (type === undefined) {
      const text = `Left out: ${quoted(column.name)} has the type ${quoted(column.type)}. Declare its fields with "from".`;
      notes.push({ path: ['datasets', dataset, 'columns'], text });
      return [];
    }
    const own = names.take(column.name);
    const personal = whyPersonal(dataset, { name: own, type, commonest: [] });
    const path = ['datasets', dataset, 'columns', own];
    if (personal !== undefined) notes.push({ path, text: personal });
    if (column.isPartition) notes.push({ path, text: 'It is a partition key in Glue, so the files may lack it.' });
    const options = Object.entries({
      from: own !== column.name && column.name,
      mayBeAbsent: column.isPartition,
      description: column.comment,
      sensitive: personal !== undefined,
    }).filter(([, value]) => value);
    return [[own, options.length === 0 ? type : { type, ...Object.fromEntries(options) }]];
  });
  if (columns.length === 0) {
    throw new UsageError(`${quoted(table.name)} has no column of a type that a spec can have. Give sample files too.`);
  }
  const described = table.description ? { description: table.description } : {};
  return { spec: { name, datasets: { [dataset]: { ...described, columns: Object.fromEntries(columns) } } }, notes };
}

/** The dataset that has the most of the table's columns. */
export function datasetLike(table: CatalogTable, { spec }: SpecDraft): string {
  const shared = (dataset: DatasetSpec): number => namesInTable(table, dataset).length;
  const isNamesake = (name: string): number => Number(foldedName(name) === foldedName(table.name));
  const [best] = Object.entries(spec.datasets).sort(
    ([a, first], [b, second]) => shared(second) - shared(first) || isNamesake(b) - isNamesake(a),
  );
  if (best && 2 * shared(best[1]) >= table.columns.filter(({ isPartition }) => !isPartition).length) return best[0];
  throw new UsageError(
    `No dataset has half the columns of the Glue table ${quoted(table.name)}: the files gave ` +
      `${listed(Object.keys(spec.datasets))}. Give files of that table, or none.`,
  );
}

function namesInTable(table: CatalogTable, { columns }: DatasetSpec): { name: string; from: string; type: string }[] {
  return Object.entries(columns).flatMap(([name, column]) => {
    const spellings = [name, typeof column === 'object' ? (column.from ?? name) : name].map(foldedName);
    const found = table.columns.find((other) => spellings.includes(foldedName(other.name)));
    return found ? { name, from: found.name, type: typeof column === 'string' ? column : column.type } : [];
  });
}

/** The draft with Glue's rules, as warnings: they describe the whole table as it is today, and a batch is one file. */
export function withRecommendation(
  draft: SpecDraft,
  table: CatalogTable,
  { runId, ruleset }: Recommendation,
): SpecDraft {
  const name = datasetLike(table, draft);
  const dataset = draft.spec.datasets[name] as DatasetSpec;
  const columns = namesInTable(table, dataset);
  const taken = Object.keys(dataset.rules ?? {});
  const { rules: all, leftBehind } = rulesFromDqdl(ruleset, { columns, action: 'warn', taken });
  const revealing = Object.values(all).filter(({ dqdl = '' }) => revealsValues(dqdl, dataset));
  const rules = Object.fromEntries(Object.entries(all).filter(([, rule]) => !revealing.includes(rule)));
  const path = ['datasets', name, 'rules'];
  const head = `Glue's run ${runId} recommended the rules from here on. They fit the whole table as it was, so they only warn.`;
  const leftOut = [
    ...leftBehind,
    ...revealing.map(({ dqdl = '' }) => ({ what: dqdl, why: 'It would show values of a sensitive column.' })),
  ];
  const notes = [
    ...Object.keys(rules)
      .slice(0, 1)
      .map((first) => ({ path: [...path, first], text: head })),
    // Without its condition, which may list values.
    ...leftOut.map(({ what, why }) => ({ path, text: `Left out: ${/^\w+( "[^"]*")?/.exec(what)?.[0] ?? ''}. ${why}` })),
  ];
  const datasets = { ...draft.spec.datasets, [name]: { ...dataset, rules: { ...dataset.rules, ...rules } } };
  return { spec: { ...draft.spec, datasets }, notes: [...draft.notes, ...notes] };
}

function revealsValues(dqdl: string, { columns }: DatasetSpec): boolean {
  if (/^(Is\w+|Completeness|Uniqueness|UniqueValueRatio|DistinctValuesCount|ColumnLength) /.test(dqdl)) return false;
  return Object.entries(columns).some(
    ([name, column]) => typeof column === 'object' && column.sensitive && dqdl.includes(`"${name}"`),
  );
}
