/**
 * A ruleset as plain data. Every quoted text is kept as it was written between its quotes, backslashes included,
 * because Glue removes escapes in some places and not in others.
 */
export interface DqdlRuleset {
  /** The `Metadata` section. Empty when there is none. */
  readonly metadata: DqdlDictionary;
  /** The `DataSources` section. Empty when there is none. */
  readonly dataSources: DqdlDictionary;
  /** What each `$name` stands for. */
  readonly constants: DqdlDictionary;
  /** Labels that every rule has unless it sets the same key. */
  readonly defaultLabels: DqdlLabels;
  /** The `Rules` section, in order. */
  readonly rules: readonly DqdlRule[];
  /** The `Analyzers` section, in order. */
  readonly analyzers: readonly DqdlAnalyzer[];
}

/** Texts, or lists of them, by name. */
export type DqdlDictionary = Readonly<Record<string, string | readonly string[]>>;

/** Label values by key. */
export type DqdlLabels = Readonly<Record<string, string>>;

/** An entry of the `Rules` section. */
export type DqdlRule = DqdlSimpleRule | DqdlCompositeRule;

/** A rule of one type, such as `Completeness "email" > 0.9`. */
export interface DqdlSimpleRule {
  readonly kind: 'simple';
  /** The rule type, such as `Completeness`. */
  readonly type: string;
  /** Columns, SQL, reference tables or paths, as the type defines them. */
  readonly parameters: readonly DqdlParameter[];
  /** Absent on a rule such as `IsComplete`, which needs none. */
  readonly condition?: DqdlCondition;
  /** The Spark SQL condition that picks the rows to judge. */
  readonly where?: string;
  /** The condition on the share of rows that pass. */
  readonly threshold?: DqdlNumberCondition;
  /** Each other `with name = value`. */
  readonly tags: Readonly<Record<string, DqdlText | DqdlNumber>>;
  /** The rule's own labels. */
  readonly labels: DqdlLabels;
}

/** Rules joined by `and` or `or`. */
export interface DqdlCompositeRule {
  readonly kind: 'and' | 'or';
  /** At least two. */
  readonly operands: readonly DqdlRule[];
  /** The rule's own labels. */
  readonly labels: DqdlLabels;
}

/** A measure with no condition and no verdict. */
export interface DqdlAnalyzer {
  /** A rule type that measures something, or `AllStatistics`. */
  readonly type: string;
  /** As for a rule of that type. */
  readonly parameters: readonly DqdlParameter[];
}

/** Quoted text, a word without quotes, or `$name`. */
export type DqdlParameter =
  { readonly kind: 'text' | 'word'; readonly text: string } | { readonly kind: 'constant'; readonly name: string };

/** `between` and `not between` have two operands, `in` and `not in` at least one, and the others one. */
export type DqdlOperator =
  '=' | '!=' | '>' | '>=' | '<' | '<=' | 'between' | 'not between' | 'in' | 'not in' | 'matches' | 'not matches';

/** A comparison with numbers. */
export interface DqdlNumberCondition {
  readonly on: 'number';
  readonly operator: DqdlOperator;
  readonly operands: readonly DqdlNumber[];
}

/** A comparison, by the sort of thing that it compares with. */
export type DqdlCondition =
  | DqdlNumberCondition
  | { readonly on: 'text'; readonly operator: DqdlOperator; readonly operands: readonly DqdlText[] }
  | { readonly on: 'date'; readonly operator: DqdlOperator; readonly operands: readonly DqdlDate[] }
  | { readonly on: 'duration'; readonly operator: DqdlOperator; readonly operands: readonly DqdlDuration[] }
  | { readonly on: 'size'; readonly operator: DqdlOperator; readonly operands: readonly DqdlSize[] };

/** A number as its digits, `NULL`, a call such as `avg(last(5))`, or arithmetic. */
export type DqdlNumber =
  | { readonly kind: 'number'; readonly digits: string }
  | { readonly kind: 'null' }
  | { readonly kind: 'call'; readonly name: string; readonly operands: readonly DqdlNumber[] }
  | {
      readonly kind: 'arithmetic';
      readonly operator: '+' | '-' | '*' | '/';
      readonly left: DqdlNumber;
      readonly right: DqdlNumber;
    };

/** Quoted text, `$name`, `NULL`, `EMPTY` or `WHITESPACES_ONLY`. */
export type DqdlText =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'constant'; readonly name: string }
  | { readonly kind: 'null' }
  | { readonly kind: 'empty' | 'whitespacesOnly' };

/** A day (`2026-01-31`), a time of today (`9:30 AM`, `21:45`), `now()` with or without a shift, or `NULL`. */
export type DqdlDate =
  | { readonly kind: 'date' | 'time'; readonly text: string }
  | { readonly kind: 'now'; readonly shift?: { readonly sign: '+' | '-'; readonly by: DqdlDuration } }
  | { readonly kind: 'null' };

/** A length of time. */
export interface DqdlDuration {
  readonly kind: 'duration';
  readonly amount: number;
  readonly unit: 'days' | 'hours' | 'minutes';
}

/** The size of a file. */
export interface DqdlSize {
  readonly kind: 'size';
  readonly amount: number;
  readonly unit: 'B' | 'KB' | 'MB' | 'GB' | 'TB';
}
