import { MetricUnit, Metrics } from '@aws-lambda-powertools/metrics';
import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import type { Alert } from '../../lib/quality/alerts';
import { type Counts, DIMENSIONS, METRIC_NAMESPACE } from '../../lib/quality/metrics';
import { CLIENT_SETTINGS } from './clients';
import { deployment, setting } from './deployment';

const sns = new SNSClient(CLIENT_SETTINGS);

export async function sendAlert({ kind, severity, table, subject, message }: Alert): Promise<void> {
  const attributes = { lakehouse: deployment().name, kind, severity, ...(table !== undefined && { table }) };
  await sns.send(
    new PublishCommand({
      TopicArn: setting('ASSAY_TOPICS')[severity],
      Subject: subject,
      Message: message,
      MessageAttributes: Object.fromEntries(
        Object.entries(attributes).map(([name, StringValue]) => [name, { DataType: 'String', StringValue }]),
      ),
    }),
  );
}

/** Logs the counts in CloudWatch's embedded format, for the lakehouse and, if given, for one of its tables. */
export function emitCounts(counts: Counts, table?: string): void {
  // Powertools puts the service's name in the dimension that DIMENSIONS.lakehouse names.
  const metrics = new Metrics({ namespace: METRIC_NAMESPACE, serviceName: deployment().name });
  const publish = (): void => {
    for (const [name, count] of Object.entries(counts)) metrics.addMetric(name, MetricUnit.Count, count);
    metrics.publishStoredMetrics();
  };
  publish();
  if (table === undefined) return;
  metrics.addDimension(DIMENSIONS.table, table);
  publish();
}
