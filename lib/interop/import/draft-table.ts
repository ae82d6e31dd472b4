import { foldedName, quoted, suggestion } from '../../common/words';
import type { SourceSpec } from '../../spec/source';
import type { ColumnSpec, DatasetSpec } from '../../spec/types';
import { type Derivation, DraftColumn } from './draft-column';
import { Names } from './names';
import { NotCarried } from './not-carried';

/** The columns of some real data, and how its files are read. */
export interface Sample {
  readonly source: SourceSpec;
  readonly columns: readonly { readonly name: string; readonly header: string; readonly spec: ColumnSpec }[];
}

/** The columns as the source names them at one point of its pipeline. */
export interface Scope {
  /** A column that is known already. */
  find(name: string): DraftColumn | undefined;
  /** @throws NotCarried if there can be no such column */
  column(name: string): DraftColumn;
  /** Whether a name that is not known can be a column of the file. */
  isOpen(): boolean;
  readonly isBronze?: boolean;
}

/** A dataset or gold table that is being put together. */
export class DraftTable {
  readonly columns: DraftColumn[] = [];
  options: Omit<DatasetSpec, 'columns' | 'rules'> = {};
  /** For a gold table. */
  query?: () => string;
  /** Conditions that the wanted rows meet. */
  readonly filters: (() => string)[] = [];
  /** Whether every column of the file is declared, so that a rule cannot bring in another. */
  isClosed = false;
  /** What the source says of every column of the file. */
  everyColumn: Partial<ColumnSpec> = {};
  private readonly names = new Names('column');
  private readonly inFile = new Map<string, DraftColumn>();
  private computed: ReadonlyMap<string, DraftColumn> = new Map();

  constructor(
    readonly name: string,
    readonly sample?: Sample,
  ) {}

  /** A table with just these columns, which are found by their names in the file too. */
  static of(name: string, columns: DatasetSpec['columns']): DraftTable {
    const table = new DraftTable(name);
    for (const [own, entry] of Object.entries(columns)) {
      const stated = typeof entry === 'string' ? { type: entry } : entry;
      const column = table.declare(own, stated.from);
      column.stated = stated;
      if (stated.from !== undefined && !table.inFile.has(stated.from.toLowerCase()))
        table.inFile.set(stated.from.toLowerCase(), column);
    }
    table.isClosed = true;
    return table;
  }

  get path(): readonly string[] {
    return [this.query ? 'gold' : 'datasets', this.name];
  }

  /** Declares the sample's columns. The source knows each by its header, or by what `known` makes of that. */
  declareSample(known?: (header: string) => string): void {
    for (const { name, header, spec } of this.sample?.columns ?? []) {
      const column = this.declare(name, header);
      column.sampled = spec;
      for (const alias of [header, known?.(header) ?? header]) this.inFile.set(alias.toLowerCase(), column);
    }
  }

  /** Adds a column of the file, which the source knows as `name`. */
  declare(name: string, header = name): DraftColumn {
    const column = new DraftColumn(this.names.take(name), header);
    const candidates = this.sample?.columns.filter((each) => foldedName(each.header) === foldedName(header)) ?? [];
    column.sampled = (candidates.find((each) => each.header === header) ?? candidates[0])?.spec;
    const isMissing = this.sample !== undefined && !column.sampled;
    column.stated = { ...this.everyColumn, ...(isMissing && { mayBeAbsent: true }) };
    this.columns.push(column);
    this.inFile.set(name.toLowerCase(), column);
    return column;
  }

  /** Adds a derived column. One that had the name is kept, as `name_raw`, only if something still reads it. */
  derive(name: string, derivation: () => Derivation): DraftColumn {
    const found = this.scope().find(name);
    const earlier = found?.lost ? found.lost.earlier : found;
    const column = new DraftColumn(earlier?.name ?? this.names.take(name));
    column.derive = derivation;
    column.replaces = earlier;
    if (earlier) {
      earlier.isReplaced = true;
      if (!earlier.derive) earlier.name = this.names.take(`${earlier.name}_raw`);
    }
    this.columns.push(column);
    this.computed = new Map(this.computed).set(name.toLowerCase(), column);
    return column;
  }

  /** From here on, whatever reads the column stays behind. */
  lose(name: string, why: string): void {
    const column = new DraftColumn(name);
    const earlier = this.scope().find(name);
    column.lost = { why, earlier: earlier?.lost ? earlier.lost.earlier : earlier };
    this.computed = new Map(this.computed).set(name.toLowerCase(), column);
  }

  /** The columns as they are now. Later derivations do not change it. */
  scope(): Scope {
    const { computed } = this;
    const find = (name: string): DraftColumn | undefined =>
      computed.get(name.toLowerCase()) ?? this.inFile.get(name.toLowerCase());
    const column = (name: string): DraftColumn => {
      const found = find(name);
      if (found?.lost) throw new NotCarried(found.lost.why);
      if (found) return found;
      if (name.trim() === '') throw new NotCarried('It names no column. Correct it in the source.');
      if (!this.isClosed) return this.declare(name);
      const known = this.published().map((each) => each.name);
      throw new NotCarried(`${this.name} has no column ${quoted(name)}. ${suggestion(name, known)}`);
    };
    return { find, column, isOpen: () => !this.isClosed };
  }

  /** The columns that the spec declares. */
  published(): DraftColumn[] {
    return this.columns.filter(({ isReplaced, derive, readIn }) => !isReplaced || (!derive && readIn.size > 0));
  }
}

export function noReferences(alias: string): never {
  throw new NotCarried(`It reads the table ${quoted(alias)}, which the spec lacks. Declare that, and add the rule.`);
}
