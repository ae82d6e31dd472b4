/** What the rules of a model check. Each kind has its meaning in lib/rules. */
import type { Column, TableRef } from './model';
import type { DqdlRowsCheck, DqdlTableCheck } from './resolve-dqdl';
import type { Direction, TextFormat } from './row-check-types';
import type { Bounds, UserSql } from './rule-types';
import type { ColumnMeasures, Period } from './table-check-types';

/** A value of a rule in its one spelling: plain decimal digits, `true`, an ISO date, or a timestamp in UTC. */
export type Literal = string;

/** A number as it was written, and as plain digits: `5%` is `0.05`. */
export interface Quantity {
  readonly text: string;
  readonly digits: Literal;
  readonly isShare: boolean;
}

export interface Duration {
  readonly text: string;
  readonly milliseconds: number;
}

export type Operand = { readonly literal: Literal } | { readonly column: Column } | { readonly sql: UserSql };
export type Comparison = keyof Bounds<never> | 'equals';

/** A column of another table. */
export interface ForeignColumn {
  readonly table: TableRef;
  readonly column: Column;
}

interface OnColumn {
  readonly column: Column;
}

interface Grouped {
  readonly groupBy: readonly Column[];
}

export type RowCheck =
  | { readonly kind: 'wellFormed' }
  | (OnColumn & { readonly kind: 'type' })
  | (OnColumn & { readonly kind: 'required' })
  | (OnColumn & { readonly kind: 'range'; readonly bounds: Bounds<Literal> })
  | (OnColumn & {
      readonly kind: 'compare';
      readonly comparison: Comparison;
      readonly operand: Operand;
      readonly tolerance?: Quantity;
    })
  | (OnColumn & { readonly kind: 'oneOf'; readonly values: readonly Literal[] })
  | (OnColumn & { readonly kind: 'matches'; readonly pattern: string })
  | (OnColumn & { readonly kind: 'length'; readonly bounds: Bounds<number> })
  | (OnColumn & { readonly kind: 'notBlank'; readonly placeholders: readonly string[] })
  | (OnColumn & { readonly kind: 'format'; readonly format: TextFormat })
  | (OnColumn & { readonly kind: 'parsesAs'; readonly as: Column })
  | (OnColumn & { readonly kind: 'notInFuture'; readonly allowance?: Duration })
  | { readonly kind: 'unique'; readonly columns: readonly Column[]; readonly inBatch?: boolean }
  | {
      readonly kind: 'references';
      readonly columns: readonly Column[];
      readonly parent: TableRef;
      readonly parentColumns: readonly Column[];
    }
  | (OnColumn & Grouped & { readonly kind: 'ordered'; readonly direction: Direction; readonly orderBy?: Column })
  | (OnColumn &
      Grouped & { readonly kind: 'noOutlier'; readonly method: 'robust' | 'zScore'; readonly deviations: number })
  | (OnColumn &
      Grouped & {
        readonly kind: 'followsTrend';
        readonly over: Column;
        readonly within: Quantity;
        readonly window: number;
      })
  | { readonly kind: 'sql'; readonly sql: UserSql }
  | DqdlRowsCheck;

export type ColumnMeasureName = keyof ColumnMeasures;

export type Measure =
  | { readonly name: 'rowCount' | 'columnCount' }
  | { readonly name: 'query'; readonly sql: UserSql }
  | (OnColumn & { readonly name: ColumnMeasureName; readonly at?: number; readonly second?: Column });

export interface AnomalyTest {
  readonly deviations: number;
  readonly isWeekly: boolean;
  readonly minHistory: number;
  readonly window: number;
}

export interface MeasureCheck extends Grouped {
  readonly kind: 'measure';
  readonly measure: Measure;
  readonly bounds: Bounds<Quantity>;
  readonly equals?: Quantity;
  readonly against?: { readonly table: TableRef; readonly measure: Measure; readonly where?: UserSql };
  readonly tolerance?: Quantity;
  readonly changeWithin?: Quantity;
  readonly anomaly?: AnomalyTest;
}

export type TableCheck =
  | MeasureCheck
  | (OnColumn &
      Grouped & { readonly kind: 'extreme'; readonly end: 'minimum' | 'maximum'; readonly bounds: Bounds<Literal> })
  | (OnColumn & Grouped & { readonly kind: 'fresh'; readonly within: Duration; readonly of?: TableRef })
  | (OnColumn & Grouped & { readonly kind: 'noGaps'; readonly period: Period })
  | (OnColumn & Grouped & { readonly kind: 'covers'; readonly expected: readonly Literal[] | ForeignColumn })
  | (OnColumn & Grouped & { readonly kind: 'mostCommon'; readonly values: readonly Literal[] })
  | (OnColumn &
      Grouped & {
        readonly kind: 'drift';
        readonly atMost: Quantity;
        readonly baseline?: readonly (readonly [Literal, number])[];
      })
  | {
      readonly kind: 'hasColumns';
      readonly names: readonly string[];
      readonly exactly: boolean;
      readonly inOrder: boolean;
    }
  | { readonly kind: 'sameRows'; readonly other: TableRef; readonly columns: readonly Column[] }
  | (Grouped & {
      readonly kind: 'reconcile';
      /** The rule's `where` is about the groups alone, and so picks those of the recomputation too. */
      readonly picksGroups: boolean;
      readonly sql: UserSql;
      readonly columns: readonly Column[];
      readonly tolerance: Quantity;
    })
  | { readonly kind: 'custom'; readonly module: string; readonly export: string; readonly sql: UserSql }
  | { readonly kind: 'failedRows'; readonly limit: Quantity }
  | DqdlTableCheck;
