import { foldedName } from '../../common/words';
import { type ColumnType, isNumeric, isTemporal, parseColumnType } from '../../spec/column-type';
import type { RuleAction } from '../../spec/rule-types';
import type { ColumnSpec } from '../../spec/types';
import { parseExpression } from '../../sql';
import { sparkName } from '../../sql/spark/quote';
import { suggests } from '../profile/vocabulary';
import { NotCarried, orNotCarried } from './not-carried';

/** What a rule takes a value for. */
export type Use = 'text' | 'number' | 'time' | 'boolean';

/** The widest type of each sort, so that a guess refuses as few values as it can. */
const TYPE_FOR = { text: 'string', number: 'double', time: 'timestamp', boolean: 'boolean' } as const;

/** For a guessed number that a rule calculates with: in doubles, 3 * 0.1 is not 0.3. */
const EXACT = 'decimal(26,8)';

const GRAVEST_FIRST: readonly RuleAction[] = ['halt', 'quarantine', 'mark', 'warn'];

function useOfType(type: ColumnType): Use {
  return isNumeric(type) ? 'number' : isTemporal(type) ? 'time' : type === 'boolean' ? 'boolean' : 'text';
}

/** How two compared columns are read. `order` is for text that may hold numbers or times, as nothing shows which. */
export type ComparedAs = Use | 'order';

export interface Derivation {
  readonly type: ColumnType;
  readonly sql: string;
}

/**
 * A column whose type is still open. Asking for it in some use is also evidence of its type, so whatever writes SQL
 * is called twice: once to be heard, and once when all the evidence is in.
 */
export class DraftColumn {
  /** What the source says of it. A type here is final. */
  stated: Partial<ColumnSpec> = {};
  /** As a sample of the data has it. */
  sampled?: ColumnSpec;
  derive?: () => Derivation;
  /** The column whose name and place it has taken. */
  replaces?: DraftColumn;
  /** A later column has taken its place. */
  isReplaced = false;
  /** Whether a rule on its text, or anything on its typed value, reads it. */
  readonly readIn = new Set<'bronze' | 'silver'>();
  /** Why the spec lacks the values that the source has in it, and the column that has them as they were before. */
  lost?: { readonly why: string; readonly earlier?: DraftColumn };
  /** Whether a rule compares the result of arithmetic on it, or compares it with one. */
  isCalculated = false;
  isInLongProduct = false;
  /** How often it has been asked for as a typed value. */
  timesTyped = 0;
  /** What each rule that needs its type would do to a row whose value does not fit. */
  readonly misfitActions = new Set<RuleAction>();
  private readonly uses = new Set<Use>();
  private readonly peers = new Set<DraftColumn>();
  private hunch?: Use;

  /** @param header its name or path in the file */
  constructor(
    public name: string,
    readonly header = name,
  ) {}

  get type(): ColumnType {
    const known = this.derive?.().type ?? parseColumnType(this.stated.type ?? '');
    if (known) return known;
    // A rule on the text has to see it as it was written.
    if (this.uses.has('text')) return 'string';
    if (this.sampled) return parseColumnType(this.sampled.type) ?? 'string';
    const [only, ...others] = this.sorts();
    if (!only || others.length > 0) return 'string';
    if (only !== 'number') return TYPE_FOR[only];
    // A double would make two long ids the same.
    return this.needsExactType ? EXACT : suggests(this.name, 'identifier') ? 'bigint' : 'double';
  }

  get isGuessed(): boolean {
    return !this.derive && !this.sampled && this.stated.type === undefined;
  }

  /** Whether a rule that takes it for this can name it with no cast. */
  suits(use: Use | undefined): boolean {
    this.readIn.add('silver');
    if (use) this.uses.add(use);
    if (use && use !== 'text') this.timesTyped++;
    return use === undefined || useOfType(this.type) === use;
  }

  /** Its value in Spark SQL. Text is cast as Spark would cast it unasked. */
  sql(use?: Use): string {
    const inline = this.isReplaced ? this.derive?.() : undefined;
    const own = !inline
      ? sqlName(this.name)
      : inline.type === 'string'
        ? inline.sql
        : `CAST(${inline.sql} AS ${inline.type})`;
    if (this.suits(use)) return own;
    if (use === 'text') return `CAST(${own} AS string)`;
    return this.type === 'string' ? this.castText(own, use) : own;
  }

  /** The same for a rule on bronze, which is no evidence of the type. */
  bronzeSql(use?: ComparedAs): string {
    this.readIn.add('bronze');
    return this.castText(sqlName(this.name), use);
  }

  /** The use that two columns have when they are compared. Text would sort `9` after `10`, so order asks for more. */
  comparedWith(other: DraftColumn, { byOrder }: { byOrder: boolean }): ComparedAs | undefined {
    const pair = [this, other] as const;
    const isNamedAs = (kind: 'time' | 'money'): boolean => pair.some(({ name }) => suggests(name, kind));
    const hunch = isNamedAs('time') ? 'time' : isNamedAs('money') ? 'number' : undefined;
    for (const [one, another] of [pair, [other, this] as const]) {
      one.peers.add(another);
      one.timesTyped++;
      if (byOrder && !one.sampled) one.hunch ??= hunch;
    }
    const sorts = pair.flatMap((column) => column.sorts());
    const isOpen = byOrder && sorts.length === 0 && pair.every(({ isGuessed }) => isGuessed);
    return isOpen ? 'order' : sorts.find((use) => use !== 'text');
  }

  /** A reference needs like types on both sides, and the data of the other side shows which. */
  takeTypeOf(parent: DraftColumn): void {
    if (this.isGuessed && !this.uses.has('text')) this.stated = { ...this.stated, type: parent.type };
    else if (this.type === 'string') parent.suits('text');
  }

  /** Its value where it is compared with another column, which is no evidence of its own. */
  comparedSql(use: ComparedAs | undefined): string {
    return this.type === 'string' ? this.castText(this.sql(), use) : this.sql();
  }

  toSpec(): ColumnSpec | ColumnType {
    const { type } = this;
    const { from, position, mayBeAbsent, nulls, sensitive } = this.sampled ?? {};
    const isAsSampled = this.sampled?.type === type && this.stated.type === undefined;
    const named = foldedName(this.header) === foldedName(this.name) ? {} : { from: this.header };
    const found = this.sampled && (from !== undefined || position !== undefined) ? { from, position } : named;
    const reading = this.derive
      ? { sql: this.derive().sql }
      : { ...(isAsSampled ? this.sampled : { mayBeAbsent, nulls, sensitive }), ...found };
    const placed = this.stated.position === undefined ? {} : { from: undefined };
    const options = Object.entries<unknown>({ ...reading, ...this.guessSettings(), ...this.stated, ...placed }).filter(
      ([key, value]) => key !== 'type' && value !== undefined,
    );
    return options.length === 0 ? type : { type, ...Object.fromEntries(options) };
  }

  private get needsExactType(): boolean {
    return this.isCalculated && !this.isInLongProduct;
  }

  /** A guess must not decide what becomes of a row, so a value that does not fit fares as it would under the rules. */
  private guessSettings(): Partial<ColumnSpec> {
    if (!this.isGuessed || this.type === 'string') return {};
    const action = GRAVEST_FIRST.find((each) => this.misfitActions.has(each));
    return { ...(this.type === EXACT && { round: true }), ...(action !== 'quarantine' && { onInvalid: action }) };
  }

  private castText(sql: string, use: ComparedAs | undefined): string {
    if (use === undefined || use === 'text') return sql;
    if (use === 'order') return `coalesce(TRY_CAST(${sql} AS double), unix_timestamp(TRY_CAST(${sql} AS timestamp)))`;
    return `TRY_CAST(${sql} AS ${use === 'number' && this.needsExactType ? EXACT : TYPE_FOR[use]})`;
  }

  /** Its own evidence, or else that of the columns that it is compared with. */
  private sorts(): Use[] {
    const direct = (column: DraftColumn): Use[] => [
      ...(column.isGuessed || column.type === 'string' ? [] : [useOfType(column.type)]),
      ...column.uses,
    ];
    const found = [direct(this), [...this.peers].flatMap(direct)].find((uses) => uses.length > 0);
    return [...new Set(found ?? (this.hunch ? [this.hunch] : []))];
  }
}

/** In backticks only where SQL would take it for something else. */
export function sqlName(name: string): string {
  const parsed = orNotCarried(() => parseExpression(`${name} IS NULL`));
  return !(parsed instanceof NotCarried) && parsed.columns[0] === name ? name : sparkName(name);
}
