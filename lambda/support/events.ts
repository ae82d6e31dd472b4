import { EventBridgeClient, PutEventsCommand } from '@aws-sdk/client-eventbridge';
import { EVENT_SOURCE, EVENT_TYPES, type LakeEventDetail } from '../../lib/constructs/event-contract';
import type { BatchReport, GoldReport } from '../../lib/quality/judgement';
import { failedRules } from '../../lib/quality/metrics';
import { CLIENT_SETTINGS } from './clients';
import { deployment, setting } from './deployment';

const eventBridge = new EventBridgeClient(CLIENT_SETTINGS);

/** Tells EventBridge how a batch or a gold build ended. Call it once for each, where its alert is sent. */
export async function publishEvent(report: BatchReport | GoldReport): Promise<void> {
  const entry = {
    EventBusName: setting('ASSAY_EVENT_BUS'),
    Source: EVENT_SOURCE,
    DetailType: EVENT_TYPES[report.status],
    Detail: JSON.stringify(detailOf(report)),
  };
  const { Entries = [] } = await eventBridge.send(new PutEventsCommand({ Entries: [entry] }));
  // The call itself succeeds when an entry is refused.
  const refused = Entries.find(({ ErrorCode }) => ErrorCode);
  if (refused) throw new Error(`EventBridge refused an event: ${JSON.stringify(refused)}`);
}

function detailOf(report: BatchReport | GoldReport): LakeEventDetail {
  const { name: lakehouse, environment } = deployment();
  const { layer, name, ...batch } =
    'buildId' in report
      ? ({ layer: 'gold', name: report.table, kind: 'build', batchId: report.buildId } as const)
      : ({
          layer: 'silver',
          name: report.dataset,
          kind: report.revisit?.of === undefined ? 'file' : report.revisit.kind,
          batchId: report.batchId,
          file: report.file,
        } as const);
  const { bucket, prefix } = setting('ASSAY_LOCATIONS')[layer];
  return {
    lakehouse,
    environment,
    layer,
    table: `${layer}.${name}`,
    location: `s3://${bucket}/${prefix}${name}`,
    ...batch,
    status: report.status,
    rows: report.rows,
    failedRules: failedRules(report).length,
  };
}
