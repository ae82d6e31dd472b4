// A step's side of going over to Spark. The workflow's side is lib/constructs/step-states.ts.
import { idOf } from '../../lib/common/identity';
import { RAN_ON_SPARK_EVENT } from '../../lib/constructs/handler-contract';
import type { Limits } from '../../lib/engines/engine';
import { SparkEngine } from '../../lib/engines/spark/engine';
import type { Store } from '../../lib/lake/store';
import type { PipelineContext } from '../../lib/pipeline';
import type { SparkAccess } from '../../lib/pipeline/context';
import { ABSENT_HOST, AwaitingSpark, GlueFolder } from './glue-host';
import type { StepRequest, StepWork } from './step';

/** A call and its wait add 9 events to a history that ends at 25,000. At 35 seconds for both, that lasts for 24 hours. */
const PATIENCE_MS = 30_000;
const WAIT_SECONDS = { first: 5, growth: 1.2, longest: 60 };

export interface SparkSetup {
  readonly limits: Limits;
  /** A store whose `control` area is the scratch folder. */
  readonly scratch: Store;
}

/** A step's stay on Spark. The workflow writes it when the step's own call has given up or died. */
export interface SparkTrip {
  /** The name of the step's state. */
  readonly step: string;
  /** The name of the error that ended the step's own call. */
  readonly because: string;
  /** An ISO instant. It is the step's clock on every call, since a request with another time in it is another request. */
  readonly since: string;
  readonly reported?: boolean;
  /** While Spark is at work: the job's `--mailbox`, what is being waited for, and when to call again. */
  readonly wait?: { readonly mailbox: string; readonly request: string; readonly seconds: number };
}

/** What the states of a workflow with a Glue job have besides. */
export interface SparkState {
  readonly spark?: SparkTrip;
  /** The steps so far that Spark has run, for whoever looks at the execution. DuckDB ran the others. */
  readonly ranOnSpark?: readonly string[];
}

/** One call of a step that can go over to Spark. It throws `NeedsSpark` if it must, and has not yet. */
export async function withSpark<State extends object, Next extends object>(
  pipeline: PipelineContext,
  { limits, scratch }: SparkSetup,
  request: StepRequest<State & SparkState>,
  work: StepWork<State, Next>,
): Promise<(State | Next) & SparkState> {
  const { onSpark, execution } = request;
  const { spark: trip, ranOnSpark, ...rest } = request.state;
  const state = rest as State;
  if (!onSpark || !trip) {
    const spark = { limits, engine: new SparkEngine(pipeline.engine, () => ABSENT_HOST) };
    return { ...(await work({ ...pipeline, spark }, state, request)), ranOnSpark };
  }

  const { step, because, since, reported, wait } = trip;
  const patienceMs = onSpark === 'first' ? 0 : PATIENCE_MS;
  const folder = new GlueFolder(scratch, `control/${idOf(execution.id, step, since)}`, patienceMs);
  const spark: SparkAccess = {
    limits,
    engine: new SparkEngine(pipeline.engine, (scratchDir) => folder.hostFor(scratchDir)),
    // DuckDB has had its try, and would otherwise have it again on every call.
    choose: (own) => (own === 'auto' ? 'spark' : own),
    remember: (name, value) => folder.remember(name, value),
  };
  const startedAt = Date.parse(since);
  const context = { ...pipeline, spark, now: new Date(startedAt).toISOString(), startedAt };
  try {
    // The answer is kept before the job is let go, so a repeat of the last call asks nothing of a job that has ended.
    const next = await folder.once('the next state', () => work(context, state, { execution, reported }));
    await folder.end();
    if (onSpark === 'first') return { ...next, spark: { step, because, since }, ranOnSpark };
    const seconds = Math.round((Date.now() - startedAt) / 1000);
    const line = { event: RAN_ON_SPARK_EVENT, step, because, seconds, execution: execution.name };
    process.stdout.write(`${JSON.stringify(line)}\n`);
    return { ...next, spark: { step, because, since }, ranOnSpark: [...new Set([...(ranOnSpark ?? []), step])] };
  } catch (error) {
    if (!(error instanceof AwaitingSpark)) throw error;
    const { first, growth, longest } = WAIT_SECONDS;
    const seconds = wait?.request === error.requestId ? Math.min(Math.ceil(wait.seconds * growth), longest) : first;
    const next = { mailbox: folder.location, request: error.requestId, seconds };
    return { ...request.state, spark: { ...trip, wait: next } };
  }
}
