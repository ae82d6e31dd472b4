import { idOf } from '../../common/identity';
import type { Actions, Answer, Request } from './protocol';

/** Small files in a folder or in S3. A lake's store is one. */
export interface MailFiles {
  locate(key: string): string;
  get(key: string): Promise<string | undefined>;
  putIfAbsent(key: string, body: string): Promise<boolean>;
}

/**
 * The folder through which a step and a runner talk. An answer is kept under the hash of its request, so a step that
 * is started again gets back to where it was at the cost of reading them.
 */
export class Mailbox {
  /**
   * @param folder a key without its final slash
   * @param pause waits before the next look for an answer, or throws to give up. It is told how long the wait has been.
   */
  constructor(
    private readonly files: MailFiles,
    private readonly folder: string,
    private readonly pause: (waitedMs: number) => Promise<void>,
  ) {}

  /** What the runner takes as `--mailbox`. */
  get location(): string {
    return this.files.locate(this.folder);
  }

  async ask<Action extends keyof Actions>(request: Request<Action>): Promise<Answer<Action>> {
    const name = `${idOf(request)}.json`;
    const look = (): Promise<string | undefined> => this.files.get(`${this.folder}/answers/${name}`);
    let answer = await look();
    if (answer === undefined) await this.files.putIfAbsent(`${this.folder}/requests/${name}`, JSON.stringify(request));
    for (const start = Date.now(); answer === undefined; answer = await look()) await this.pause(Date.now() - start);
    return JSON.parse(answer) as Answer<Action>;
  }

  /** Tells the runner that nothing more will be asked. */
  async end(): Promise<void> {
    await this.files.putIfAbsent(`${this.folder}/requests/end`, '');
  }
}
