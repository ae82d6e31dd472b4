import { decimalShape } from '../../spec/column-type';
import type { ColumnSpec, DatasetSpec, GoldTableSpec, LakehouseSpec } from '../../spec/types';
import { type Code, type Entry, call, comments, laidOut } from './layout';
import { literal, object, optionsLiteral, property, text } from './literals';
import type { Notes } from './notes';
import { BUILDER_NAMES, type TableInScope, ruleCode } from './typed-rules';

type Section = 'datasets' | 'gold';

const RESERVED = `arguments await break case catch class const continue debugger default delete do else enum eval export
  exports extends false finally for function if implements import in instanceof interface let module new null package
  private protected public require return static super switch this throw true try typeof undefined var void while with
  yield globalThis column dataset goldTable lakehouse`.split(/\s+/);

/** The spec as a module that uses the typed builders. */
export function typeScriptText(spec: LakehouseSpec, notes: Notes): string {
  const tables = new Declarations(spec, notes);
  const props = Object.entries(spec).flatMap(([key, value]) => {
    if (key === 'name' || key === '$schema') return [];
    if (key !== 'datasets' && key !== 'gold') return annotated(key, value, [], notes);
    const entries = Object.keys(spec[key] ?? {}).map((name) => ({ value: tables.declare(key, name) }));
    return property(key, { open: '[', close: ']', entries }, notes.at([key]));
  });
  const builders = [
    'column',
    'dataset',
    ...(Object.keys(spec.gold ?? {}).length > 0 ? ['goldTable'] : []),
    'lakehouse',
  ];
  const parts = [
    comments(notes.at([])).join('\n'),
    `import { ${builders.join(', ')} } from 'cdk-assay/spec';`,
    ...tables.statements,
    statement(call('export default lakehouse', text(spec.name), object(props)), notes.at(['name'])),
  ];
  return `${parts.filter((part) => part !== '').join('\n\n')}\n`;
}

/** A constant for each table, after those of the tables that its rules name. */
class Declarations {
  readonly statements: string[] = [];
  private readonly taken = new Set<string>([...RESERVED, ...BUILDER_NAMES]);
  private readonly variables = new Map<object, string>();
  private readonly unfinished = new Set<object>();

  constructor(
    private readonly spec: LakehouseSpec,
    private readonly notes: Notes,
  ) {}

  /** Returns the name of the table's constant. */
  declare(section: Section, name: string): string {
    const table = this.spec[section]?.[name] as DatasetSpec | GoldTableSpec;
    const known = this.variables.get(table);
    if (known !== undefined) return known;
    let variable = name.replace(/_+([^_])/g, (_all, next: string) => next.toUpperCase());
    variable = variable.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());
    while (this.taken.has(variable)) variable += 'Table';
    this.taken.add(variable);
    this.variables.set(table, variable);
    this.unfinished.add(table);
    const path = [section, name];
    const props = Object.entries(table).flatMap(([key, value]) => {
      if (key === 'columns') return this.columns(table, [...path, key]);
      return key === 'rules' ? this.rules(table, [...path, key]) : annotated(key, value, path, this.notes);
    });
    this.unfinished.delete(table);
    const callee = `const ${variable} = ${section === 'gold' ? 'goldTable' : 'dataset'}`;
    const code = call(callee, text(name), { ...object(props), isSpread: true });
    this.statements.push(statement(code, this.notes.at(path)));
    return variable;
  }

  private columns({ columns }: DatasetSpec | GoldTableSpec, path: readonly string[]): Entry {
    const entries = Object.entries<string | ColumnSpec>(columns).map(([name, given]) => {
      const { type, ...options } = typeof given === 'string' ? { type: given } : given;
      const shape = decimalShape(type);
      const code = shape
        ? call('column.decimal', String(shape.precision), String(shape.scale), optionsLiteral(options))
        : call(`column.${type}`, optionsLiteral(options));
      return property(name, code, this.notes.within([...path, name]));
    });
    return property('columns', { ...object(entries), isSpread: true }, this.notes.at(path));
  }

  private rules(table: DatasetSpec | GoldTableSpec, path: readonly string[]): Entry {
    const used = new Set<string>();
    const entries = Object.entries(table.rules ?? {}).map(([name, rule]) => {
      const { code, builder } = ruleCode(rule, { types: typesOf(table), table: (other) => this.inScope(other) });
      if (builder !== undefined) used.add(builder);
      return property(name, code, this.notes.within([...path, name]));
    });
    const parameter = used.size === 0 ? '' : `{ ${BUILDER_NAMES.filter((name) => used.has(name)).join(', ')} }`;
    const code = { open: `(${parameter}) => ({`, close: '})', entries, isSpread: true };
    return property('rules', code, this.notes.at(path));
  }

  /** The table that a rule names, unless its constant cannot be declared first. */
  private inScope(qualified: string): TableInScope | undefined {
    const name = qualified.replace(/^(silver|gold)\./, '');
    const isGold = qualified.startsWith('gold.') || !Object.hasOwn(this.spec.datasets, name);
    const table = (isGold ? this.spec.gold : this.spec.datasets)?.[name];
    if (!table || this.unfinished.has(table)) return undefined;
    return { variable: this.declare(isGold ? 'gold' : 'datasets', name), types: typesOf(table) };
  }
}

function typesOf({ columns }: DatasetSpec | GoldTableSpec): Map<string, string> {
  const entries = Object.entries<string | ColumnSpec>(columns);
  return new Map(entries.map(([name, column]) => [name, typeof column === 'string' ? column : column.type]));
}

function annotated(key: string, value: unknown, parent: readonly string[], notes: Notes): Entry {
  return property(key, literal(value), notes.within([...parent, key]));
}

function statement(code: Code, notes: readonly string[]): string {
  return [...comments(notes), `${laidOut(code, ',')};`].join('\n');
}
