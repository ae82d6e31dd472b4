/** A spec as a contract in the Open Data Contract Standard v3.1, which describes the published tables. */
import { Document, isScalar, visit } from 'yaml';
import type { Column, Model, Table, TableRef } from '../../spec/model';
import { sameName } from '../../spec/names';
import { resolveSpec } from '../../spec/resolve';
import type { DatasetSpec, GoldTableSpec, LakehouseSpec } from '../../spec/types';
import { Names } from '../import/names';
import { logicalTypeOf } from './column-types';
import { type Data, compact, omit } from './part';
import { serviceLevelValue } from './service-levels';
import type { KnownTable } from './tables';
import { onlyWarns } from './vocabulary';
import { type Placed, RuleWriter, ownProperties } from './write-rules';

export interface ExportOptions {
  /** Rules that are limited to it are stated for other tools too. By default no such rule is. */
  readonly environment?: string;
  /** The contract's own version. By default it is 1.0.0. */
  readonly version?: string;
}

interface Exported {
  readonly table: Table;
  readonly declared: DatasetSpec | GoldTableSpec;
  readonly known: KnownTable;
}

export function exportOdcs(spec: LakehouseSpec, { environment, version = '1.0.0' }: ExportOptions = {}): Data {
  const model = resolveSpec(spec, environment);
  const tables = tablesOf(spec, model);
  const hasTimes = tables.some(({ table }) => table.columns.some(({ type }) => type === 'timestamp'));
  const written = tables.map((each) => writeObject(each, tables, spec.timeZone));
  const rest = omit(spec, ['$schema', 'name', 'description', 'datasets', 'gold', ...(hasTimes ? ['timeZone'] : [])]);
  return compact({
    apiVersion: 'v3.1.0',
    kind: 'DataContract',
    id: spec.name,
    name: spec.name,
    version,
    status: 'active',
    description: compact({ purpose: spec.description }),
    schema: written.map(({ object }) => object),
    slaProperties: written.flatMap(({ levels }) => levels),
    customProperties: ownProperties({ writtenBy: 'cdk-assay', ...rest }),
  });
}

/** Many readers follow YAML 1.1, in which an unquoted NO is false and 09:00 a number. */
export function contractAsYaml(contract: Data): string {
  const document = new Document(contract, { compat: 'yaml-1.1', aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      const isWord = (item: unknown): boolean => isScalar(item) && /^[\w .-]*$/.test(String(item.value));
      list.flow = list.items.length <= 10 && list.items.every(isWord);
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** In the order of the spec. A contract has one list, so a gold table with a dataset's name gets another. */
function tablesOf(spec: LakehouseSpec, model: Model): Exported[] {
  const all = [...model.datasets, ...model.gold];
  const names = new Names(
    'table',
    all.map(({ name }) => name),
  );
  const inLayer = (
    declared: Readonly<Record<string, DatasetSpec | GoldTableSpec>>,
    tables: readonly Table[],
  ): Exported[] =>
    Object.entries(declared).flatMap(([name, each]) => {
      const table = tables.find((candidate) => candidate.name === name);
      if (!table) return [];
      const hasNamesake = table.layer === 'gold' && model.datasets.some((dataset) => sameName(dataset.name, name));
      const columns = table.columns.map((column) => ({ name: column.name, type: column.type, aliases: [column.name] }));
      const known = { name, layer: table.layer, aliases: [hasNamesake ? names.take(`gold_${name}`) : name], columns };
      return [{ table, declared: each, known }];
    });
  return [...inLayer(spec.datasets, model.datasets), ...inLayer(spec.gold ?? {}, model.gold)];
}

function writeObject(
  { table, declared, known }: Exported,
  all: readonly Exported[],
  timeZone: string | undefined,
): { object: Data; levels: Data[] } {
  const tables = all.map((each) => each.known);
  const objectName = ({ layer, name }: TableRef): string =>
    tables.find((each) => each.layer === layer && each.name === name)?.aliases[0] ?? name;
  const name = objectName(table);
  const writer = new RuleWriter(table, { tables, table: known, dialect: 'spark' }, objectName);
  const rules = Object.entries(declared.rules ?? {});
  for (const [ruleName, rule] of rules) writer.write(ruleName, rule);

  const expected = ('expected' in declared && declared.expected) || {};
  const frequency = expected.every === undefined ? undefined : serviceLevelValue({ text: expected.every });
  const own = compact({
    layer: table.layer,
    ...omit(declared, ['description', 'columns', 'key', 'partitionBy', 'rules']),
    expected: omit(expected, frequency ? ['every'] : []),
    ruleOrder: rules.length > 1 ? rules.map(([ruleName]) => ruleName) : undefined,
  });
  const { relationships, quality } = writer.under(undefined);
  const object = compact({
    name,
    physicalName: name === table.name ? undefined : table.name,
    logicalType: 'object',
    physicalType: 'table',
    description: table.description,
    properties: table.columns.map((column) => writeProperty(column, table, declared, writer.under(column), timeZone)),
    relationships,
    quality,
    customProperties: ownProperties(own),
  });
  const freshness = table.columns.flatMap((column) => {
    const level = writer.under(column).freshness;
    return level ? [{ property: 'freshness', ...level, element: `${name}.${column.name}` }] : [];
  });
  return {
    object,
    levels: [...freshness, ...(frequency ? [{ property: 'frequency', ...frequency, element: name }] : [])],
  };
}

function writeProperty(
  column: Column,
  table: Table,
  declared: DatasetSpec | GoldTableSpec,
  placed: Placed,
  timeZone?: string,
): Data {
  const { name, type, required, description, formula, sensitive, sql, formats } = column;
  const settings = declared.columns[name];
  const format = formats?.length === 1 ? formats[0] : undefined;
  // Under warn and mark a NULL is published, so the contract must not promise a value.
  const letsNullThrough = table.rules.some(
    (rule) => [`${name}.required`, `${name}.type`].includes(rule.name) && onlyWarns(rule.action),
  );
  const isPromised = required && !letsNullThrough;
  const stated = [
    ...['type', 'description', 'formula'],
    ...(isPromised || !required ? ['required'] : []),
    ...(sensitive ? ['sensitive'] : []),
    ...(typeof sql === 'string' ? ['sql'] : []),
    ...(format === undefined ? [] : ['formats']),
  ];
  const own = compact({
    ...(typeof sql === 'string' && { derived: true }),
    ...omit(typeof settings === 'object' ? settings : {}, stated),
    rules: Object.fromEntries(placed.claims),
  });
  const [inKey, inPartitions] = [table.key.indexOf(name) + 1, table.partitionBy.indexOf(name) + 1];
  return compact({
    name,
    description,
    logicalType: logicalTypeOf(type),
    physicalType: type,
    logicalTypeOptions: compact({
      format,
      defaultTimezone: type === 'timestamp' ? timeZone : undefined,
      ...placed.typeOptions,
    }),
    ...(inKey > 0 && { primaryKey: true, primaryKeyPosition: inKey }),
    required: isPromised || undefined,
    unique: placed.isUnique || undefined,
    ...(inPartitions > 0 && { partitioned: true, partitionKeyPosition: inPartitions }),
    classification: sensitive ? 'confidential' : undefined,
    transformLogic: typeof sql === 'string' ? sql : undefined,
    transformDescription: formula,
    relationships: placed.relationships,
    quality: placed.quality,
    customProperties: ownProperties(own),
  });
}
