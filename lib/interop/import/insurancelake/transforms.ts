/** InsuranceLake's `transform_spec`, in its order. */
import { quoted } from '../../../common/words';
import { parseExpression } from '../../../sql';
import { isMap } from '../../draft/notes';
import type { DraftColumn } from '../draft-column';
import type { DraftTable, Scope } from '../draft-table';
import type { Origin } from '../ledger';
import { NotCarried } from '../not-carried';
import { type Mapping, Settings } from '../settings';
import { rewriteCondition } from '../sql-rewrite';
import type { Change, Transform } from './change';
import { CONVERSIONS } from './conversions';
import { DERIVATIONS, PROTECTIONS } from './derivations';
import type { Step } from './step';

const TRANSFORMS = new Map<string, Transform>(Object.entries({ ...CONVERSIONS, ...DERIVATIONS, ...PROTECTIONS }));

/** These are a map from a column to a value. */
const BY_COLUMN = ['changetype', 'literal', 'redact'];

const UNCARRIED: readonly (readonly [RegExp, string])[] = [
  [
    /lookup$/,
    'Its values are in DynamoDB. Load them as a dataset and join them in a gold table, or derive the column with CASE.',
  ],
  [
    /^expandpolicymonths$|^jsonexpand/,
    'It makes several rows of one. Silver has a row for each record, so rules count records. Expand them in a gold table.',
  ],
  [
    /^(?:filldown|rownumber)$/,
    'It reads other rows, which a derived column cannot. Use a window function in a gold table.',
  ],
  [
    /^(?:json|xml|flatten)$/,
    'A spec has no nested types. In a JSON or Parquet file, read a nested field with "from: a.b".',
  ],
  [/^earnedpremium$/, 'Assay has no such calculation. Derive the column with "sql".'],
];

/** The settings that name a column which a transform makes. */
const OUTPUTS = /^(?:field|return_attributes|uniqueid|policy_month_index|\w+_field)$/;

const QUARANTINES =
  'InsuranceLake makes a value that does not fit NULL. Assay quarantines its row; "onInvalid: warn" publishes it with NULL.';

interface Entry {
  readonly where: string;
  readonly given: unknown;
}

export function applyTransforms(spec: unknown, step: Step): void {
  const { table, ledger, origin } = step;
  let typesColumns = false as boolean;
  for (const [key, value] of Object.entries(isMap(spec) ? spec : {})) {
    const [name = ''] = key.split(':');
    const scope = table.scope();
    for (const { where, given } of entriesOf(name, value)) {
      const own = origin(`transform_spec.${key}${where}`, given);
      const isProtection = Object.hasOwn(PROTECTIONS, name);
      const part: Origin = isProtection ? { ...own, exposesData: true } : own;
      const isCarried = ledger.attempt(part, () => {
        const settings = new Settings(typeof given === 'string' ? { field: given } : given);
        settings.optional('description');
        if (name === 'filterrows') addFilter(settings, part, step);
        else applyEntry(name, part, step, { settings, scope, typesColumn: () => (typesColumns = true) });
      });
      // A column whose type could not be changed still has its values.
      if (!isCarried && name !== 'changetype')
        loseOutputs(name, typeof given === 'string' ? { field: given } : given, scope, step);
    }
  }
  if (typesColumns) ledger.change(origin('transform_spec', 'date, timestamp and changetype'), QUARANTINES);
}

function entriesOf(name: string, value: unknown): Entry[] {
  if (BY_COLUMN.includes(name) && isMap(value))
    return Object.entries(value).map(([field, setting]) => ({ where: `.${field}`, given: { field, value: setting } }));
  if (!Array.isArray(value)) return [{ where: '', given: value }];
  const entries = value.map((given: unknown, place) => ({ where: `[${place}]`, given }));
  // All entries see the columns as they were, so those that only read one come before those that change it.
  const copies = ({ given }: Entry): number => Number(isMap(given) && 'source' in given);
  return entries.sort((a, b) => copies(b) - copies(a));
}

function applyEntry(
  name: string,
  part: Origin,
  { table, ledger }: Step,
  known: Pick<Change, 'settings' | 'scope' | 'typesColumn'>,
): void {
  const transform = TRANSFORMS.get(name);
  if (!transform) {
    const why = UNCARRIED.find(([names]) => names.test(name))?.[1];
    throw new NotCarried(why ?? `Assay does not know the transform ${quoted(name)}. Derive the column with "sql".`);
  }
  const { settings, scope } = known;
  const field = settings.text('field');
  const differences: string[] = [];
  const source = (): DraftColumn => scope.column(settings.text('source', field));
  const hidden = part.exposesData && source();
  const column = transform({
    ...known,
    source,
    derive(derivation) {
      parseExpression(derivation().sql);
      return table.derive(field, derivation);
    },
    checkSql: parseExpression,
    demand: (sql) => {
      ledger.addRule(part, table, `${field}_in_file_name`, () => [{ sql, action: 'halt' }]);
    },
    differs: (why) => differences.push(why),
  });
  for (const key of settings.unread()) differences.push(`Its ${quoted(key)} is ignored.`);
  if (hidden) {
    conceal(hidden, column);
    // A redacted column of the file is no longer declared, and is no news.
    table.options = { ...table.options, source: { ...table.options.source, newColumns: 'allow' } };
  }
  ledger.addPart(part, () => ({
    paths: [[...table.path, 'columns', column.name]],
    differences: hidden ? [[exposure(hidden, table), ...differences].join(' ')] : differences,
  }));
}

/** A sensitive column also keeps `_extra`, where an undeclared one is, out of reports. */
function conceal(clear: DraftColumn, hiding: DraftColumn): void {
  for (const column of [...versionsOf(clear), hiding]) column.stated = { ...column.stated, sensitive: true };
}

/** The column, and what it was before each earlier transform. */
function versionsOf(column: DraftColumn | undefined): DraftColumn[] {
  return column ? [column, ...versionsOf(column.replaces)] : [];
}

function exposure(clear: DraftColumn, table: DraftTable): string {
  const kept = versionsOf(clear).find((version) => table.published().includes(version));
  const places = kept ? `, and in silver as the sensitive column ${kept.name}` : '';
  return `The column has the same hidden value as in InsuranceLake, but the clear one stays in bronze and quarantine${places}. Give readers a gold table only, or remove the value before the file arrives.`;
}

function addFilter(settings: Settings, part: Origin, { table, ledger }: Step): void {
  const [condition, scope] = [settings.text('condition'), table.scope()];
  const filter = (): string => rewriteCondition(condition, scope);
  filter();
  table.filters.push(filter);
  ledger.addPart(part, () => ({ paths: [[...table.path, 'filter']], differences: [] }));
}

function loseOutputs(name: string, given: unknown, scope: Scope, { table }: Step): void {
  const settings: Mapping = isMap(given) ? given : {};
  const outputs = Object.entries(settings).flatMap(([key, value]) => (OUTPUTS.test(key) ? value : []));
  for (const output of outputs.filter((each) => typeof each === 'string')) {
    const found = scope.find(output);
    const column = found?.lost ? found.lost.earlier : found;
    if (column && Object.hasOwn(PROTECTIONS, name)) conceal(column, column);
    table.lose(
      output,
      `It needs ${output} as the transform ${quoted(name)} makes it, which is left behind. Carry that over first.`,
    );
  }
}
