import { AssayError } from '../common/errors';
import type { Call, Reply } from './calls';
import { REGION } from './offline';

type Server = 'ministack' | 'moto';

/** A deploy leaves state machines in ministack, and moto runs them. This keeps moto's copies up to date. */
export class Definitions {
  private readonly copied = new Map<string, string>();
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly send: (server: Server, call: Call) => Promise<Reply>) {}

  /** Copies the state machine that a call names. It gets the same ARN in moto. */
  handOver({ body }: Call): Promise<void> {
    const { stateMachineArn } = JSON.parse(body) as { stateMachineArn?: string };
    const done = this.turn.then(() => (stateMachineArn === undefined ? undefined : this.copy(stateMachineArn)));
    this.turn = done.catch(() => undefined);
    return done;
  }

  private async copy(stateMachineArn: string): Promise<void> {
    const described = await this.ask('ministack', 'DescribeStateMachine', { stateMachineArn });
    // moto then tells the caller that there is no such state machine.
    if (described.status !== 200) return;
    const { name, definition, roleArn } = JSON.parse(described.body.toString()) as Record<
      'name' | 'definition' | 'roleArn',
      string
    >;
    if (this.copied.get(stateMachineArn) === definition) return;
    const { status, body } = this.copied.has(stateMachineArn)
      ? await this.ask('moto', 'UpdateStateMachine', { stateMachineArn, definition })
      : await this.ask('moto', 'CreateStateMachine', { name, definition, roleArn });
    if (status !== 200) throw new AssayError(`moto refused the state machine ${name}: ${body.toString()}`);
    this.copied.set(stateMachineArn, definition);
  }

  private ask(server: Server, action: string, input: object): Promise<Reply> {
    const headers = {
      'content-type': 'application/x-amz-json-1.0',
      'x-amz-target': `AWSStepFunctions.${action}`,
      authorization: `AWS4-HMAC-SHA256 Credential=offline/20260101/${REGION}/states/aws4_request, Signature=0`,
    };
    const body = JSON.stringify(input);
    return this.send(server, { caller: 'offline', service: 'states', action, method: 'POST', url: '/', headers, body });
  }
}
