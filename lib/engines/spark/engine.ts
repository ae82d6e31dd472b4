import type { Engine, LocalEngine, Session } from '../engine';
import type { SparkHost } from './host';
import { SparkSession } from './session';

/** Spark, wherever its host runs it. */
export class SparkEngine implements Engine {
  /** @param hostFor gives the host for a session with this scratch folder on this machine */
  constructor(
    private readonly local: LocalEngine,
    private readonly hostFor: (scratchDir: string) => SparkHost,
  ) {}

  withSession<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.local.withSession((local) => work(new SparkSession(this.hostFor(local.scratchDir), local)));
  }
}
