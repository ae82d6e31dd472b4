/** Reads from a SQL condition what values would meet it. It is a guide only: the engine has the last word. */

import type { Comparison } from '../../../spec/checks';
import { type ColumnType, isNumeric, isTemporal } from '../../../spec/column-type';
import { inUtc, plainDigits } from '../../../spec/literals';
import type { Column } from '../../../spec/model';
import { sameName } from '../../../spec/names';
import type { UserSql } from '../../../spec/rule-types';
import { columnsUsedBy } from '../../../spec/user-sql';
import { instantLiteral } from '../../../plan/duckdb-types';
import { SqlError, regexProblem } from '../../../sql';
import { translate } from '../../../sql/duckdb/expression';
import { translateQuery } from '../../../sql/duckdb/query';
import { Findings, type Scope } from '../../../sql/duckdb/scope';
import { verbatim } from '../../../sql/quote';
import { expression } from '../../../sql/syntax/expression';
import { readWhole } from '../../../sql/syntax/statement';
import type { CallNode, Expression } from '../../../sql/syntax/tree';
import { type Setting, isOrdered } from '../setting';
import { type Equation, rearranged } from './algebra';
import { type Goal, MIRRORED, all, any, compared, opposite, other } from './goal';

const OPERATORS = {
  '=': 'equals',
  '<=>': 'equals',
  '<': 'below',
  '<=': 'atMost',
  '>': 'above',
  '>=': 'atLeast',
} as const;

/** The type that text must have for a cast or a function to read it. */
const PARSED: Partial<Record<string, ColumnType>> = {
  integer: 'int',
  decimal: 'int',
  double: 'int',
  boolean: 'boolean',
  date: 'date',
  timestamp: 'timestamp',
  to_date: 'date',
  to_timestamp: 'timestamp',
};

/** Functions whose result stands in well enough for their argument. */
const SEE_THROUGH = ['trim', 'coalesce', 'ifnull', 'nvl', 'to_date', 'date', 'abs', 'round', 'upper', 'lower'];

export function sqlGoal(sql: UserSql, setting: Setting): Goal {
  const used = columnsUsedBy(sql, setting.dataset.columns);
  try {
    const [tree] = readWhole(typeof sql === 'string' ? sql : sql.spark, expression);
    const goals = new SqlGoals(setting, other(...used));
    return all([...goals.parsings(tree), goals.of(tree)]);
  } catch (error) {
    if (error instanceof SqlError) return other(...used);
    throw error;
  }
}

/** A search for the pattern anywhere in a text, as a pattern for the whole text. */
export function searchGoal(column: Column, pattern: string): Goal {
  if (column.type !== 'string' || regexProblem(pattern)) return other(column);
  const isWhole = /^(\(\?\w+\))?(\^|\\A).*(\$|\\z)\)?$/.test(pattern);
  return { kind: 'matches', column, pattern: isWhole ? pattern : `(?:${pattern}).*` };
}

/** A value of SQL or DQDL as a literal of the column's type. */
export function literalFor({ type }: Column, text: string): string | undefined {
  if (isNumeric(type)) return plainDigits(text);
  if (type === 'boolean') return /^(true|false)$/i.test(text) ? text.toLowerCase() : undefined;
  return type === 'string' ? text : inUtc(text, 'UTC')?.slice(0, type === 'date' ? 10 : undefined);
}

/** The dates or times whose year compares so. */
function inYears(column: Column, comparison: Comparison, year: number): Goal {
  if (!isTemporal(column.type) || !Number.isInteger(year) || year < 1000 || year > 9998) return other(column);
  const [start, end] = [year, year + 1].map((each) => literalFor(column, `${each}-01-01T00:00:00Z`));
  const bounds = {
    equals: { atLeast: start, below: end },
    atLeast: { atLeast: start },
    above: { atLeast: end },
    below: { below: start },
    atMost: { below: end },
  };
  return { kind: 'range', column, bounds: bounds[comparison] };
}

class SqlGoals {
  constructor(
    private readonly setting: Setting,
    private readonly unknown: Goal,
  ) {}

  of(tree: Expression): Goal {
    switch (tree.node) {
      case 'logical':
        return (tree.operator === 'AND' ? all : any)(tree.operands.map((operand) => this.of(operand)));
      case 'unary':
        return opposite(this.of(tree.operand));
      case 'compare': {
        const comparison = OPERATORS[tree.operator === '<>' ? '=' : tree.operator];
        const goal = this.solved([
          [tree.left, comparison, tree.right],
          [tree.right, MIRRORED[comparison], tree.left],
        ]);
        return tree.operator === '<>' ? opposite(goal) : goal;
      }
      case 'is':
        if (tree.test !== 'NULL') return tree.test === 'TRUE' ? this.of(tree.operand) : opposite(this.of(tree.operand));
        return this.about(tree.operand, (column) => ({ kind: 'absent', column }));
      case 'in':
        if (!this.columnIn(tree.operand))
          return any(tree.items.map((item) => this.solved([[tree.operand, 'equals', item]])));
        return this.about(tree.operand, (column) => {
          const values = tree.items.flatMap((item) => this.literal(item, column) ?? []);
          return values.length === tree.items.length ? { kind: 'oneOf', column, values } : other(column);
        });
      case 'inQuery': {
        const [operand] = tree.operands;
        if (!operand || tree.operands.length > 1) return this.unknown;
        const query = translateQuery(tree.query, { ...this.scope(), inSubquery: true });
        const values = `(SELECT list(DISTINCT item ORDER BY item) FROM (${query}) AS items(item))`;
        const sql = `${values}[CAST(1 + hash(_source_row) % greatest(1, len(${values})) AS BIGINT)]`;
        return this.about(operand, (column) => ({ kind: 'computed', column, comparison: 'equals', sql }));
      }
      case 'case':
        return any([
          ...tree.branches.map(({ when, then }) => all([this.of(when), this.of(then)])),
          ...(tree.otherwise ? [this.of(tree.otherwise)] : []),
        ]);
      case 'column':
        return this.about(tree, (column) => compared(column, 'equals', 'true'));
      case 'call':
        return this.searching(tree);
      default:
        return tree.node === 'boolean' ? all([]) : this.unknown;
    }
  }

  private searching({ name, args: [subject, argument] }: CallNode): Goal {
    if (!subject || argument?.node !== 'string') return this.unknown;
    const text = verbatim(argument.text);
    const like = `^${text.replaceAll('%', '.*').replaceAll('_', '.')}$`;
    const patterns: Partial<Record<string, string>> = {
      like,
      ilike: like,
      rlike: argument.text,
      regexp: argument.text,
      regexp_like: argument.text,
      startswith: `^${text}.*$`,
      endswith: `^.*${text}$`,
      contains: `^.*${text}.*$`,
    };
    const pattern = patterns[name];
    return pattern === undefined ? this.unknown : this.about(subject, (column) => searchGoal(column, pattern));
  }

  /** A comparison with a literal is one goal. Any other can be met by changing one of several columns. */
  private solved(equations: readonly Equation[]): Goal {
    const solutions = (some: readonly Equation[], depth: number): Goal[] =>
      some.flatMap((each) => this.comparing(each) ?? (depth > 0 ? solutions(rearranged(each), depth - 1) : []));
    const [first, ...rest] = solutions(equations, 3);
    if (first?.kind !== 'computed') return first ?? this.unknown;
    // The column on the left is the likeliest to follow from the others.
    return any([first, ...rest.flatMap((goal) => [first, goal])]);
  }

  /** Text that the SQL reads as a number or a time must be one. */
  parsings(node: unknown): Goal[] {
    if (typeof node !== 'object' || node === null) return [];
    const tree = node as Expression;
    const [operand, format] = tree.node === 'cast' ? [tree.operand] : tree.node === 'call' ? tree.args : [];
    const type = tree.node === 'cast' ? PARSED[tree.type.kind] : tree.node === 'call' ? PARSED[tree.name] : undefined;
    const column = operand?.node === 'column' ? this.columnIn(operand) : undefined;
    if (!type || column?.type !== 'string') return Object.values(node).flatMap((part) => this.parsings(part));
    return [
      {
        kind: 'parsesAs',
        column,
        as: { ...column, type, formats: format?.node === 'string' ? [format.text] : undefined },
      },
    ];
  }

  private comparing([subject, comparison, value]: Equation): Goal | undefined {
    if (
      subject.node === 'call' &&
      /^(char_)?length$/.test(subject.name) &&
      subject.args[0] &&
      value.node === 'number'
    ) {
      const limit = Number(value.text);
      const bounds = comparison === 'equals' ? { atLeast: limit, atMost: limit } : { [comparison]: limit };
      return this.about(subject.args[0], (column) => ({ kind: 'length', column, bounds }));
    }
    if (subject.node === 'call' && subject.name === 'year' && subject.args[0] && value.node === 'number')
      return this.about(subject.args[0], (column) => inYears(column, comparison, Number(value.text)));
    const column = this.columnIn(subject);
    if (!column || column.sql !== undefined || (comparison !== 'equals' && !isOrdered(column))) return undefined;
    const literal = this.literal(value, column);
    if (literal !== undefined) return this.about(subject, () => compared(column, comparison, literal));
    return { kind: 'computed', column, comparison, sql: translate(value, this.scope()).sql };
  }

  /** What is asked of a function of a column is only one way to meet the condition. */
  private about(subject: Expression, goalOf: (column: Column) => Goal): Goal {
    const column = this.columnIn(subject);
    if (!column) return this.unknown;
    return subject.node === 'column' ? goalOf(column) : { kind: 'any', goals: [goalOf(column)] };
  }

  private columnIn(tree: Expression): Column | undefined {
    if (tree.node === 'cast') return this.columnIn(tree.operand);
    if (tree.node === 'call')
      return SEE_THROUGH.includes(tree.name) && tree.args[0] ? this.columnIn(tree.args[0]) : undefined;
    const name = tree.node === 'column' ? tree.parts.at(-1) : undefined;
    return this.setting.dataset.columns.find((column) => sameName(column.name, name ?? ''));
  }

  private literal(tree: Expression, column: Column): string | undefined {
    if (tree.node === 'unary' && tree.operator === '-' && tree.operand.node === 'number')
      return literalFor(column, `-${tree.operand.text}`);
    if (tree.node === 'boolean') return literalFor(column, String(tree.value));
    if (tree.node === 'number' && column.type === 'string') return undefined;
    return 'text' in tree ? literalFor(column, tree.text) : undefined;
  }

  private scope(): Scope {
    return {
      now: instantLiteral(this.setting.now),
      findings: new Findings(),
      depth: 0,
      inSubquery: false,
      ctes: new Set(),
    };
  }
}
