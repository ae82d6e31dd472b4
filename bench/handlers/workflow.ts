/** The way of a published file through the workflow of lib/constructs/workflow-states.ts. */
import type { BatchState, GoldState, ReleasedState } from '../../lambda/support/step';
import type { HandlerName } from '../../lib/constructs/handler-contract';
import { type Functions, RAW_BUCKET } from './functions';
import { type LoopbackAws, type S3Request, VERSION_ID } from './loopback-aws';

export interface StepRun {
  /** The name of the workflow's state. */
  readonly step: string;
  readonly handler: HandlerName;
  readonly milliseconds: number;
  readonly cpuMilliseconds: number;
  readonly requests: readonly S3Request[];
}

type State = Partial<BatchState & ReleasedState & GoldState>;

export async function runWorkflow(
  aws: LoopbackAws,
  functions: Functions,
  file: string,
  content: string,
): Promise<StepRun[]> {
  aws.put(`${RAW_BUCKET}/${file}`, content);
  const runs: StepRun[] = [];
  let state: State = { detail: { bucket: { name: RAW_BUCKET }, object: { key: file, 'version-id': VERSION_ID } } };
  const run = async (step: string, handler: HandlerName, more: object = {}): Promise<void> => {
    const earlier = aws.requests.length;
    const event = { state, execution: { id: file, name: file }, ...more };
    const { answer, milliseconds, cpuMilliseconds } = await functions.invoke(handler, event);
    state = answer as State;
    runs.push({ step, handler, milliseconds, cpuMilliseconds, requests: aws.requests.slice(earlier) });
  };

  await run('Raw', 'raw');
  await run('Bronze', 'bronze');
  await run('Silver', 'silver');
  await run('Record', 'record');
  await run('Report batch', 'report', { about: 'batch' });
  await run('Release', 'release');
  await run('Gold', 'gold');
  await run('Report gold', 'report', { about: 'gold' });
  await run('Mark gold as reported', 'gold', { reported: true });
  if (state.verdict !== 'published' || state.goldVerdict !== 'published' || state.releasedIsNews)
    throw new Error(`${file} would have taken another way through the workflow: ${JSON.stringify(state)}`);
  return runs;
}
