import type { InputFile } from '../engine';
import type { Actions, Answer, Request } from './protocol';

/** Where Spark runs, as one session sees it: in a process on this machine, or in an AWS Glue job. */
export interface SparkHost {
  ask<Action extends keyof Actions>(request: Request<Action>): Promise<Answer<Action>>;
  /** A folder for what Spark keeps between requests. Whoever made the host removes it. */
  readonly scratch: string;
  /** Whether Spark's files are out of this process's reach. It then writes a table's files in that table's folder. */
  readonly isRemote: boolean;
  /** A path at which Spark reads exactly this file. */
  pathOf(file: InputFile): Promise<string>;
  /** Hands over a file that this process has made, and gives its path for Spark. One `name` always has the same content. */
  share(path: string, name: string): Promise<string>;
}
