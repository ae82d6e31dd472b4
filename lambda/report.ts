import { type PipelineContext, readBatchReport, readGoldReport } from '../lib/pipeline';
import { type Alert, type AlertOrigin, batchAlert, crashAlert, goldAlert, unmatchedAlert } from '../lib/quality/alerts';
import { type Counts, batchCounts, goldCounts } from '../lib/quality/metrics';
import { emitCounts, sendAlert } from './support/announce';
import { deployment } from './support/deployment';
import { once } from './support/once';
import { withPipeline } from './support/pipeline';
import type { BatchState, CrashState, GoldState, StepRequest, UnmatchedState } from './support/step';
import { objectVersionOf } from './support/uploads';

type NewsRequest =
  | ({ readonly about: 'batch' } & StepRequest<BatchState>)
  | ({ readonly about: 'gold' } & StepRequest<GoldState>)
  | ({ readonly about: 'unmatched' } & StepRequest<UnmatchedState>);
type CrashRequest = { readonly about: 'crash' } & StepRequest<CrashState>;

/** Something to announce. Executions that come upon the same thing give it the same id. */
interface News {
  readonly id: string;
  readonly table?: string;
  readonly alert: Alert | undefined;
  readonly counts: Counts;
}

/** Sends the alerts and emits the metrics for what the steps before it did, and passes the state on. */
export async function handler(request: NewsRequest | CrashRequest): Promise<unknown> {
  const { execution } = request;
  const origin = { name: deployment().name, link: consoleLink(execution.id) };
  // The lake may be what is broken, so this alert does without it.
  if (request.about === 'crash') return sendAlert(alertOfCrash(request.state, origin));

  await withPipeline(execution.name, async (pipeline) => {
    for (const { id, table, alert, counts } of await newsOf(pipeline, request, origin)) {
      await once(pipeline.store, id, execution.id, async () => {
        if (alert) await sendAlert(alert);
        emitCounts(counts, table);
      });
    }
  });
  return request.state;
}

async function newsOf(pipeline: PipelineContext, { about, state }: NewsRequest, origin: AlertOrigin): Promise<News[]> {
  switch (about) {
    case 'unmatched': {
      const alert = unmatchedAlert(state.upload.key, state.unmatched, origin);
      return [{ id: `unmatched/${objectVersionOf(state.upload)}`, alert, counts: { FilesUnmatched: 1 } }];
    }
    case 'batch': {
      const report = await readBatchReport(pipeline, state.receipt);
      const table = `silver.${report.dataset}`;
      return [
        { id: `${table}/${report.batchId}`, table, alert: batchAlert(report, origin), counts: batchCounts(report) },
      ];
    }
    case 'gold': {
      const reports = await Promise.all(
        state.gold.map(({ table, buildId }) => readGoldReport(pipeline, table, buildId)),
      );
      return reports.map((report) => {
        const table = `gold.${report.table}`;
        return {
          id: `${table}/${report.buildId}`,
          table,
          alert: goldAlert(report, origin),
          counts: goldCounts(report),
        };
      });
    }
  }
}

function alertOfCrash({ detail, upload, failure }: CrashState, origin: AlertOrigin): Alert {
  const { bucket, object } = detail;
  const input = {
    detail: { bucket: { name: bucket.name }, object: { key: object.key, 'version-id': object['version-id'] } },
  };
  const error = `${failure.Error}: ${messageIn(failure.Cause ?? '')}`;
  return crashAlert(upload?.key ?? object.key, error, JSON.stringify(input), origin);
}

/** A function's own failure comes as JSON, with a stack trace. Lambda's come as text. */
function messageIn(cause: string): string {
  try {
    return (JSON.parse(cause) as { errorMessage?: string }).errorMessage ?? cause;
  } catch {
    return cause;
  }
}

function consoleLink(executionArn: string): string {
  const [, partition, , region = ''] = executionArn.split(':');
  if (partition !== 'aws') return executionArn;
  return `https://${region}.console.aws.amazon.com/states/home?region=${region}#/v2/executions/details/${executionArn}`;
}
