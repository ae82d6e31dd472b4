import { Metrics } from '@aws-lambda-powertools/metrics';
import { PublishCommand, SNSClient } from '@aws-sdk/client-sns';
import { type Alert, type AlertOrigin, UNKNOWN_SPEC } from '../../lib/quality/alerts/messages';
import type { Judged } from '../../lib/quality/issues';
import {
  BY_TABLE,
  DIMENSIONS,
  METRIC_NAMESPACE,
  type MetricName,
  type MetricValues,
  RULE_FAILED_EVENT,
  failedRules,
  unitOf,
} from '../../lib/quality/metrics';
import { CLIENT_SETTINGS } from './clients';
import { deployment, setting } from './deployment';

const sns = new SNSClient(CLIENT_SETTINGS);

/** Sends plain text, since SNS drops the attributes of a message that has a text for each protocol. */
export async function sendAlert(
  alert: Omit<Alert, 'kind' | 'state'> & { kind: string; state?: string },
): Promise<void> {
  const { kind, severity, state, table, subject, message } = alert;
  const { name: lakehouse, environment } = deployment();
  const attributes = Object.entries({ lakehouse, environment, kind, severity, state, table }).filter(
    ([, value]) => value,
  );
  await sns.send(
    new PublishCommand({
      TopicArn: setting('ASSAY_TOPICS')[severity],
      Subject: subject,
      // The SDK cannot encode half of a surrogate pair, and a message that is never sent holds up all later ones.
      Message: Buffer.from(message).toString(),
      MessageAttributes: Object.fromEntries(
        attributes.map(([name, StringValue]) => [name, { DataType: 'String', StringValue }]),
      ),
    }),
  );
}

/** This lakehouse as the sender of alerts, with a link to the workflow's execution if there is one. */
export function originOf(executionArn?: string): AlertOrigin {
  const lakehouse = setting('ASSAY_LAKEHOUSE');
  const flags = ['--stack', setting('ASSAY_STACK'), ...(lakehouse ? ['--lakehouse', lakehouse] : [])];
  const origin = { name: deployment().name, spec: UNKNOWN_SPEC, flags };
  const [, partition, , region = ''] = executionArn?.split(':') ?? [];
  if (executionArn === undefined || partition !== 'aws') return { ...origin, link: executionArn };
  const link = `https://${region}.console.aws.amazon.com/states/home?region=${region}#/v2/executions/details/${executionArn}`;
  return { ...origin, link };
}

/** Logs the values in CloudWatch's embedded format, for the lakehouse and, if given, for one of its tables. */
export function emitMetrics(values: MetricValues, table?: string): void {
  // Powertools puts the service's name in the dimension that DIMENSIONS.lakehouse names.
  const metrics = new Metrics({ namespace: METRIC_NAMESPACE, serviceName: deployment().name });
  const publish = (entries: readonly [MetricName, number][]): void => {
    for (const [name, value] of entries) metrics.addMetric(name, unitOf(name), value);
    if (entries.length > 0) metrics.publishStoredMetrics();
  };
  const all = Object.entries(values) as [MetricName, number][];
  publish(all);
  if (table === undefined) return;
  metrics.addDimension(DIMENSIONS.table, table);
  publish(all.filter(([name, value]) => BY_TABLE.includes(name) && value > 0));
}

/** Logs a line for each failed rule, with no value from the data. */
export function logFailedRules(table: string, judged: Judged): void {
  const common = { event: RULE_FAILED_EVENT, lakehouse: deployment().name, tableName: table, batchId: judged.batchId };
  for (const { name: rule, action, failedRows = 0 } of failedRules(judged)) {
    // Lambda would put text before a line of the console's.
    process.stdout.write(`${JSON.stringify({ ...common, rule, action, failedRows })}\n`);
  }
}
