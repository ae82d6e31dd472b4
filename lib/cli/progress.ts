import { printable, shortened } from '../common/words';
import type { Terminal } from './terminal';

const TICK_MS = 500;
/** In a log, a line says that work goes on only after this many seconds of silence. */
const QUIET_SECONDS = 5;
const CLEAR_LINE = '\r\x1b[K';

/** Says what is being worked on, once it has taken long enough for someone to wonder. */
export class Progress {
  private timer: NodeJS.Timeout | undefined;
  private activity = '';

  constructor(private readonly terminal: Terminal) {}

  show(activity: string): void {
    this.activity = printable(activity);
    if (this.timer) return;
    const started = Date.now();
    const tick = (): void => {
      const elapsed = `(${Math.round((Date.now() - started) / 1000)} s)`;
      const { isInteractive } = this.terminal;
      this.terminal.err(
        isInteractive ? `${CLEAR_LINE}${shortened(this.activity, 68)} ${elapsed}` : `${this.activity} ${elapsed}\n`,
      );
    };
    this.timer = setInterval(tick, this.terminal.isInteractive ? TICK_MS : QUIET_SECONDS * 1000).unref();
  }

  clear(): void {
    if (this.timer && this.terminal.isInteractive) this.terminal.err(CLEAR_LINE);
    clearInterval(this.timer);
    this.timer = undefined;
  }
}
