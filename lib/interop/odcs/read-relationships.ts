import { areComparable, isNumeric } from '../../spec/column-type';
import { qualifiedName } from '../../spec/user-sql';
import { NotCarried } from '../import/not-carried';
import type { FoundRule } from './found-rule';
import { type Part, inBrief } from './part';
import { portableName } from './sql-text';
import { type KnownColumn, type KnownTable, type Setting, referredTo } from './tables';

type End = readonly [KnownTable, KnownColumn];

/** The foreign keys under an object or a property, each with the table whose rule it is. */
export function readRelationships(owner: Part, setting: Setting): [KnownTable, FoundRule][] {
  return owner.children('relationships').flatMap((part) => {
    const found = part.losses.attempt(part.origin(), () => readRelationship(part, setting));
    if (!found) part.skip();
    return found ? [found] : [];
  });
}

function readRelationship(part: Part, { table, tables, column }: Setting): [KnownTable, FoundRule] {
  if ((part.text('type') ?? 'foreignKey') !== 'foreignKey')
    throw new NotCarried('Only a foreignKey can become a rule.');
  const ends = (key: string): End[] =>
    [part.value(key) ?? []].flat().map((reference) => {
      const text = typeof reference === 'string' ? reference : inBrief(reference);
      return referredTo(key === 'from' && !/[./]/.test(text) ? `${table.aliases[0] ?? ''}.${text}` : text, tables);
    });
  const [from, to] = [column && !('from' in part.data) ? [[table, column] as const] : ends('from'), ends('to')];
  const child = from[0]?.[0];
  if (!child || from.length !== to.length || from.some(([each]) => each !== child))
    throw new NotCarried('"from" and "to" must each list as many properties, of one object. Correct the contract.');
  const columns = from.map(([, { name }]) => name);
  const targets = to.map(
    ([parent, { name }]) => `${parent.layer === 'gold' ? qualifiedName(parent) : parent.name}.${name}`,
  );
  const plain = columns.length > 1 ? { columns, references: targets } : { column: columns[0], references: targets[0] };
  const check = acrossTypes(from, to) ?? plain;
  const { name, ...options } = part.own() ?? {};
  const isNamed = typeof name === 'string';
  const made = `${columns.join('_')}_in_${to[0]?.[0].name ?? ''}`;
  return [child, { origins: [part.origin()], name: isNamed ? name : made, isNamed, rule: { ...options, ...check } }];
}

/** A `references` rule wants one type at both ends. SQL can match an `integer` with a `NUMBER(38,0)`. */
function acrossTypes([from, ...others]: readonly End[], [to]: readonly End[]): { sql: string } | undefined {
  if (!from || !to || others.length > 0) return undefined;
  const [[child, own], [parent, key]] = [from, to];
  if (child === parent || areComparable(own.type, key.type) || !isNumeric(own.type) || !isNumeric(key.type))
    return undefined;
  const [value, known] = [portableName(own.name), portableName(key.name)];
  return {
    sql: `${value} IS NULL OR ${value} IN (SELECT ${known} FROM ${qualifiedName(parent)} WHERE ${known} IS NOT NULL)`,
  };
}
