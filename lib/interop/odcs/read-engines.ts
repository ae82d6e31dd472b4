/** Quality entries of the type `custom`, each in the language of one engine. */
import { parse } from 'yaml';
import { UsageError, messageOf } from '../../common/errors';
import { quoted } from '../../common/words';
import type { DatasetSpec } from '../../spec/types';
import { isMap } from '../draft/notes';
import { rulesFromDqdl } from '../import/dqdl/rules';
import { rulesFromDqx } from '../import/dqx/rules';
import { NotCarried } from '../import/not-carried';
import type { Reading } from './found-rule';
import type { Data, Part } from './part';
import type { KnownTable, Setting } from './tables';
import { OWN_NAME } from './vocabulary';

export function readEngine(entry: Part, setting: Setting): Reading[] {
  const engine = entry.text('engine') ?? '';
  if (engine.toLowerCase() === OWN_NAME) return [ownRule(implementationOf(entry), setting)];
  if (/dqx/i.test(engine)) return dqxRules(entry, setting);
  if (/dqdl|glue/i.test(engine)) return dqdlRules(entry, setting);
  throw new NotCarried(`Assay cannot read checks for ${quoted(engine)}. Write it as a rule of the spec.`);
}

/** The standard allows a map or a text, which is then YAML or JSON. */
function implementationOf(entry: Part): Data {
  let value = entry.value('implementation');
  try {
    if (typeof value === 'string') value = JSON.parse(JSON.stringify(parse(value, { logLevel: 'error' })));
  } catch (error) {
    throw new NotCarried(`Its "implementation" is not YAML: ${messageOf(error).split('\n')[0] ?? ''}`);
  }
  if (Array.isArray(value) && value.length === 1) value = value[0];
  if (!isMap(value)) throw new NotCarried('Its "implementation" must be one check, as a map of keys to values.');
  return value;
}

/** Under a property, a rule is about that column unless it names one. */
function ownRule(rule: Data, { column }: Setting): Reading {
  const isPlaced = !column || ['column', 'columns', 'dqdl', 'query', 'custom', 'rowCount'].some((key) => key in rule);
  return { level: 'own', label: 'check', check: isPlaced ? rule : { column: column.name, ...rule } };
}

/** Another engine's checks may name a column as the data does. */
function columnsOf({ columns }: KnownTable): { name: string; type: string; from?: string }[] {
  return columns.map(({ name, type, aliases }) => ({ name, type, from: aliases[1] }));
}

function dqxRules(entry: Part, { table, tables, column }: Setting): Reading[] {
  const given = implementationOf(entry);
  const check = isMap(given.check) ? given.check : {};
  const args = check.arguments ?? {};
  const name = typeof check.function === 'string' ? check.function : 'check';
  const namesColumn = 'for_each_column' in check || Object.keys(args).some((key) => /^col(umn|_name)/.test(key));
  const own = /^(is_unique|foreign_key)$/.test(name) ? { columns: [column?.name] } : { column: column?.name };
  const isImplied = column && isMap(args) && !namesColumn && !name.startsWith('sql_');
  const declared = (each: KnownTable): DatasetSpec['columns'] =>
    Object.fromEntries(columnsOf(each).map(({ name: key, ...settings }) => [key, settings]));
  const result = rulesFromDqx(
    isImplied ? { ...given, check: { ...check, arguments: { ...own, ...args } } } : given,
    declared(table),
    Object.fromEntries(tables.filter(({ layer }) => layer === 'silver').map((each) => [each.name, declared(each)])),
  );
  if ('why' in result) throw new NotCarried(result.why);
  entry.losses.changed.push(...result.changed.map((why) => ({ ...entry.origin(), why })));
  return result.rules.map((rule) => {
    const subject = column ? [] : [rule.column ?? rule.columns ?? []].flat();
    const givenName = typeof given.name === 'string' ? given.name : undefined;
    return { level: 'own', label: [...subject, name].join('_'), name: givenName, check: { ...rule } };
  });
}

function dqdlRules(entry: Part, { table }: Setting): Reading[] {
  const text = entry.value('implementation');
  if (typeof text !== 'string') throw new NotCarried('Its "implementation" must be a DQDL rule or ruleset, as text.');
  try {
    const { rules, leftBehind } = rulesFromDqdl(text, { columns: columnsOf(table) });
    entry.losses.leftBehind.push(...leftBehind.map((part) => ({ ...part, where: entry.where })));
    return Object.entries(rules).map(([name, rule]) => ({ level: 'own', label: name, name, check: { ...rule } }));
  } catch (error) {
    throw error instanceof UsageError ? new NotCarried(error.message) : error;
  }
}
