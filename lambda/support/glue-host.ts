// Spark in a Glue job, as a step's function sees it. The workflow starts the job: see lib/constructs/step-states.ts.
import { setTimeout as sleep } from 'node:timers/promises';
import { idOf } from '../../lib/common/identity';
import { NEEDS_SPARK_ERROR } from '../../lib/constructs/handler-contract';
import type { SparkHost } from '../../lib/engines/spark/host';
import { Mailbox } from '../../lib/engines/spark/mailbox';
import type { Store } from '../../lib/lake/store';
import { getJson, settleJson } from '../../lib/lake/store-operations';

/** A call that has lasted this long waits for nothing more, so that it ends well within Lambda's 15 minutes. */
const LONGEST_CALL_MS = 10 * 60_000;

/** Ends the first call of a step whose work is for Spark. */
export class NeedsSpark extends Error {
  override readonly name = NEEDS_SPARK_ERROR;

  constructor() {
    super('This step goes over to Spark.');
  }
}

/** Ends a call that has waited long enough for an answer. */
export class AwaitingSpark extends Error {
  constructor(readonly requestId: string) {
    super('Spark has not answered yet.');
  }
}

const refuse = (): Promise<never> => Promise.reject(new NeedsSpark());

/** The host while there is no job. */
export const ABSENT_HOST: SparkHost = {
  scratch: '',
  isRemote: true,
  ask: refuse,
  share: refuse,
  pathOf: ({ location }) => (location === undefined ? refuse() : Promise.resolve(location)),
};

/** All that one step keeps from call to call while it is on Spark: the mailbox, Spark's scratch, and its own notes. */
export class GlueFolder {
  private readonly openedAt = Date.now();

  /** @param patienceMs how long this call waits for one answer */
  constructor(
    private readonly store: Store,
    private readonly folder: string,
    private readonly patienceMs: number,
  ) {}

  /** What the job takes as `--mailbox`. */
  get location(): string {
    return this.store.locate(this.folder);
  }

  hostFor(scratchDir: string): SparkHost {
    const share = (name: string, path: () => Promise<string>): Promise<string> =>
      this.once(`shared ${name}`, async () => {
        const key = `${this.folder}/shared/${name}`;
        await this.store.upload(key, await path());
        return this.store.locate(key);
      });
    return {
      scratch: this.store.locate(`${this.folder}/scratch`),
      isRemote: true,
      ask: (request) => this.mailboxFor(idOf(request)).ask(request),
      share: (path, name) => share(name, () => Promise.resolve(path)),
      async pathOf(file) {
        if (file.location !== undefined) return file.location;
        // A download is named after the version of its object.
        const path = await file.localPath(scratchDir);
        return share(idOf(path.slice(scratchDir.length)), () => Promise.resolve(path));
      },
    };
  }

  /** The first value that was given under this name. */
  async remember<Value>(name: string, value: Value): Promise<Value> {
    return this.once(name, () => Promise.resolve(value));
  }

  /** The first value that `make` gave under this name. It is not called if there is one. */
  async once<Value>(name: string, make: () => Promise<Value>): Promise<Value> {
    const key = `${this.folder}/notes/${idOf(name)}.json`;
    const known = await getJson<{ value: Value }>(this.store, key);
    return (known ?? (await settleJson(this.store, key, { value: await make() }))).value;
  }

  /** Lets the job end. */
  end(): Promise<void> {
    return this.mailboxFor('').end();
  }

  private mailboxFor(requestId: string): Mailbox {
    return new Mailbox(this.store, this.folder, async (waitedMs) => {
      if (waitedMs >= this.patienceMs || Date.now() - this.openedAt > LONGEST_CALL_MS)
        throw new AwaitingSpark(requestId);
      await sleep(Math.min(100 + waitedMs / 10, 1000));
    });
  }
}
