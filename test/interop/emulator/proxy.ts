import type { Call as SentCall, Reply } from '../../../lib/emulator/calls';

/** A call and what came of it. A function signs with its name, so that is its `caller`. */
export interface Call extends SentCall {
  /** How long the emulator took to answer. */
  milliseconds?: number;
  /** The HTTP status of the emulator's answer. */
  status?: number;
  /** The size of that answer. */
  bytes?: number;
}

export type Interceptor = (call: Call, forward: () => Promise<Reply>) => Promise<Reply>;

/** Stands before the emulators. It records each call, and lets a test answer in their place. */
export class Proxy {
  readonly calls: Call[] = [];
  /** Stands in for the services that neither emulator has. */
  scripted: Interceptor = (_call, forward) => forward();
  /** Makes calls go wrong. */
  interference?: Interceptor;

  readonly intercept: Interceptor = (call, forward) => {
    this.calls.push(call);
    const measured = async (): Promise<Reply> => {
      const reply = await forward();
      Object.assign(call, { milliseconds: reply.milliseconds, status: reply.status, bytes: reply.body.length });
      return reply;
    };
    const answer = (): Promise<Reply> => this.scripted(call, measured);
    return this.interference?.(call, answer) ?? answer();
  };
}
