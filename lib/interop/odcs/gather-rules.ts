/** The rules of every object, from wherever the contract has them, each under its final name. */
import { Names } from '../import/names';
import type { FoundRule } from './found-rule';
import { compact } from './part';
import { type Constraint, constraintRules } from './read-constraints';
import type { SchemaObject } from './read-objects';
import { readQuality } from './read-quality';
import { readRelationships } from './read-relationships';
import type { ServiceLevel } from './service-levels';
import type { KnownColumn, KnownTable, Setting } from './tables';

export function gatherRules(
  objects: readonly SchemaObject[],
  levels: readonly ServiceLevel[],
  dialect: Setting['dialect'],
  isExport: boolean,
): Map<SchemaObject, FoundRule[]> {
  const found = objects.flatMap((table) =>
    [...table.columns, undefined].flatMap((column) => {
      const [owner, setting] = [(column ?? table).part, { tables: objects, table, column, dialect }];
      const related = readRelationships(owner, setting);
      const own = [
        ...(column ? constraintRules(column, freshnessOf(column, levels)) : []),
        ...readQuality(owner, setting, isExport),
      ];
      return [...own.map((rule): [KnownTable, FoundRule] => [table, rule]), ...related];
    }),
  );
  return new Map(
    objects.map((object) => {
      const rules = found.flatMap(([table, rule]) => (table === object ? [rule] : []));
      return [object, inOrder(withDistinctNames(rules), object.part.own()?.ruleOrder)];
    }),
  );
}

/** Stale data is worth an alert. Halting the load would only make it staler. */
function freshnessOf(column: KnownColumn, levels: readonly ServiceLevel[]): Constraint[] {
  return levels
    .filter((level) => level.column === column)
    .map(({ origin, duration, description }) => ({
      field: 'freshness',
      origin,
      label: 'fresh',
      check: compact({ freshWithin: duration, description }),
      options: { scope: 'table', action: 'warn' },
    }));
}

function withDistinctNames(rules: readonly FoundRule[]): FoundRule[] {
  const keeps = rules.filter((rule) => rule === rules.find(({ name, isNamed }) => isNamed && name === rule.name));
  const names = new Names(
    'rule',
    keeps.map(({ name }) => name),
  );
  return rules.map((rule) => (keeps.includes(rule) ? rule : { ...rule, name: names.take(rule.name) }));
}

/** An export spreads the rules over the properties, and lists their order. New ones go last. */
function inOrder(rules: FoundRule[], order: unknown): FoundRule[] {
  const names: unknown[] = Array.isArray(order) ? order : [];
  const placeOf = ({ name }: FoundRule): number => (names.includes(name) ? names.indexOf(name) : names.length);
  return rules.sort((a, b) => placeOf(a) - placeOf(b));
}
