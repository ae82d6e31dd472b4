// The logical ids and names of the resources that must never be replaced, in apps that stand for users' own.
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { App, Duration, Stack, aws_events: events, aws_kms: kms, aws_s3: s3 } = require('aws-cdk-lib');
const assay = require('../../dist/lib');

/** What holds data, history or a confirmation, or has a name that others use; each with the name that it is given. */
const KEPT = {
  'AWS::CloudWatch::Dashboard': ({ DashboardName }) => DashboardName,
  'AWS::Glue::Database': ({ DatabaseName }) => DatabaseName,
  'AWS::Glue::DataQualityRuleset': ({ Name }) => Name,
  'AWS::Glue::Job': ({ Name }) => Name,
  'AWS::Glue::Table': ({ DatabaseName, TableInput }) => `${DatabaseName}.${TableInput.Name}`,
  'AWS::KMS::Key': () => undefined,
  'AWS::Logs::LogGroup': ({ LogGroupName }) => LogGroupName,
  'AWS::S3::Bucket': ({ BucketName }) => BucketName,
  'AWS::SNS::Subscription': () => undefined,
  'AWS::SNS::Topic': ({ TopicName }) => TopicName,
  'AWS::SQS::Queue': ({ QueueName }) => QueueName,
  'AWS::StepFunctions::StateMachine': ({ StateMachineName }) => StateMachineName,
  'Custom::AssayTables': () => undefined,
  // These are settings of another resource, so to delete the old one would undo the new.
  'AWS::S3::BucketPolicy': () => undefined,
  'AWS::SNS::TopicPolicy': () => undefined,
  'AWS::SQS::QueuePolicy': () => undefined,
  'Custom::S3BucketNotifications': () => undefined,
};

// The CDK's check of each template against CloudFormation's schemas takes seconds, and changes no id.
process.env.CDK_VALIDATION = 'false';

const spec = {
  name: 'shop',
  datasets: { orders: { columns: { id: 'bigint' }, key: ['id'] } },
  gold: { totals: { sql: 'SELECT count(*) AS orders FROM silver.orders', columns: { orders: 'bigint' } } },
};

const APPS = {
  'a Lakehouse with only a spec': (stack) => new assay.Lakehouse(stack, 'Shop', { spec }),

  'a Lakehouse with an environment, a key, subscribers and a schedule': (stack) => {
    const { alerts } = new assay.Lakehouse(stack, 'Shop', {
      spec,
      environment: 'prod',
      encryptionKey: kms.Key.fromKeyArn(
        stack,
        'Key',
        'arn:aws:kms:eu-west-1:123456789012:key/1234abcd-12ab-34cd-56ef-1234567890ab',
      ),
      alerts: { emails: ['data@example.com'] },
      schedule: events.Schedule.rate(Duration.hours(1)),
    });
    new assay.ChatAlerts(stack, 'Chat', { alerts });
  },

  "a named Lakehouse in the user's bucket and database": (stack) => {
    const bucket = s3.Bucket.fromBucketName(stack, 'Own', 'company-data');
    new assay.Lakehouse(stack, 'Shop', {
      spec,
      name: 'retail',
      environment: 'prod',
      buckets: { raw: { bucket, prefix: 'in/' }, tables: { bucket, prefix: 'lake/' } },
      catalog: { database: { databaseName: 'analytics' }, tablePrefix: 'retail_' },
    });
  },

  'parts that make their own buckets and topics': (stack) => {
    const tables = new assay.LakeTables(stack, 'Tables', { spec });
    new assay.LakeCatalog(stack, 'Catalog', { tables });
    new assay.ValidationWorkflow(stack, 'Workflow', { tables });
  },

  'a gate and a ruleset with no lakehouse': (stack) => {
    new assay.QualityGate(stack, 'Gate', {
      spec,
      source: { bucket: s3.Bucket.fromBucketName(stack, 'Own', 'company-data') },
    });
    const rules = assay.Dqdl.fromText('RowCount > 0');
    new assay.QualityRuleset(stack, 'Rules', { databaseName: 'sales', tableName: 'orders', rules });
  },
};

function resources() {
  return Object.entries(APPS).map(([title, fill]) => {
    const kept = Object.entries(templateOf(fill).Resources).filter(([, { Type }]) => Type in KEPT);
    const lines = kept.map(([id, { Type, Properties = {} }]) => {
      const name = KEPT[Type](Properties);
      return `${Type} ${id}${name === undefined ? '' : ` named ${JSON.stringify(name)}`}`;
    });
    return [title, lines.sort()];
  });
}

function templateOf(fill) {
  const outdir = mkdtempSync(join(tmpdir(), 'cdk.out-'));
  try {
    const app = new App({ outdir, context: { 'aws:cdk:disable-asset-staging': true } });
    fill(new Stack(app, 'Data'));
    return app.synth().getStackByName('Data').template;
  } finally {
    rmSync(outdir, { recursive: true, force: true });
  }
}

module.exports = { resources };
