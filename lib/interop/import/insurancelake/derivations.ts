/** InsuranceLake's transforms that work a column out from the others of its row. */
import { type ColumnType, decimalShape, isWholeNumber } from '../../../spec/column-type';
import { sparkString } from '../../../sql/spark/quote';
import type { Derivation, DraftColumn } from '../draft-column';
import { NotCarried } from '../not-carried';
import type { Change, Transform } from './change';

const MOST_PLACES = 12;

function constant(value: unknown): Derivation {
  if (typeof value === 'string') return { type: 'string', sql: sparkString(value) };
  if (typeof value === 'boolean') return { type: 'boolean', sql: String(value) };
  if (typeof value !== 'number') throw new NotCarried('Only a text, a number or a boolean can be a constant.');
  return {
    type: !Number.isInteger(value) ? 'double' : Math.abs(value) < 2 ** 31 ? 'int' : 'bigint',
    sql: String(value),
  };
}

function columnsAt({ settings, scope }: Change, key: string): DraftColumn[] {
  return settings.texts(key).map((name) => scope.column(name));
}

function fromText(sql: (text: string, change: Change) => string): Transform {
  return (change) => {
    const source = change.source();
    return change.derive(() => ({ type: 'string', sql: sql(source.sql('text'), change) }));
  };
}

function arithmetic(operator: '+' | '*', empty: (change: Change) => number): Transform {
  return (change) => {
    const [columns, fallback] = [columnsAt(change, 'source_columns'), empty(change)];
    return change.derive(() => {
      const sql = columns.map((column) => `coalesce(${column.sql('number')}, ${fallback})`).join(` ${operator} `);
      const types = columns.map(({ type }) => type);
      const scales = types.map((type) => decimalShape(type)?.scale ?? (isWholeNumber(type) ? 0 : Infinity));
      const scale = operator === '+' ? Math.max(...scales) : scales.reduce((sum, each) => sum + each);
      if (scale > MOST_PLACES || !Number.isInteger(fallback)) return { type: 'double', sql };
      return { type: types.every(isWholeNumber) ? 'bigint' : (`decimal(${24 + scale},${scale})` as ColumnType), sql };
    });
  };
}

/** Python's format with plain `{}` or `{0}`, where NULL is empty text. */
function formatted(format: string, values: readonly string[]): string {
  let next = 0;
  const pieces = (format.match(/\{\{|\}\}|\{[^}]*\}|[^{}]+|[^]/g) ?? []).map((piece) => {
    if (piece === '{{' || piece === '}}' || !/[{}]/.test(piece)) return sparkString(piece.replace(/^([{}])\1$/, '$1'));
    const value = /^\{\d*\}$/.test(piece) ? values[piece === '{}' ? next++ : Number(piece.slice(1, -1))] : undefined;
    if (value === undefined)
      throw new NotCarried(`Its format has ${piece}, which is no plain column. Derive the column with "sql".`);
    return value;
  });
  return `trim(concat_ws('', ${pieces.join(', ')}))`;
}

export const DERIVATIONS: Readonly<Record<string, Transform>> = {
  literal: (change) => change.derive(() => constant(change.settings.value('value'))),
  titlecase: fromText((text) => `initcap(${text})`),
  columnfromcolumn: fromText(
    (text, { settings }) => `regexp_extract(${text}, ${sparkString(settings.text('pattern'))}, 1)`,
  ),
  columnreplace: fromText(
    (text, { settings }) =>
      `regexp_replace(${text}, ${sparkString(settings.text('pattern'))}, ${sparkString(settings.text('replacement'))})`,
  ),
  filename(change) {
    const [name, pattern] = ["substring_index(_source_file, '/', -1)", sparkString(change.settings.text('pattern'))];
    const found = `${name} RLIKE ${pattern}`;
    const column = change.derive(() => ({
      type: 'string',
      sql: `CASE WHEN ${found} THEN regexp_extract(${name}, ${pattern}, 1) END`,
    }));
    if (change.settings.flag('required')) change.demand(found);
    return column;
  },
  combinecolumns(change) {
    const [columns, format] = [columnsAt(change, 'source_columns'), change.settings.text('format')];
    const text = (column: DraftColumn): string =>
      column.type === 'string' ? column.sql() : `CAST(${column.sql()} AS string)`;
    return change.derive(() => ({ type: 'string', sql: formatted(format, columns.map(text)) }));
  },
  merge(change) {
    const { settings } = change;
    const [columns, isEmptyNull] = [columnsAt(change, 'source_list'), settings.flag('empty_string_is_null')];
    const fallback = settings.has('default') ? [constant(settings.value('default'))] : [];
    const use = fallback.some(({ type }) => type !== 'string' && type !== 'boolean') ? 'number' : undefined;
    return change.derive(() => {
      const values = [...columns.map((column) => ({ sql: column.sql(use), type: column.type })), ...fallback];
      const types = new Set(values.slice(0, use ? columns.length : undefined).map(({ type }) => type));
      const [only = 'string'] = types;
      const type = types.size === 1 && !(use && only === 'string') ? only : use ? 'double' : 'string';
      const texts = values.map((value, place) => {
        if (type !== 'string') return value.sql;
        if (value.type !== 'string') return `CAST(${value.sql} AS string)`;
        return isEmptyNull && place < columns.length ? `nullif(${value.sql}, '')` : value.sql;
      });
      return { type, sql: texts.length > 1 ? `coalesce(${texts.join(', ')})` : texts.join('') };
    });
  },
  flipsign(change) {
    const source = change.source();
    return change.derive(() => ({
      sql: `-${source.sql('number')}`,
      type: source.type === 'string' ? 'double' : source.type,
    }));
  },
  addcolumns: arithmetic('+', () => 0),
  multiplycolumns: arithmetic('*', ({ settings }) => settings.number('empty_value', 1)),
  enddate(change) {
    const { settings, scope } = change;
    const [start, months] = [scope.column(settings.text('start_date')), settings.text('num_months')];
    const count = (): string => (/^\d+$/.test(months) ? months : `CAST(${scope.column(months).sql()} AS int)`);
    return change.derive(() => ({ type: 'date', sql: `add_months(${start.sql('time')}, ${count()})` }));
  },
  policymonths(change) {
    const { settings, scope } = change;
    const [start, end] = ['policy_effective_date', 'policy_expiration_date'].map((key) =>
      scope.column(settings.text(key)),
    );
    if (settings.flag('normalized'))
      throw new NotCarried('Its way of counting whole months is not carried. Derive the column with "sql".');
    settings.optional('written_premium_list');
    const sql = (): string => `months_between(${end?.sql('time') ?? ''}, ${start?.sql('time') ?? ''})`;
    return change.derive(() => ({ type: 'decimal(16,2)', sql: `CAST(${sql()} AS decimal(16,2))` }));
  },
};

/** InsuranceLake hashes the text that Python prints, which for NULL is `None`. */
const hashed = fromText((text) => `sha2(coalesce(${text}, 'None'), 256)`);

/** The transforms that hide a value. Assay keeps every file's text, so none of them hides it as well here. */
export const PROTECTIONS: Readonly<Record<string, Transform>> = {
  hash: hashed,
  tokenize(change) {
    change.differs('No table of tokens is kept.');
    return hashed(change);
  },
  redact(change) {
    change.source();
    return change.derive(() => constant(change.settings.value('value')));
  },
};
