import { outputsNamed, starOutputs } from '../flow/names';
import type { Expression, Join } from '../syntax/tree';
import { sameKey } from './keys';
import { type Output, type Rows, type Walk, keyIn } from './rows';

export function joinedRows(
  left: Rows,
  right: Rows,
  { type, natural, on, using = [] }: Pick<Join, 'type' | 'natural' | 'on' | 'using'>,
  { meetings }: Walk,
): Rows {
  const common = starOutputs(left, []).filter(({ name }) => outputsNamed(right, [name]).length > 0);
  const shared = natural ? common.map(({ name }) => name) : using;
  const named = (rows: Rows, name: string): Output[] => outputsNamed(rows, [name]);
  const isInner = type === 'INNER' || type === 'CROSS';
  // Each row of the result has a row of the leading side, and may lack one of the other.
  const [leading, other] = type === 'RIGHT' || (isInner && !left.isDriven) ? [right, left] : [left, right];
  const isDriven = left.isDriven || right.isDriven;
  const equal = [
    ...shared.map((name) => [named(left, name)[0]?.key, named(right, name)[0]?.key]),
    ...equatedKeys(on, left, right),
  ].flatMap(([own, theirs]) => (sameKey(own, theirs) ? [own] : []));
  if (isDriven && (type === 'FULL' || !leading.isDriven)) meetings.push({ keys: [], what: `a ${type} JOIN` });
  else if (other.isDriven) meetings.push({ keys: equal, what: 'a join with itself' });
  if (type === 'SEMI' || type === 'ANTI') return { ...left, isDriven };

  const outputsOf = (side: Rows): Output[] =>
    side.outputs.map((output) => ({
      ...output,
      isHidden: output.isHidden === true || shared.some((name) => named(side, name).includes(output)),
      key: side === leading || (isInner && equal.some((key) => sameKey(key, output.key))) ? output.key : undefined,
    }));
  // A shared column has the type and the value of one side, which in an inner join is the left.
  const giver = type === 'RIGHT' ? right : left;
  const merged = shared.map((name) => ({ name, key: giver === leading ? named(giver, name)[0]?.key : undefined }));
  const isUnordered = shared.length > 0 || left.isUnordered === true || right.isUnordered === true;
  return { outputs: [...merged, ...outputsOf(left), ...outputsOf(right)], isDriven, isUnordered };
}

/** The keys, of the left and of the right, that a condition demands to be equal. */
function equatedKeys(on: Expression | undefined, left: Rows, right: Rows): (Expression | undefined)[][] {
  if (on?.node === 'logical' && on.operator === 'AND')
    return on.operands.flatMap((each) => equatedKeys(each, left, right));
  if (on?.node !== 'compare' || (on.operator !== '=' && on.operator !== '<=>')) return [];
  return [
    [keyIn(on.left, left), keyIn(on.right, right)],
    [keyIn(on.right, left), keyIn(on.left, right)],
  ];
}
