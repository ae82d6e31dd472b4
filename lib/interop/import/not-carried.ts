import { Obstacle } from '../../dqdl/obstacle';
import { SqlError } from '../../sql';

/** A part of the source that a spec cannot say. The message gives the cause, and what to do about it. */
export class NotCarried extends Error {}

/** The result of the work, or why the part that it translates has to stay behind. */
export function orNotCarried<Result>(work: () => Result): Result | NotCarried {
  try {
    return work();
  } catch (error) {
    if (error instanceof NotCarried) return error;
    if (error instanceof Obstacle) return new NotCarried(error.message);
    if (error instanceof SqlError) return new NotCarried(`Its SQL cannot be run: ${error.message} ${error.fix}`);
    throw error;
  }
}
