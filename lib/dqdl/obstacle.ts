/**
 * Why a valid rule cannot be judged on data. Glue would `fail` it too; it is an `error` if Assay cannot run its SQL or
 * pattern; and it is `skipped` if it needs something that only Glue has.
 */
export class Obstacle extends Error {
  constructor(
    readonly outcome: 'fail' | 'error' | 'skipped',
    readonly reason: string,
    readonly fix = '',
  ) {
    super(`${reason} ${fix}`.trim());
  }
}

export function orObstacle<Result>(work: () => Result): Result | Obstacle {
  try {
    return work();
  } catch (error) {
    if (error instanceof Obstacle) return error;
    throw error;
  }
}
