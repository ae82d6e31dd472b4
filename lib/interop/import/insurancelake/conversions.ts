/** InsuranceLake's transforms that give a column a type. */
import { type ColumnType, decimalShape } from '../../../spec/column-type';
import type { ColumnSpec } from '../../../spec/types';
import { sparkString } from '../../../sql/spark/quote';
import type { DraftColumn } from '../draft-column';
import { NotCarried } from '../not-carried';
import { sparkColumnType } from '../spark-types';
import type { Change, Transform } from './change';

/**
 * Declares the type where the file's column can simply have it, so that a bad value is quarantined. Once something
 * has read the column as it was, the conversion has to be SQL.
 */
function converted(
  change: Change,
  spec: ColumnSpec & { type: ColumnType },
  sql: (source: DraftColumn) => string,
): DraftColumn {
  const source = change.source();
  const isUntouched = !source.derive && source.stated.type === undefined && !source.readIn.has('silver');
  if (change.settings.has('source') || !isUntouched)
    return change.derive(() => ({ type: spec.type, sql: sql(source) }));
  source.stated = { ...source.stated, ...spec };
  change.typesColumn();
  return source;
}

function temporal(type: 'date' | 'timestamp'): Transform {
  return (change) => {
    const format = change.settings.text('format');
    const sql = (text: string): string => `to_${type}(${text}, ${sparkString(format)})`;
    change.checkSql(sql("''"));
    return converted(change, { type, formats: [format] }, (source) => sql(source.sql('text')));
  };
}

function decimalOf(format: string): ColumnType {
  const type = sparkColumnType(`decimal(${format})`);
  if (type) return type;
  throw new NotCarried('"format" must be a precision and a scale, such as "16,2". Correct it in the source.');
}

export const CONVERSIONS: Readonly<Record<string, Transform>> = {
  date: temporal('date'),
  timestamp: temporal('timestamp'),
  changetype(change) {
    const name = change.settings.text('value');
    const type = name.toLowerCase() === 'json' ? 'string' : sparkColumnType(name);
    if (!type)
      throw new NotCarried('A spec has no such type. A nested value is JSON text, and "from" reads a field of it.');
    return converted(
      change,
      { type, ...(decimalShape(type) && { round: true }) },
      (source) => `CAST(${source.sql()} AS ${type})`,
    );
  },
  currency(change) {
    const [source, isEuro] = [change.source(), change.settings.flag('euro')];
    const type = decimalOf(change.settings.text('format', '16,2'));
    return change.derive(() => {
      if (!source.isGuessed && !source.sampled && source.type !== 'string')
        return { type, sql: `CAST(${source.sql()} AS ${type})` };
      const digits = `regexp_replace(${source.sql('text')}, r'[^0-9${isEuro ? ',' : '.'}-]+', '')`;
      return { type, sql: `CAST(${isEuro ? `replace(${digits}, ',', '.')` : digits} AS ${type})` };
    });
  },
  implieddecimal(change) {
    const [source, places] = [change.source(), change.settings.number('num_implied', 2)];
    const type = decimalOf(change.settings.text('format'));
    const part = (group: number): string =>
      String.raw`regexp_extract(${source.sql('text')}, r'([+-]?\d+)(\d{${places}})$', ${group})`;
    return change.derive(() => ({ type, sql: `CAST(concat(${part(1)}, '.', ${part(2)}) AS ${type})` }));
  },
};
