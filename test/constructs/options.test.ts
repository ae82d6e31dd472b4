import { CfnParameter, NestedStack, Duration, RemovalPolicy, Size, Stack } from 'aws-cdk-lib';
import { Template } from 'aws-cdk-lib/assertions';
import { AccountRootPrincipal, Role } from 'aws-cdk-lib/aws-iam';
import { RetentionDays } from 'aws-cdk-lib/aws-logs';
import { SqsDestination } from 'aws-cdk-lib/aws-s3-notifications';
import { Queue } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { Lakehouse, type LakehouseProps } from '../../lib/constructs';
import { defaultName } from '../../lib/constructs/names';
import { DEFAULT_LIMITS } from '../../lib/engines/limits';
import type { LakehouseSpec } from '../../lib/spec/types';
import { smallShop } from './small-shop';
import { flattened, newStack, permissionsOf, resourcesOf, templateOf } from './synth';

/** The names that the template fixes, and that must be unique in an account and Region. */
function fixedNames(template: Template): unknown[] {
  return [
    ...resourcesOf<{ DatabaseInput: { Name: string } }>(template, 'AWS::Glue::Database').map(
      ({ Properties }) => Properties.DatabaseInput.Name,
    ),
    ...Object.values<{ Properties?: object }>(template.toJSON().Resources).flatMap(({ Properties = {} }) =>
      Object.entries(Properties)
        .filter(([key]) =>
          /^(|Bucket|Topic|Queue|Function|Role|Layer|LogGroup|Alarm|Dashboard|StateMachine)Name$/.test(key),
        )
        .flatMap(([, name]) => (typeof name === 'string' ? name : [])),
    ),
  ];
}

describe('names', () => {
  test('do not clash within a stack, or between environments', () => {
    const stack = newStack();
    new Lakehouse(stack, 'Other', { spec: smallShop });
    const names = [templateOf({}, stack), templateOf({ environment: 'prod' })].flatMap(fixedNames);
    expect(names).toHaveLength(3 * 13);
    expect(new Set(names).size).toBe(names.length);
  });

  test.each([
    ['AssayShop', 'Shop', undefined, 'assay_shop'],
    ['AssayShop-prod', 'Shop', 'prod', 'assay_shop_prod'],
    ['Data', 'SalesLake', 'EU West-1', 'data_sales_lake_eu_west_1'],
    ['Workshop', 'Shop', undefined, 'workshop_shop'],
  ])('in the stack %s, %s in %s is %s', (stackName, id, environment, name) => {
    expect(defaultName(new Construct(newStack(stackName), id), environment)).toBe(name);
  });

  test('stay short and distinct for long paths, and hold no token in a nested stack', () => {
    const nested = new NestedStack(newStack(), 'Nested');
    const [a, b] = ['a', 'b'].map((last) =>
      defaultName(new Construct(nested, `${'Long'.repeat(20)}${last}`), undefined),
    );
    expect(a).toMatch(/^test_nested_long\w{48}$/);
    expect(a).not.toBe(b);
  });

  test('of tables and columns are folded, and descriptions are cut to what Glue takes', () => {
    const description = `Two\nlines 🙂 ${'x'.repeat(300)}`;
    const columns = { OrderId: { type: 'int', description }, kg: { type: 'int', description, unit: 'kg' } } as const;
    const template = templateOf({ name: 'lake', spec: { name: 'Shop', datasets: { Default: { columns } } } });
    type Table = { DatabaseName: string; TableInput: { Name: string; StorageDescriptor: { Columns: object[] } } };
    const silver = resourcesOf<Table>(template, 'AWS::Glue::Table').find(
      ({ Properties }) => Properties.DatabaseName === 'lake_silver',
    )?.Properties.TableInput;
    expect(silver?.Name).toBe('default');
    expect(silver?.StorageDescriptor.Columns[0]).toEqual({
      Name: 'orderid',
      Type: 'int',
      Comment: `Two lines ${'x'.repeat(242)}...`,
    });
    expect(silver?.StorageDescriptor.Columns[1]).toHaveProperty('Comment', `Two lines ${'x'.repeat(232)}... Unit: kg.`);
  });
});

function limitsIn(template: Template): unknown {
  const raw = resourcesOf(template, 'AWS::Lambda::Function').find(({ id }) => id.includes('StepsRaw'));
  const { Variables } = flattened(raw?.Properties.Environment) as { Variables: Record<string, string> };
  return JSON.parse(Variables.ASSAY_SPARK).limits;
}

test('a spec that keeps to DuckDB has no job, no scratch and no states for them', () => {
  const template = templateOf({ spec: { ...smallShop, engine: 'duckdb' } });
  expect(JSON.stringify(template.toJSON()).match(/Glue::Job|Scratch|on Spark|ASSAY_SPARK|startJobRun/g)).toBeNull();
});

test('props reach their resources', () => {
  const template = templateOf({
    environment: 'prod',
    alerts: { emails: ['a@example.com', 'b@example.com', 'a@example.com'] },
    memory: Size.gibibytes(8),
    logRetention: RetentionDays.ONE_WEEK,
    removalPolicy: RemovalPolicy.DESTROY,
    spark: {
      glueVersion: '6.0',
      workerType: 'G.2X',
      workers: 30,
      timeout: Duration.hours(1),
      tableLimit: Size.bytes(5),
    },
  });
  template.hasResourceProperties('AWS::Glue::Job', {
    GlueVersion: '6.0',
    WorkerType: 'G.2X',
    NumberOfWorkers: 30,
    Timeout: 60,
  });
  // More memory does not raise a limit, since the disk and the time stay the same.
  expect(limitsIn(template)).toEqual({ rawBytes: DEFAULT_LIMITS.rawBytes, tableBytes: 5 });
  template.resourcePropertiesCountIs('AWS::SNS::Subscription', { Protocol: 'email' }, 6);
  template.resourcePropertiesCountIs('AWS::Lambda::Function', { MemorySize: 8192 }, 8);
  template.resourcePropertiesCountIs('AWS::Logs::LogGroup', { RetentionInDays: 7 }, 4);
  template.allResources('AWS::S3::Bucket', { DeletionPolicy: 'Delete' });
  template.resourceCountIs('Custom::S3AutoDeleteObjects', 8);

  const plain = templateOf({ memory: Size.mebibytes(3008 / 4) });
  expect(limitsIn(plain)).toEqual({ rawBytes: DEFAULT_LIMITS.rawBytes / 4, tableBytes: DEFAULT_LIMITS.tableBytes / 4 });
  const rulesets = (from: Template): string =>
    resourcesOf(from, 'AWS::Glue::DataQualityRuleset')
      .map(({ Properties }) => Properties.Ruleset)
      .join();
  expect(rulesets(template)).toContain('500');
  expect(rulesets(plain)).not.toContain('500');
  // A changed property is what makes CloudFormation check the tables again.
  const hash = (from: Template): unknown => resourcesOf(from, 'Custom::AssayTables')[0]?.Properties.Deployment;
  expect(hash(template)).not.toBe(hash(plain));
});

test('grants work from another stack, and give no more than they say', () => {
  const stack = newStack();
  const lakehouse = new Lakehouse(stack, 'Shop', { spec: smallShop });
  const users = new Stack(stack.node.root as Construct, 'Users');
  const role = (id: string): Role => new Role(users, id, { assumedBy: new AccountRootPrincipal() });
  lakehouse.grantRead(role('Analyst')).assertSuccess();
  lakehouse.grantRead(role('Steward'), ['quality']);
  lakehouse.grantUpload(role('Supplier'), 'orders/*');
  expect(() => lakehouse.grantRead(role('Typo'), ['silvr' as 'silver'])).toThrow('Did you mean "silver"?');

  expect(() => lakehouse.buckets.grantRead(role('Bare'), 'silver' as never)).toThrow('a list of at least one layer');

  const template = Template.fromStack(users);
  const reach = (id: string): string[] => [
    ...new Set(permissionsOf(template, id).flatMap((line) => /(table\/\w+|\/\w+)\/\*$/.exec(line)?.[1] ?? [])),
  ];
  expect(reach('Analyst')).toEqual(['/silver', '/gold', 'table/test_shop_silver', 'table/test_shop_gold']);
  expect(reach('Steward')).toEqual(['/quality', 'table/test_shop_quality']);
  expect(reach('Supplier')).toEqual(['/orders']);
  expect(permissionsOf(template, 'Analyst').filter((line) => !/^\w+:(Get|List)/.test(line))).toEqual([]);
  expect(permissionsOf(template, 'Supplier').filter((line) => /^s3:(Get|List|Delete)/.test(line))).toEqual([]);
});

test("a user's own notification on the raw bucket leaves EventBridge on", () => {
  const stack = newStack();
  const lakehouse = new Lakehouse(stack, 'Shop', { spec: smallShop });
  lakehouse.rawBucket.addObjectCreatedNotification(new SqsDestination(new Queue(stack, 'Mine')));
  Template.fromStack(stack).hasResourceProperties('Custom::S3BucketNotifications', {
    NotificationConfiguration: { EventBridgeConfiguration: {} },
  });
  expect(lakehouse.metric('RowsQuarantined', { label: 'Bad' })).toMatchObject({
    namespace: 'Assay',
    dimensions: { service: 'test_shop' },
    statistic: 'Sum',
    label: 'Bad',
  });
});

describe('a mistake stops the synth', () => {
  const withGoldSql = (sql: string): LakehouseSpec => ({
    ...smallShop,
    gold: { g: { sql, columns: { n: 'bigint' } } },
  });

  test.each<[string, Partial<LakehouseProps>, string]>([
    ['in the spec', { spec: { name: 'shop', datasets: {} } }, 'There are no datasets.'],
    ["in the spec's SQL", { spec: withGoldSql('SELECT amout AS n FROM silver.orders') }, 'amout'],
    ['in the name', { name: 'My-Lake' }, 'Test/Shop/Tables: name is "My-Lake".'],
    ['in the memory', { memory: Size.mebibytes(128) }, 'memory is 128 MiB'],
    ['in the workers', { spark: { workers: 1 } }, 'Test/Shop/Workflow/Spark: workers is 1. Give a whole number from 2'],
    ['in their type', { spark: { workerType: 'G.025X' } }, 'workerType is "G.025X"'],
    ["in Glue's version", { spark: { glueVersion: '4.0' as never } }, 'Give "5.1" or "6.0".'],
    ['in an address', { alerts: { emails: ['a@example.com, b@example.com'] } }, 'not one address'],
  ])('%s', (_where, props, message) => {
    expect(() => templateOf(props)).toThrow(message);
  });

  test('in an environment that is known only at deploy time', () => {
    const stack = newStack();
    const environment = new CfnParameter(stack, 'Environment').valueAsString;
    expect(() => templateOf({ environment }, stack)).toThrow('cannot be a token');
  });

  test('in giving two lakehouses one name', () => {
    const stack = newStack();
    new Lakehouse(stack, 'First', { spec: smallShop, name: 'lake' });
    expect(() => templateOf({ name: 'lake' }, stack)).toThrow('Test/First/Tables has the name "lake" too.');
  });
});
