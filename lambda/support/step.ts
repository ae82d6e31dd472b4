import { UsageError, messageOf } from '../../lib/common/errors';
import { PERMANENT_ERROR, type SparkCall } from '../../lib/constructs/handler-contract';
import { QueryError } from '../../lib/engines/engine';
import { type PipelineContext, type Receipt, readBatchReport } from '../../lib/pipeline';
import type { BatchStatus, GoldReport, Judgement } from '../../lib/quality/judgement';
import { hasSetting } from './deployment';
import { deployedSpark, withPipeline } from './pipeline';
import { withSpark } from './spark-step';
import type { ObjectEventDetail, Upload } from './uploads';

/** The workflow's input: an "Object Created" event, of which only this is read. */
export interface EventState {
  readonly detail: ObjectEventDetail;
  /** When S3 sent the event, as an ISO instant. */
  readonly time?: string;
  /** Set by a scheduled run, which builds gold once, after all its files. */
  readonly deferGold?: boolean;
}

/** After the raw step, for a file that no dataset takes. */
export interface UnmatchedState extends EventState {
  readonly upload: Upload;
  /** Why none does. */
  readonly unmatched: string;
}

/** After the raw step, for a file that a dataset takes. */
export interface BatchState extends EventState {
  readonly upload: Upload;
  readonly receipt: Receipt;
  /** What the workflow branches on. It is `open` until the batch is judged. */
  readonly verdict: BatchStatus | 'open';
  /** Once recorded. No step reads it: it is for whoever looks at the execution. */
  readonly outcome?: Pick<Judgement, 'status' | 'rows'>;
}

/** After the release step. */
export interface ReleasedState extends BatchState {
  /** The replays and retries of what waited for a parent, a page at a time. */
  readonly released: readonly Pick<Receipt, 'dataset' | 'batchId'>[];
  /** Whether they are still to be reported. */
  readonly releasedIsNews: boolean;
}

/** What the gold step adds. In a scheduled run it follows no one batch. */
export interface GoldState {
  /** The builds to report, oldest first. Some may be another execution's. */
  readonly gold: readonly Pick<GoldReport, 'table' | 'buildId' | 'status'>[];
  readonly goldVerdict: 'waiting' | 'unchanged' | 'published' | 'halted';
  /** While another execution is building: the round that came too early for this one, and when to look again. */
  readonly goldWait?: { readonly after: number; readonly seconds: number };
}

/** After a step has run out of retries. */
export interface CrashState extends EventState {
  readonly upload?: Upload;
  readonly failure: { readonly Error: string; readonly Cause?: string };
}

/** What the workflow sends to each step. The step's answer is the next state. */
export interface StepRequest<State> {
  readonly state: State;
  readonly execution: { readonly id: string; readonly name: string };
  /** Set when a step is called again, after the report of what it did. */
  readonly reported?: boolean;
  /** Set once the step has gone over to Spark. */
  readonly onSpark?: SparkCall;
}

export type StepWork<State, Next> = (
  pipeline: PipelineContext,
  state: State,
  request: Pick<StepRequest<State>, 'execution' | 'reported'>,
) => Promise<Next>;

/** Makes a Lambda handler of a step. */
export function step<State extends object, Next extends object>(
  work: StepWork<State, Next>,
): (request: StepRequest<State>) => Promise<object> {
  return (request) =>
    namingPermanentErrors(() =>
      withPipeline<object>(request.execution.name, (pipeline) =>
        hasSetting('ASSAY_SPARK')
          ? withSpark(pipeline, deployedSpark(), request, work)
          : work(pipeline, request.state, request),
      ),
    );
}

/** A workflow decides on a retry by the error's name. */
export async function namingPermanentErrors<Result>(work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof QueryError)) throw error;
    throw Object.assign(new Error(messageOf(error), { cause: error }), { name: PERMANENT_ERROR });
  }
}

export async function withVerdict(
  pipeline: PipelineContext,
  receipt: Receipt,
): Promise<Pick<BatchState, 'receipt' | 'verdict'>> {
  return { receipt, verdict: receipt.decided ? (await readBatchReport(pipeline, receipt)).status : 'open' };
}
