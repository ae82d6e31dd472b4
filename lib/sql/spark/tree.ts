/** The parts of DuckDB's own syntax tree, as `json_serialize_sql` gives it, that a plan can hold. */

export interface SqlType {
  readonly id: string;
  readonly type_info?: { readonly width?: number; readonly scale?: number; readonly child_type?: SqlType } | null;
}

export interface Order {
  readonly type: string;
  readonly null_order: string;
  readonly expression: Expression;
}

export interface Call {
  readonly class: 'FUNCTION';
  readonly function_name: string;
  readonly children: readonly Expression[];
  readonly filter: Expression | null;
  readonly order_bys: { readonly orders: readonly Order[] };
  readonly distinct: boolean;
}

export interface WindowCall {
  readonly class: 'WINDOW';
  readonly function_name: string;
  readonly children: readonly Expression[];
  readonly partitions: readonly Expression[];
  readonly orders: readonly Order[];
  readonly start: string;
  readonly end: string;
  readonly start_expr: Expression | null;
  readonly end_expr: Expression | null;
  readonly distinct: boolean;
}

export interface Cast {
  readonly class: 'CAST';
  readonly child: Expression;
  readonly cast_type: SqlType;
}

export interface Subquery {
  readonly class: 'SUBQUERY';
  readonly subquery_type: string;
  readonly subquery: Statement;
  readonly child: Expression | null;
}

export interface Star {
  readonly class: 'STAR';
  readonly relation_name: string;
  readonly exclude_list: readonly string[];
  readonly replace_list: readonly { readonly key: string; readonly value: Expression }[];
  /** The pattern of `COLUMNS('...')`. */
  readonly expr: Expression | null;
}

export type Expression = { readonly type: string; readonly alias: string } & (
  | Call
  | WindowCall
  | Cast
  | Subquery
  | Star
  | { readonly class: 'CONSTANT'; readonly value: { readonly is_null: boolean; readonly value?: string | number } }
  | { readonly class: 'COLUMN_REF'; readonly column_names: readonly string[] }
  | { readonly class: 'COMPARISON'; readonly left: Expression; readonly right: Expression }
  | { readonly class: 'CONJUNCTION' | 'OPERATOR'; readonly children: readonly Expression[] }
  | { readonly class: 'BETWEEN'; readonly input: Expression; readonly lower: Expression; readonly upper: Expression }
  | { readonly class: 'LAMBDA'; readonly lhs: Expression; readonly expr: Expression }
  | {
      readonly class: 'CASE';
      readonly case_checks: readonly { readonly when_expr: Expression; readonly then_expr: Expression }[];
      readonly else_expr: Expression;
    }
);

export interface Join {
  readonly type: 'JOIN';
  readonly left: Relation;
  readonly right: Relation;
  readonly condition: Expression | null;
  readonly join_type: string;
  readonly ref_type: string;
  readonly using_columns: readonly string[];
}

export type Relation = { readonly alias: string } & (
  | Join
  | { readonly type: 'EMPTY' }
  | { readonly type: 'BASE_TABLE'; readonly schema_name: string; readonly table_name: string }
  | { readonly type: 'SUBQUERY'; readonly subquery: Statement; readonly column_name_alias: readonly string[] }
  | { readonly type: 'EXPRESSION_LIST'; readonly values: readonly (readonly Expression[])[] }
);

export interface Select {
  readonly type: 'SELECT_NODE';
  readonly select_list: readonly Expression[];
  readonly from_table: Relation;
  readonly where_clause: Expression | null;
  readonly group_expressions: readonly Expression[];
  readonly aggregate_handling: string;
  readonly having: Expression | null;
  readonly qualify: Expression | null;
}

export interface SetOperation {
  readonly type: 'SET_OPERATION_NODE';
  readonly setop_type: string;
  readonly setop_all: boolean;
  readonly left: Query;
  readonly right: Query;
}

export type Modifier =
  | { readonly type: 'DISTINCT_MODIFIER' }
  | { readonly type: 'ORDER_MODIFIER'; readonly orders: readonly Order[] }
  | { readonly type: 'LIMIT_MODIFIER'; readonly limit: Expression };

export type Query = (Select | SetOperation) & {
  readonly modifiers: readonly Modifier[];
  readonly cte_map: {
    readonly map: readonly { readonly key: string; readonly value: { readonly query: Statement } }[];
  };
};

export interface Statement {
  readonly node: Query;
}

export function isCall<Name extends string>(
  node: Expression | null | undefined,
  name: Name,
): node is Expression & Call & { function_name: Name } {
  return node?.class === 'FUNCTION' && node.function_name === name;
}

/** The value of a literal, if that is what the node is. */
export function constantOf(node: Expression | null | undefined): string | number | undefined {
  return node?.class === 'CONSTANT' ? node.value.value : undefined;
}
