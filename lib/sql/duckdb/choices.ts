import { toText } from './casts';
import { resized } from './decimals';
import { settled, sharedModel } from './quotients';
import { commonKind, type Value } from './value';

/** Text that DuckDB reads well as a number, a date or a boolean if the other choices are of that type. */
const CONVERTIBLE = /^(?:-?\d+|\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?|true|false)$/;

/** The function that brings each of these values to the type that Spark would give to a choice between them. */
function unifier(values: readonly Value[]): (value: Value) => Value {
  if (values.some(({ kind, literal }) => kind === 'text' && !CONVERTIBLE.test(literal ?? ''))) {
    return (value) => ({ sql: toText(value), kind: 'text' });
  }
  if (!values.some((value) => value.kind === 'decimal' || value.resized === true)) return (value) => value;
  return (value) => (value.literal === undefined && value.kind !== 'integer' ? resized(value) : value);
}

/** A value that is one of several, as from CASE or coalesce. `write` gets their SQL in order. */
export function choice(values: readonly Value[], write: (options: string[]) => string): Value {
  const unify = unifier(values);
  const options = values.map((value) => (value.sql === 'NULL' ? value : unify(value)));
  const sql = write(options.map((option) => option.sql));
  const model = sharedModel(options);
  if (model === undefined) return { sql, kind: commonKind(options) };
  return { sql, kind: 'double', quotient: { model, raw: write(options.map(settled)) } };
}
