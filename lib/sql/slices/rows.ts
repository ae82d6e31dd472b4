import { type Named, outputsNamed } from '../flow/names';
import type { Alias, Expression } from '../syntax/tree';
import { asKey } from './keys';

export interface Output extends Named {
  /** Present if the value follows from the partition of the input's rows that the row was made of. */
  readonly key?: Expression;
}

/** A table, a join or the result of a query. */
export interface Rows {
  readonly outputs: readonly Output[];
  /** Whether it reads the input. Then each of its rows is made of rows of the input. */
  readonly isDriven: boolean;
  /** The engines put the columns of a USING in different places. */
  readonly isUnordered?: boolean;
}

/** A place where rows of the input meet, if they agree in the keys. */
export interface Meeting {
  readonly keys: readonly (Expression | undefined)[];
  /** Such as `a GROUP BY`. */
  readonly what: string;
}

/** What is known at one place in the query, and what has been found. */
export interface Walk {
  /** A stored table by its name in lower case. */
  stored(name: string): Rows | undefined;
  readonly ctes: ReadonlyMap<string, Rows>;
  readonly meetings: Meeting[];
}

/** The key of an expression whose names are looked up in each of `reach` in turn. */
export function keyIn(expression: Expression, ...reach: readonly Pick<Rows, 'outputs'>[]): Expression | undefined {
  return asKey(expression, (parts) => {
    const found = reach.map((rows) => outputsNamed(rows, parts)).find(({ length }) => length > 0);
    return found?.length === 1 ? found[0]?.key : undefined;
  });
}

/** The keys of the outputs, for a use that goes by their position. */
export function keysInOrder({ outputs, isUnordered }: Rows): (Expression | undefined)[] {
  return outputs.map(({ key }) => (isUnordered ? undefined : key));
}

export function aliased(rows: Rows, alias: Alias | undefined): Rows {
  if (!alias) return rows;
  const { name, columns } = alias;
  const keys = keysInOrder(rows);
  const outputs = rows.outputs.map((output, n) => ({
    ...output,
    relation: name.toLowerCase(),
    ...(columns && { name: columns[n] ?? output.name, key: keys[n] }),
  }));
  return { ...rows, outputs };
}
