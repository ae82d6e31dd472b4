import { CONFLICT, untilNoConflict } from '../../lib/lake/conflicts';
import { lastNumbered } from '../../lib/lake/numbered-files';
import type { Store } from '../../lib/lake/store';
import { settle } from '../../lib/lake/store-operations';
import type { Alert } from '../../lib/quality/alerts/messages';
import type { TrackedAlert } from '../../lib/quality/alerts/state';
import { once } from './once';

/** Enough that a retried step still finds its own. */
const REMEMBERED_IDS = 200;

/** The alerts after a change, and the messages that tell of it. */
export interface AlertChange {
  readonly alerts: readonly TrackedAlert[];
  readonly messages: readonly Alert[];
}

interface Entry extends AlertChange {
  /** What the latest entries were made for. */
  readonly ids: readonly string[];
}

const EMPTY: Entry = { alerts: [], messages: [], ids: [] };

/** Where a warm function starts to look for each log's end. */
const lastSeen = new Map<string, number>();

/**
 * The state of one table's alerts, as numbered files that are each written once. Of two executions that change it
 * at once, one must look again. An entry holds its messages, and whoever finds them unsent sends them, so a crash
 * can repeat a message and cannot lose one.
 */
export class AlertLog {
  constructor(
    private readonly store: Store,
    private readonly name: string,
    private readonly owner: string,
    private readonly send: (alert: Alert) => Promise<void>,
  ) {}

  /** Applies `change` unless the news with this id has been applied, and sends what comes of it. */
  async apply(id: string, change: (alerts: readonly TrackedAlert[]) => AlertChange): Promise<void> {
    const place = this.store.locate(this.key(0));
    await untilNoConflict(`the alerts of ${this.name}`, async () => {
      const known = lastSeen.get(place);
      const { number, entry = EMPTY } = await lastNumbered<Entry>(this.store, (each) => this.key(each), known);
      lastSeen.set(place, number);
      await this.deliver(number, entry);
      if (entry.ids.includes(id)) return true;
      const changed = change(entry.alerts);
      if (changed.messages.length === 0 && JSON.stringify(changed.alerts) === JSON.stringify(entry.alerts)) return true;
      const next: Entry = { ...changed, ids: [...entry.ids, id].slice(-REMEMBERED_IDS) };
      const body = JSON.stringify(next);
      if ((await settle(this.store, this.key(number + 1), body)) !== body) return CONFLICT;
      lastSeen.set(place, number + 1);
      await this.deliver(number + 1, next);
      return true;
    });
  }

  private async deliver(number: number, { messages }: Entry): Promise<void> {
    for (const [position, message] of messages.entries()) {
      await once(this.store, `${this.key(number)}/${position}`, this.owner, () => this.send(message));
    }
  }

  private key(number: number): string {
    return `control/alerts/${this.name}/${number}.json`;
  }
}
