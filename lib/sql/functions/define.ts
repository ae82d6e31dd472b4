import { listed, quoted } from '../../common/words';
import { toDate, toDouble, toInteger, toText, toTimestamp } from '../duckdb/casts';
import { textValue } from '../duckdb/literals';
import { numeric } from '../duckdb/operators';
import type { Scope } from '../duckdb/scope';
import { cast, type Kind, type Value } from '../duckdb/value';
import { type Position, SqlError, unsupported } from '../error';
import type { CallNode } from '../syntax/tree';

/** One use of a function, with its arguments translated. */
export class Call {
  constructor(
    readonly node: CallNode & { readonly at: Position },
    readonly args: readonly Value[],
    readonly scope: Scope,
    private readonly clauses: { readonly filter?: string; readonly over?: string },
  ) {}

  arg(index: number): Value {
    const value = this.args[index];
    if (!value) throw new RangeError(`${this.node.name} has no argument ${index + 1}.`);
    return value;
  }

  at(index: number): Position {
    return this.node.args[index]?.at ?? this.node.at;
  }

  /** The content of an argument that must be a string literal, because it decides the translation. */
  text(index: number): string {
    const { kind, literal } = this.arg(index);
    if (kind === 'text' && literal !== undefined) return literal;
    throw unsupported(`A computed argument ${index + 1} of ${this.node.name}`, this.at(index), 'Write it in quotes.');
  }

  /** An argument that must be a whole-number literal in a range. */
  integer(index: number, min: number, max: number): number {
    const { kind, literal } = this.arg(index);
    if (kind === 'integer' && Number(literal) >= min && Number(literal) <= max) return Number(literal);
    const advice = min === max ? `Write ${min}.` : `Write a number from ${min} to ${max}.`;
    throw unsupported(`This argument ${index + 1} of ${this.node.name}`, this.at(index), advice);
  }

  /** An argument that must be a number literal from 0 to 1. */
  fraction(index: number): number {
    const fraction = Number(this.arg(index).literal);
    if (fraction >= 0 && fraction <= 1) return fraction;
    throw unsupported(`This argument ${index + 1} of ${this.node.name}`, this.at(index), 'Write a number from 0 to 1.');
  }

  /** An argument that must be TRUE or FALSE. */
  flag(index: number): boolean {
    const argument = this.node.args[index];
    if (argument?.node === 'boolean') return argument.value;
    throw unsupported(`This argument ${index + 1} of ${this.node.name}`, this.at(index), 'Write true or false.');
  }

  /** The option that a string literal names, in any case. */
  choice<Option>(index: number, options: Readonly<Record<string, Option>>): Option {
    const word = this.text(index);
    const found = Object.entries(options).find(([name]) => name === word.toLowerCase());
    if (found) return found[1];
    const fix = `Use ${listed(Object.keys(options), 'or')}.`;
    throw new SqlError(`${this.node.name} does not take ${quoted(word)}`, this.at(index), fix);
  }

  /** This call with a default for a further, literal argument. */
  withText(text: string): Call {
    return new Call(this.node, [...this.args, textValue(text)], this.scope, this.clauses);
  }

  /** The run's clock, which stands in for the engine's so that all of a run sees one time. */
  now(): string {
    this.scope.findings.readsClock = true;
    return cast(this.scope.now, 'TIMESTAMP');
  }

  /** A DuckDB aggregate or window call with this call's DISTINCT, FILTER and OVER. `only` narrows the filter. */
  applied(name: string, args: string, only?: string): string {
    const { filter, over } = this.clauses;
    const conditions = [filter, only].filter((condition) => condition !== undefined);
    return [
      `${name}(${this.node.distinct === true ? 'DISTINCT ' : ''}${args})`,
      conditions.length > 0 ? ` FILTER (WHERE ${conditions.join(' AND ')})` : '',
      over === undefined ? '' : ` OVER (${over})`,
    ].join('');
  }
}

/** A function's translation for a range of argument counts. */
export interface Form {
  readonly min: number;
  readonly max: number;
  readonly role: 'scalar' | 'aggregate' | 'window';
  /** Whether it takes IGNORE NULLS. */
  readonly skipsNulls?: boolean;
  translate(call: Call): Value;
}

/** Functions by name. A key lists synonyms with spaces between them. */
export type Family = Readonly<Record<string, Form | readonly Form[]>>;

/** The implicit casts that Spark applies to arguments. */
const PARAMETERS = {
  any: (value: Value) => value.sql,
  number: (value: Value) => numeric(value).sql,
  text: toText,
  int: (value: Value) => (value.kind === 'integer' && value.literal !== undefined ? value.sql : toInteger(value)),
  bigint: (value: Value) => toInteger(value, 'BIGINT'),
  double: toDouble,
  date: toDate,
  timestamp: toTimestamp,
};

export type Parameter = keyof typeof PARAMETERS;

/** `int` is Spark's 32-bit result, where DuckDB mostly gives 64 bits, which it cannot add to a date. */
export type Result = Exclude<Kind, 'integer'> | 'int' | 'bigint' | 'first';

export function custom(min: number, max: number, translate: Form['translate']): Form {
  return { min, max, role: 'scalar', translate };
}

function resultValue(sql: string, result: Result, call: Call): Value {
  if (result === 'int') return { sql: cast(sql, 'INTEGER'), kind: 'integer' };
  if (result === 'bigint') return { sql: cast(sql, 'BIGINT'), kind: 'integer' };
  return { sql, kind: result === 'first' ? call.arg(0).kind : result };
}

/** A form whose translation needs the call as well as the SQL of its arguments. */
export function contextual(
  parameters: readonly Parameter[],
  result: Result,
  write: (call: Call, ...args: string[]) => string,
): Form {
  return custom(parameters.length, parameters.length, (call) => {
    const args = parameters.map((parameter, index) => PARAMETERS[parameter](call.arg(index)));
    return resultValue(write(call, ...args), result, call);
  });
}

/** A form that is a DuckDB function's name, or a template over the SQL of its arguments. */
export function scalar(
  parameters: readonly Parameter[],
  result: Result,
  write: string | ((...args: string[]) => string),
): Form {
  return contextual(parameters, result, (_, ...args) =>
    typeof write === 'string' ? `${write}(${args.join(', ')})` : write(...args),
  );
}
