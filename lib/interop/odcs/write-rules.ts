/** Where each rule of a table goes in a contract: the most standard place that can say it. */
import { isDeepStrictEqual } from 'node:util';
import { measureOf } from '../../rules/scoring';
import { isTemporal } from '../../spec/column-type';
import type { Column, Rule, Table, TableRef } from '../../spec/model';
import type { RuleSpec } from '../../spec/rule-types';
import { type Data, Losses, compact, omit, pick } from './part';
import { anchoredPattern, wholeValuePattern } from './patterns';
import { joinedChecks, readStatement } from './read-quality';
import { serviceLevelValue } from './service-levels';
import { statementsOf } from './statements';
import type { Setting } from './tables';
import { DIMENSIONS, OPTION_KEYS, OWN_NAME, TYPE_OPTIONS, fingerprint, onlyWarns } from './vocabulary';

/** The rules that stand under one property, or under the object. */
export class Placed {
  readonly typeOptions: Data = {};
  isUnique = false;
  freshness?: Data;
  /** The name and options of each rule that is made of the fields above. */
  readonly claims = new Map<string, Data>();
  readonly relationships: Data[] = [];
  readonly quality: Data[] = [];
}

export function ownProperties(value: Data): Data[] | undefined {
  return Object.keys(value).length > 0 ? [{ property: OWN_NAME, value }] : undefined;
}

export class RuleWriter {
  private readonly places = new Map<Column | undefined, Placed>();

  constructor(
    private readonly table: Table,
    private readonly setting: Setting,
    private readonly objectName: (table: TableRef) => string,
  ) {}

  under(column: Column | undefined): Placed {
    const placed = this.places.get(column) ?? new Placed();
    this.places.set(column, placed);
    return placed;
  }

  write(name: string, spec: RuleSpec): void {
    // A DQDL ruleset has no one rule of its name.
    const rule = this.table.rules.find((each) => each.name === name);
    const [options, check] = [pick(spec, OPTION_KEYS), omit(spec, OPTION_KEYS)];
    const isLive = rule !== undefined && rule.layer !== 'bronze' && rule.disabledBecause === undefined;
    const home = this.homeOf(spec);
    if (isLive && rule.where === undefined) {
      if (home && this.asFields(name, rule, home, check, options)) return;
      if (this.asRelationship(name, rule, home, omit(spec, ['column', 'columns', 'references']))) return;
    }
    const head = compact({
      name,
      description: spec.description,
      dimension: rule && DIMENSIONS[measureOf(rule)],
      severity: onlyWarns(spec.action) ? 'warning' : 'error',
    });
    const rest = omit(options, ['description', ...(spec.action === 'warn' ? ['action'] : [])]);
    const statements = rule ? statementsOf(rule, home) : [];
    if (!rule || statements.length === 0) {
      const implementation = { ...check, ...rest };
      this.under(undefined).quality.push({ ...head, type: 'custom', engine: OWN_NAME, implementation });
      return;
    }
    const own = {
      ...omit(rest, rule.level === 'table' ? ['scope'] : []),
      ...(rule.level === 'table' && rule.scope === 'batch' && { scope: 'batch' }),
      ...this.ownForm(statements, home, check, rule),
    };
    const customProperties = ownProperties(own);
    this.under(home).quality.push(
      ...statements.map((statement, n) => compact({ ...head, ...statement, ...(n === 0 && { customProperties }) })),
    );
  }

  private homeOf({ column, columns, groupBy }: RuleSpec): Column | undefined {
    const name = groupBy?.length ? undefined : (column ?? (columns?.length === 1 ? columns[0] : undefined));
    return this.table.columns.find((each) => each.name === name);
  }

  /** Where the entries alone would come back as another kind of rule, the check goes with them. */
  private ownForm(statements: readonly Data[], home: Column | undefined, check: Data, rule: Rule): Data {
    const setting = { ...this.setting, column: this.setting.table.columns.find(({ name }) => name === home?.name) };
    const read = (): Data | undefined => joinedChecks(statements.map((each) => readStatement(each, setting).check));
    if (isDeepStrictEqual(new Losses().attempt({ where: '', what: '' }, read), check)) return {};
    const scope = rule.level === 'table' && { scope: rule.scope };
    return { ...scope, check, fingerprint: fingerprint(home?.name, statements, check) };
  }

  /** A property's own fields are promises, so a rule that lets failing rows through is not one of them. */
  private asFields(name: string, rule: Rule, home: Column, check: Data, options: Data): boolean {
    const [placed, demands] = [this.under(home), omit(check, ['column', 'columns'])];
    const claim = (fields: readonly string[], rest = options): true => {
      placed.claims.set(name, { fields, ...rest });
      return true;
    };
    const keys = Object.keys(demands).join();
    if (keys === 'freshWithin' && rule.level === 'table' && rule.check.kind === 'fresh' && !placed.freshness) {
      const value = serviceLevelValue(rule.check.within);
      placed.freshness = value && { ...value, ...pick(options, ['description']) };
      return value !== undefined && claim(['freshness'], omit(options, ['description']));
    }
    if (onlyWarns(rule.action)) return false;
    if (keys === 'unique' && !placed.isUnique && options.scope !== 'batch')
      return (placed.isUnique = claim(['unique']));
    const fields = Object.entries(demands).map(([key, value]) => this.typeOption(key, value, home));
    const side = (field: string): string => field.replace('exclusiveM', 'm');
    const taken = Object.keys(placed.typeOptions).map(side);
    if (!fields.every((field) => field !== undefined) || fields.some(([field]) => taken.includes(side(field))))
      return false;
    Object.assign(placed.typeOptions, Object.fromEntries(fields));
    return claim(fields.map(([field]) => field));
  }

  private typeOption(key: string, value: unknown, { type }: Column): [string, unknown] | undefined {
    const field = Object.entries(TYPE_OPTIONS).find(([each]) => each === key)?.[1];
    if (field === undefined) return undefined;
    if (field === 'format') return [field, value === 'url' ? 'uri' : value];
    if (field === 'pattern') {
      const pattern = anchoredPattern(String(value));
      return pattern !== undefined && wholeValuePattern(pattern) === value ? [field, pattern] : undefined;
    }
    // Another tool would read a time without an offset as UTC.
    if (type === 'timestamp' && this.table.timeZone !== 'UTC' && !/(Z|[+-]\d\d:\d\d)$/.test(String(value)))
      return undefined;
    return typeof value === (isTemporal(type) ? 'string' : 'number') ? [field, value] : undefined;
  }

  private asRelationship(name: string, rule: Rule, home: Column | undefined, options: Data): boolean {
    const [check, ...others] = rule.level === 'row' && !rule.negate && !rule.nullFails ? rule.checks : [];
    if (check?.kind !== 'references' || others.length > 0) return false;
    const ends = (table: TableRef, columns: readonly Column[]): string[] =>
      columns.map((column) => `${this.objectName(table)}.${column.name}`);
    const [from, to] = [ends(this.table, check.columns), ends(check.parent, check.parentColumns)];
    const customProperties = ownProperties({ name, ...options });
    this.under(home).relationships.push({
      type: 'foreignKey',
      ...(home ? { to: to[0] } : { from, to }),
      customProperties,
    });
    return true;
  }
}
