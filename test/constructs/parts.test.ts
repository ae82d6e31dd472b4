// The parts without the facade: in several stacks, and on resources that the user brings.
import { CfnParameter, Stack } from 'aws-cdk-lib';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { GatewayVpcEndpointAwsService, Vpc } from 'aws-cdk-lib/aws-ec2';
import { EventBus, Schedule } from 'aws-cdk-lib/aws-events';
import { SqsQueue } from 'aws-cdk-lib/aws-events-targets';
import { AccountRootPrincipal, Role } from 'aws-cdk-lib/aws-iam';
import { Alias, Key } from 'aws-cdk-lib/aws-kms';
import { Bucket } from 'aws-cdk-lib/aws-s3';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { SqsSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { lakehousesIn } from '../../lib/aws/stack-outputs';
import {
  Alerts,
  LakeCatalog,
  LakeTables,
  Lakehouse,
  type LakehouseProps,
  LayerBuckets,
  Monitor,
  QualityAudit,
  QualityDashboard,
  ScheduledReports,
  ValidationWorkflow,
} from '../../lib/constructs';
import { smallShop as spec } from './small-shop';
import { besides, flattened, newStack, permissionsOf, resourcesOf } from './synth';

const roleIn = (stack: Stack, id: string): Role => new Role(stack, id, { assumedBy: new AccountRootPrincipal() });
const propertiesOf = (template: Template, type: string): unknown =>
  flattened(resourcesOf(template, type).map(({ Properties }) => Properties));

function settingsOf(template: Template, id: string): Record<string, unknown> {
  type Handler = { Environment: { Variables: object } };
  const handler = resourcesOf<Handler>(template, 'AWS::Lambda::Function').find((each) => each.id.includes(id));
  const variables = Object.entries(flattened(handler?.Properties.Environment.Variables) as Record<string, string>);
  return Object.fromEntries(variables.map(([name, json]) => [name, JSON.parse(json)]));
}

describe('each part in a stack of its own, with a customer key', () => {
  const stacks: Record<string, Stack> = {};
  const templates: Record<string, Template> = {};

  beforeAll(() => {
    const keys = (stacks.Keys = newStack('Keys'));
    const next = (name: string): Stack => (stacks[name] = besides(keys, name));
    const encryptionKey = new Key(keys, 'Key');
    const buckets = new LayerBuckets(next('Storage'), 'Buckets', { encryptionKey });
    const alerts = new Alerts(next('Alerts'), 'Alerts', { encryptionKey });
    const tables = new LakeTables(next('Tables'), 'Tables', { spec, buckets, name: 'shop', environment: 'prod' });
    const catalog = new LakeCatalog(next('Catalog'), 'Catalog', { tables });
    const workflow = new ValidationWorkflow(next('Workflow'), 'Workflow', { tables, alerts });
    const extras = next('Extras');
    const { stateMachine } = workflow;
    new QualityAudit(extras, 'Audit', { tables, catalog, alerts, workflow, afterPublish: true });
    new ScheduledReports(extras, 'Reports', { tables, alerts });
    new Monitor(extras, 'Monitor', { tables, alerts, stateMachine });
    new QualityDashboard(extras, 'Dashboard', { tables, stateMachine, alarms: alerts.alarms });

    const users = next('Users');
    catalog.grantReadTable(roleIn(users, 'Analyst'), 'gold.totals');
    buckets.grantUpload(roleIn(users, 'Supplier'));
    const queue = new Queue(users, 'Queue');
    alerts.addSubscription(new SqsSubscription(queue), ['critical']);
    workflow.onPublished('Fresh', { target: new SqsQueue(queue), tables: ['gold.totals'], crossStackScope: users });
    for (const [name, stack] of Object.entries(stacks)) templates[name] = Template.fromStack(stack);
  });

  test('a stack depends only on those before it', () => {
    const needs = Object.entries(stacks).map(([name, { dependencies }]) => [
      name,
      dependencies.map(({ stackName }) => stackName).sort(),
    ]);
    expect(Object.fromEntries(needs)).toEqual({
      Keys: [],
      Storage: ['Keys'],
      Alerts: ['Keys'],
      Tables: ['Keys', 'Storage'],
      Catalog: ['Storage', 'Tables'],
      Workflow: ['Alerts', 'Keys', 'Storage', 'Tables'],
      Extras: ['Alerts', 'Keys', 'Storage', 'Tables', 'Workflow'],
      Users: ['Alerts', 'Keys', 'Storage'],
    });
  });

  test('nothing that changes with the spec is exported, which would block every later deploy', () => {
    expect(templates.Tables?.toJSON().Outputs).toBeUndefined();
    templates.Workflow?.resourceCountIs('AWS::Lambda::LayerVersion', 2);
  });

  test('the key encrypts the data and the alerts, and whoever needs it may use it', () => {
    const { Storage, Alerts: topics, Keys, Workflow, Users } = templates as Record<string, Template>;
    const encryption = JSON.stringify(propertiesOf(Storage, 'AWS::S3::Bucket')).match(/"SSEAlgorithm":"[^"]+"/g);
    expect(encryption?.sort()).toEqual(['"SSEAlgorithm":"AES256"', ...Array(7).fill('"SSEAlgorithm":"aws:kms"')]);
    expect(propertiesOf(topics, 'AWS::SNS::Topic')).toMatchObject(Array(3).fill({ KmsMasterKeyId: '<Key>' }));
    expect(JSON.stringify(Keys.toJSON())).toContain('cloudwatch.amazonaws.com');
    const onKey = (template: Template, role: string): string[] =>
      [...new Set(permissionsOf(template, role).filter((line) => line.endsWith('<Key>')))].sort();
    expect(onKey(Workflow, 'WorkflowStepsSilver')).toEqual(['kms:Decrypt <Key>', 'kms:GenerateDataKey <Key>']);
    expect(onKey(Users, 'Supplier')).toEqual(['kms:Decrypt <Key>', 'kms:GenerateDataKey <Key>']);
    expect(onKey(Users, 'Analyst')).toEqual(['kms:Decrypt <Key>', 'kms:DescribeKey <Key>']);
  });

  test('a grant on one table reaches no other', () => {
    const reached = permissionsOf(templates.Users as Template, 'Analyst').flatMap(
      (line) => /(table\/.*|>\/.*)/.exec(line)?.[1] ?? [],
    );
    expect([...new Set(reached)]).toEqual(['table/shop_prod_gold/totals', '>/gold/totals/*']);
  });

  test("the workflow's stack tells the CLI of the lakehouse, and every function of that stack's name", () => {
    const describedIn = (stack: string): unknown =>
      lakehousesIn(
        Object.values<{ Value: unknown }>(templates[stack]?.toJSON().Outputs).map(
          ({ Value }) => flattened(Value) as string,
        ),
      );
    expect(describedIn('Extras')).toMatchObject([{ name: 'shop_prod', workflow: '<Workflow>', audit: '<Audit>' }]);
    expect(describedIn('Workflow')).toMatchObject([
      {
        name: 'shop_prod',
        environment: 'prod',
        raw: { bucket: '<BucketsRaw>', prefix: '' },
        locations: { control: { bucket: '<BucketsQuality>', prefix: 'control/' } },
        workflow: '<Workflow>',
      },
    ]);
    expect(settingsOf(templates.Tables as Template, 'Handler')).toMatchObject({
      ASSAY_STACK: 'Workflow',
      ASSAY_LAKEHOUSE: '',
    });
  });

  test('a rule takes the events of its lakehouse, verdict and tables', () => {
    templates.Users?.hasResourceProperties('AWS::Events::Rule', {
      EventPattern: Match.exact({
        source: ['assay'],
        'detail-type': ['Batch Published'],
        detail: { lakehouse: ['shop_prod'], table: ['gold.totals'] },
      }),
    });
  });
});

describe("a lakehouse on the user's bucket, topic, database, bus and VPC", () => {
  let template: Template;

  beforeAll(() => {
    const stack = newStack();
    const bucket = Bucket.fromBucketName(stack, 'Mine', 'company-data');
    const topic = Topic.fromTopicArn(stack, 'OnCall', 'arn:aws:sns:eu-west-1:123456789012:on-call');
    const lakehouse = new Lakehouse(stack, 'Shop', {
      spec,
      buckets: { raw: { bucket, prefix: 'in/team=shop' }, tables: { bucket, prefix: 'lake/' }, scratch: { bucket } },
      alerts: {
        topics: { critical: topic, high: topic },
        emails: ['all@example.com'],
        emailsBySeverity: { medium: ['steward@example.com'], high: ['all@example.com'] },
      },
      catalog: { database: { databaseName: new CfnParameter(stack, 'Db').valueAsString }, tablePrefix: 'shop_' },
      eventBus: new EventBus(stack, 'Bus'),
      vpc: new Vpc(stack, 'Vpc', { maxAzs: 1, gatewayEndpoints: { S3: { service: GatewayVpcEndpointAwsService.S3 } } }),
    });
    lakehouse.onHalted('Halted');
    lakehouse.grantRead(roleIn(stack, 'Analyst'), ['silver']);
    template = Template.fromStack(stack);
  });

  test('creates no bucket or database, and only the topic that was not given', () => {
    const counts = ['S3::Bucket', 'Glue::Database', 'SNS::Topic'].map((type) => resourcesOf(template, `AWS::${type}`));
    expect(counts.map(({ length }) => length)).toEqual([0, 0, 1]);
    const subscriptions = propertiesOf(template, 'AWS::SNS::Subscription') as Record<string, string>[];
    expect(subscriptions.map(({ Endpoint, TopicArn }) => `${Endpoint} ${TopicArn?.replace(/.*:/, '')}`).sort()).toEqual(
      ['all@example.com <ShopAlertsMedium>', 'all@example.com on-call', 'steward@example.com <ShopAlertsMedium>'],
    );
  });

  test("starts only on uploads under the prefix, and keeps the bucket's notifications", () => {
    const key = [{ prefix: 'in/team=shop/' }, { prefix: 'in/team%3Dshop/' }];
    template.hasResourceProperties('AWS::Events::Rule', {
      EventPattern: { detail: { bucket: { name: ['company-data'] }, object: { key } } },
    });
    template.hasResourceProperties('Custom::S3BucketNotifications', {
      NotificationConfiguration: { EventBridgeConfiguration: {} },
      Managed: false,
    });
  });

  test('reaches no object outside its prefixes', () => {
    const objects = permissionsOf(template, 'Shop').flatMap((line) => /company-data\/(.*)/.exec(line)?.[1] ?? []);
    expect([...new Set(objects.map((key) => /^(lake|in\/team=shop)\//.exec(key)?.[0]))].sort()).toEqual([
      'in/team=shop/',
      'lake/',
    ]);
  });

  test('keeps the layers apart in one database, in its tables, views and grants', () => {
    type Table = { DatabaseName: string; TableInput: { Name: string; ViewOriginalText?: string } };
    const tables = propertiesOf(template, 'AWS::Glue::Table') as Table[];
    const names = tables.map(({ DatabaseName, TableInput }) => `${DatabaseName}.${TableInput.Name}`);
    expect(names.filter((name) => name.endsWith('orders'))).toEqual([
      '<Db>.shop_bronze_orders',
      '<Db>.shop_silver_orders',
      '<Db>.shop_quarantine_orders',
    ]);
    const view = tables.find(({ TableInput }) => TableInput.Name === 'shop_quality_summary')?.TableInput;
    expect(JSON.parse(/base64\((.*)\) \*\/$/s.exec(view?.ViewOriginalText ?? '')?.[1] ?? '')).toMatchObject({
      schema: '<Db>',
      originalSql: expect.stringContaining('FROM "<Db>"."shop_silver_orders"'),
    });
    expect(permissionsOf(template, 'Analyst')).toContainEqual(expect.stringMatching(/table\/<Db>\/shop_silver_\*$/));
  });

  test('puts its events on the bus, and its functions in the VPC', () => {
    expect(settingsOf(template, 'StepsReport').ASSAY_EVENT_BUS).toBe('<Bus>');
    expect(propertiesOf(template, 'AWS::Events::Rule')).toContainEqual(
      expect.objectContaining({ EventBusName: '<Bus>' }),
    );
    const own = resourcesOf(template, 'AWS::Lambda::Function').filter(({ id }) => id.startsWith('Shop'));
    expect(own.filter(({ Properties }) => !Properties.VpcConfig)).toEqual([]);
    template.resourceCountIs('AWS::EC2::SecurityGroup', 1);
    expect(resourcesOf(template, 'Custom::AssayTables')[0]?.DependsOn).toContainEqual(expect.stringMatching(/^VpcS3/));
  });
});

test('two environments share a name, a database and a stack, and each has its key everywhere', () => {
  const stack = newStack();
  const catalogs = ['dev', 'prod'].map((environment) => {
    const encryptionKey = new Key(stack, `${environment}Key`);
    const tables = new LakeTables(stack, `${environment}Tables`, { spec, name: 'shop', environment, encryptionKey });
    new ValidationWorkflow(stack, `${environment}Workflow`, { tables });
    const databases = { gold: { databaseName: `marts_${environment}` } };
    return new LakeCatalog(stack, `${environment}Catalog`, { tables, database: { databaseName: 'all' }, databases });
  });
  expect(
    catalogs.flatMap((catalog) => ['silver.orders', 'gold.totals'].map((name) => catalog.tableName(name))),
  ).toEqual(['dev_silver_orders', 'totals', 'prod_silver_orders', 'totals']);
  const template = Template.fromStack(stack);
  const reporters = ['dev', 'prod'].map((id) => settingsOf(template, `${id}WorkflowStepsReport`).ASSAY_LAKEHOUSE);
  expect(reporters).toEqual(['shop_dev', 'shop_prod']);
  for (const type of ['AWS::SNS::Topic', 'AWS::S3::Bucket']) {
    expect(JSON.stringify(propertiesOf(template, type))).toMatch(/<devKey>.*<prodKey>/);
  }
});

test('a schedule replaces the upload trigger and its need for events, and parts can be turned off', () => {
  const stack = newStack();
  const raw = { bucket: Bucket.fromBucketName(stack, 'Mine', 'company-data') };
  const off = { catalog: false, monitor: false, reports: false, dashboard: false, updateAfterDeploy: false } as const;
  new Lakehouse(stack, 'Shop', { spec, buckets: { raw }, schedule: Schedule.cron({ minute: '0' }), ...off });
  const template = Template.fromStack(stack);
  expect(JSON.stringify(template.toJSON())).not.toMatch(
    /Object Created|S3BucketNotifications|AWS::Glue::(Database|Table|DataQuality)|Shop(Audit|Monitor|Reports|Dashboard)|UPDATE_COMPLETE/,
  );
  expect(propertiesOf(template, 'AWS::Events::Rule')).toContainEqual(
    expect.objectContaining({
      ScheduleExpression: 'cron(0 * * * ? *)',
      Targets: [expect.objectContaining({ Arn: '<ShopWorkflowSchedule>', Input: '{}' })],
    }),
  );
  expect(permissionsOf(template, 'ShopWorkflowSchedule').filter((line) => line.startsWith('states:Start'))).toEqual(
    expect.arrayContaining(['states:StartExecution <ShopWorkflow>', 'states:StartExecution <ShopWorkflowSchedule>']),
  );
  expect(permissionsOf(template, 'ShopWorkflowSchedule')).toContainEqual(
    expect.stringMatching(/^states:DescribeExecution .*:execution:<ShopWorkflow>:\*$/),
  );
});

describe('a mistake stops the synth', () => {
  const alias = (stack: Stack, name = 'alias/lake') => Alias.fromAliasName(stack, 'Alias', name);
  const named = (stack: Stack, id: string) => Bucket.fromBucketName(stack, id, 'company-data');

  test.each<[string, (stack: Stack) => Partial<LakehouseProps>, string]>([
    [
      'tables inside raw, through two imports of one bucket',
      (stack) => ({
        buckets: { raw: { bucket: named(stack, 'A') }, layers: { gold: { bucket: named(stack, 'B'), prefix: 'x' } } },
      }),
      'raw overlaps "x/gold/"',
    ],
    [
      'two lakehouses in one place',
      (stack) => {
        new LayerBuckets(besides(stack, 'Dev'), 'Buckets', { tables: { bucket: named(stack, 'A') } });
        return { buckets: { tables: { bucket: named(stack, 'B') } } };
      },
      'Dev/Buckets keeps its bronze files in the same place.',
    ],
    ['a wildcard in a prefix', (stack) => ({ buckets: { raw: { bucket: named(stack, 'A'), prefix: '*' } } }), 'is "*"'],
    ['an alias for a key', (stack) => ({ encryptionKey: alias(stack) }), 'encryptionKey is an alias'],
    [
      "an alias for a bucket's key",
      (stack) => ({ buckets: { raw: { bucket: new Bucket(stack, 'A', { encryptionKey: alias(stack) }) } } }),
      'The key of raw.bucket is an alias',
    ],
    [
      "an alias for a topic's key",
      (stack) => ({ alerts: { topics: { high: new Topic(stack, 'T', { masterKey: alias(stack) }) } } }),
      'The key of topics.high is an alias',
    ],
    ["AWS's key for alerts", (stack) => ({ alerts: { encryptionKey: alias(stack, 'alias/aws/sns') } }), 'no alarm can'],
    [
      'two lakehouses under the same table names',
      (stack) => {
        const catalog = { database: { databaseName: 'analytics' } };
        new LakeCatalog(stack, 'Other', { ...catalog, tables: new LakeTables(stack, 'Tables', { spec }) });
        return { catalog };
      },
      'Test/Other has the table analytics.bronze_customers too.',
    ],
    ['a FIFO topic', (stack) => ({ alerts: { topics: { high: new Topic(stack, 'T', { fifo: true }) } } }), 'FIFO'],
    ['a severity', () => ({ alerts: { emailsBySeverity: { hihg: [] } as object } }), 'Did you mean "high"?'],
    ['a database in capitals', () => ({ catalog: { database: { databaseName: 'Sales' } } }), 'in lower case'],
    ['options of a schedule without one', () => ({ filesAtOnce: 2 }), 'Give schedule too.'],
    ['no file at a time', () => ({ schedule: Schedule.expression('rate(1 hour)'), filesAtOnce: 0 }), 'from 1 to 100'],
    ['an audit without a catalog', () => ({ audit: {}, catalog: false }), 'catalog is false'],
    ['security groups without a VPC', () => ({ securityGroups: [] }), 'Give vpc too.'],
  ])('%s', (_what, propsIn, message) => {
    const stack = newStack();
    expect(() => new Lakehouse(stack, 'Shop', { spec, ...propsIn(stack) })).toThrow(message);
  });

  test('a table that the spec lacks, or that has no events', () => {
    const lakehouse = new Lakehouse(newStack(), 'Shop', { spec });
    const role = roleIn(Stack.of(lakehouse), 'Analyst');
    expect(() => lakehouse.grantReadTable(role, 'silver.order')).toThrow('Did you mean "silver.orders"?');
    expect(() => lakehouse.onRejected('Rule', { tables: ['bronze.orders'] })).toThrow('has no events or metrics');
    expect(() => lakehouse.metric('RowsRead', { table: 'silver.orders' })).toThrow('not kept for each table');
    expect(lakehouse.metricRowsQuarantined({ table: 'silver.orders' }).dimensions).toEqual({
      service: 'test_shop',
      table: 'silver.orders',
    });
  });
});
