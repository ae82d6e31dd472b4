import { Match, type Template } from 'aws-cdk-lib/assertions';
import { stableTemplate } from '../../lib/testing';
import { flattened, permissionsOf, resourcesOf, templateOf } from './synth';

let template: Template;
beforeAll(() => {
  template = templateOf();
});

const idsOf = (type: string): string[] => resourcesOf(template, type).map(({ id }) => id);

test('the template is as it was', () => {
  // Joins and columns are put on one line, so that a difference can be read.
  const compact = JSON.stringify(flattened(stableTemplate(template)), (key, value) =>
    key === 'Columns' ? value.map(({ Name, Type }: Record<string, string>) => `${Name} ${Type}`).join(', ') : value,
  );
  expect(JSON.parse(compact)).toMatchSnapshot();
});

describe('buckets', () => {
  test('are private, encrypted, TLS only and retained', () => {
    const buckets = resourcesOf(template, 'AWS::S3::Bucket');
    expect(buckets).toHaveLength(8);
    for (const { id, Properties, DeletionPolicy } of buckets) {
      expect(DeletionPolicy).toBe(id.includes('Raw') ? 'RetainExceptOnCreate' : 'Retain');
      expect(Properties).toHaveProperty('BucketEncryption');
      expect(Object.values(Properties.PublicAccessBlockConfiguration as object)).toEqual([true, true, true, true]);
      const tlsOnly = Match.objectLike({ Effect: 'Deny', Condition: { Bool: { 'aws:SecureTransport': 'false' } } });
      template.hasResourceProperties('AWS::S3::BucketPolicy', {
        Bucket: { Ref: id },
        PolicyDocument: { Statement: Match.arrayWith([tlsOnly]) },
      });
    }
  });

  test('with data are versioned and logged, and never expire a live file', () => {
    const withData = resourcesOf(template, 'AWS::S3::Bucket').filter(({ id }) => !/AccessLogs|Scratch/.test(id));
    for (const { id, Properties } of withData) {
      expect(Properties.VersioningConfiguration).toEqual({ Status: 'Enabled' });
      expect(flattened(Properties.LoggingConfiguration)).toMatchObject({
        DestinationBucketName: '<ShopStorageAccessLogs>',
      });
      const lifecycle = JSON.stringify(Properties.LifecycleConfiguration);
      expect(lifecycle).not.toMatch(/"Expiration|Transition/);
      // An older version in the raw bucket is a file that arrived.
      expect(lifecycle.includes('NoncurrentVersionExpiration')).toBe(!id.includes('Raw'));
    }
  });

  test.each(['Bronze', 'Silver', 'Gold', 'Quarantine', 'Quality'])('%s lets nobody overwrite a log entry', (name) => {
    const policy = resourcesOf(template, 'AWS::S3::BucketPolicy').find(({ id }) => id.includes(name));
    expect(flattened(policy?.Properties.PolicyDocument)).toHaveProperty(
      'Statement',
      expect.arrayContaining([
        expect.objectContaining({
          Effect: 'Deny',
          Principal: { AWS: '*' },
          Action: 's3:PutObject',
          Resource: `<ShopStorage${name}>/${name.toLowerCase()}/*/_delta_log/*.json`,
          Condition: { Null: { 's3:if-none-match': 'true' }, Bool: { 's3:ObjectCreationOperation': 'true' } },
        }),
      ]),
    );
  });
});

describe('functions', () => {
  test("match the layer's architecture and fit a new account's quota", () => {
    const functions = resourcesOf(template, 'AWS::Lambda::Function');
    expect(functions.length).toBeGreaterThan(8);
    for (const { Properties } of functions) {
      expect(Properties).toMatchObject({ Runtime: 'nodejs24.x', Architectures: ['x86_64'] });
      expect(Properties.MemorySize).toBeLessThanOrEqual(3008);
      expect(Properties).not.toHaveProperty('ReservedConcurrentExecutions');
    }
  });

  test.each([
    ['s3:GetObjectVersion <ShopStorageRaw>/*', ['Raw', 'Bronze']],
    ['s3:PutObject <ShopStorageRaw>/*', []],
    ['s3:PutObject <ShopStorageSilver>/silver/*', ['Silver', 'Record', 'Release']],
    ['s3:PutObject <ShopStorageGold>/gold/*', ['Gold']],
    ['sns:Publish <ShopAlertsCritical>', ['Report']],
    ['kms:GenerateDataKey <ShopAlertsKey>', ['Report']],
  ])('%s is allowed to %j alone', (permission, steps) => {
    const all = ['Raw', 'Bronze', 'Silver', 'Record', 'Release', 'Gold', 'Report'];
    expect(all.filter((step) => permissionsOf(template, `ShopWorkflowSteps${step}`).includes(permission))).toEqual(
      steps,
    );
  });

  test('can delete only staged files', () => {
    const deletes = permissionsOf(template, /^Shop(?!WorkflowSpark)/).filter((permission) =>
      permission.startsWith('s3:Delete'),
    );
    expect(deletes).not.toEqual([]);
    expect(deletes.filter((permission) => !/(\*\.parquet|\/spark-\*|control\/pending\/\*)$/.test(permission))).toEqual(
      [],
    );
  });

  test('and the catalog get a spec only after the stored tables have accepted it', () => {
    const [tables] = idsOf('Custom::AssayTables');
    const steps = resourcesOf(template, 'AWS::Lambda::Function').filter(({ id }) => id.startsWith('ShopWorkflowSteps'));
    for (const { DependsOn } of [...steps, ...resourcesOf(template, 'AWS::Glue::Table')]) {
      expect(DependsOn).toContain(tables);
    }
  });
});

describe('the Glue job', () => {
  test('runs the built runner on Glue 5.1, and leaves retries to the workflow', () => {
    const [job] = resourcesOf(template, 'AWS::Glue::Job');
    expect(job?.Properties).toMatchObject({ GlueVersion: '5.1', MaxRetries: 0, JobRunQueuingEnabled: true });
    expect(JSON.stringify(job?.Properties)).toMatch(
      /[0-9a-f]{64}\.py.*[0-9a-f]{64}\.zip.*driver.*-Xss16m.*executor.*-Xss16m/,
    );
  });

  test('can change only its scratch and its own folders of a table, and cannot read a control record', () => {
    const permissions = permissionsOf(template, 'ShopWorkflowSpark');
    const changed = permissions.filter((each) => /^s3:(Put|Delete)/.test(each)).map((each) => each.split(' ')[1]);
    expect([...new Set(changed)]).toEqual([
      '<ShopStorageScratch>/*',
      ...['Bronze', 'Silver', 'Gold', 'Quarantine'].map(
        (layer) => `<ShopStorage${layer}>/${layer.toLowerCase()}/*/spark-*`,
      ),
    ]);
    expect(permissions).toContain('s3:GetObjectVersion <ShopStorageRaw>/*');
    expect(permissions.filter((each) => /control|Quality>\/\*/.test(each))).toEqual([]);
  });

  test('has a scratch bucket that keeps no version, and nothing for more than a day', () => {
    const scratch = resourcesOf(template, 'AWS::S3::Bucket').find(({ id }) => id.includes('Scratch'));
    expect(scratch?.Properties).not.toHaveProperty('VersioningConfiguration');
    expect(scratch?.Properties.LifecycleConfiguration).toEqual({
      Rules: [{ ExpirationInDays: 1, AbortIncompleteMultipartUpload: { DaysAfterInitiation: 1 }, Status: 'Enabled' }],
    });
  });
});

describe('the workflow', () => {
  interface State {
    readonly Type: string;
    readonly Next?: string;
    readonly Retry: { ErrorEquals: string[]; MaxAttempts: number }[];
    readonly Catch?: object[];
    readonly Choices?: { Next: string }[];
  }

  function statesOfWorkflow(): Record<string, State> {
    const [machine] = resourcesOf(template, 'AWS::StepFunctions::StateMachine');
    return JSON.parse(flattened(machine?.Properties.DefinitionString) as string).States;
  }

  test("leads from each layer's failed verdict to its record and its alert", () => {
    const states = statesOfWorkflow();
    const afterFailing = (layer: string): string | undefined =>
      states[states[layer]?.Next ?? '']?.Choices?.find((choice) => JSON.stringify(choice).includes('"halted"'))?.Next;
    expect(['Raw', 'Bronze', 'Silver'].map(afterFailing)).toEqual(Array(3).fill('Record issue'));
    expect([states['Record issue']?.Next, afterFailing('Gold')]).toEqual(['Alert issue', 'Alert gold issue']);
  });

  test('takes each step that reads tables to Spark at its first death, and back to where it would have gone', () => {
    const states = statesOfWorkflow();
    const back = states['Back from Spark']?.Choices ?? [];
    const steps = ['Raw', 'Bronze', 'Silver', 'Release', 'Record', 'Record issue', 'Gold', 'Mark released as reported'];
    expect(back).toMatchObject(steps.map((step) => ({ StringEquals: step, Next: states[step]?.Next })));
    const ErrorEquals = expect.arrayContaining(['Assay.NeedsSpark', 'Sandbox.Timedout', 'Runtime.OutOfMemory']);
    for (const step of steps) {
      expect(states[step]?.Retry[0]).toEqual({ ErrorEquals, MaxAttempts: 0 });
      expect(states[step]?.Catch?.[0]).toMatchObject({ ErrorEquals, Next: `${step} on Spark` });
    }
  });

  test('is started by an upload, with a queue for what cannot be delivered', () => {
    const raw = resourcesOf(template, 'AWS::S3::Bucket').filter(
      ({ Properties }) => Properties.NotificationConfiguration,
    );
    expect(raw).toMatchObject([
      {
        id: expect.stringContaining('Raw'),
        Properties: { NotificationConfiguration: { EventBridgeConfiguration: { EventBridgeEnabled: true } } },
      },
    ]);
    const rules = resourcesOf(template, 'AWS::Events::Rule').filter(({ id }) => id.includes('Trigger'));
    expect(flattened(rules)).toMatchObject([
      {
        Properties: {
          EventPattern: { detail: { bucket: { name: ['<ShopStorageRaw>'] } } },
          Targets: [{ Arn: '<ShopWorkflow>', DeadLetterConfig: { Arn: '<ShopWorkflowTriggerDeadLetters>' } }],
        },
      },
    ]);
  });

  test('is caught up after an execution of its own dies, and after a deploy, which alone may add columns', () => {
    const rules = resourcesOf(template, 'AWS::Events::Rule').filter(({ id }) => id.includes('CatchUp'));
    expect(flattened(rules.map(({ Properties }) => Properties))).toMatchObject([
      {
        EventPattern: { detail: { stateMachineArn: ['<ShopWorkflow>'], status: ['FAILED', 'TIMED_OUT', 'ABORTED'] } },
        Targets: [{ Arn: '<ShopWorkflowCatchUp>', Input: '{}' }],
      },
      {
        EventPattern: {
          detail: {
            'stack-id': ['<AWS::StackId>'],
            'status-details': { status: ['CREATE_COMPLETE', 'UPDATE_COMPLETE'] },
          },
        },
        Targets: [{ Arn: '<ShopWorkflowCatchUp>', Input: '{"deployed":true}' }],
      },
    ]);
  });

  test('waits out throttling in every task, and alerts when any gives up', () => {
    const tasks = Object.entries(statesOfWorkflow()).filter(([, { Type }]) => Type === 'Task');
    expect(tasks).toHaveLength(17);
    for (const [name, { Retry, Catch }] of tasks) {
      const throttled = Retry.find(({ ErrorEquals }) => ErrorEquals.includes('Lambda.TooManyRequestsException'));
      expect(throttled?.MaxAttempts).toBeGreaterThan(100);
      expect(Retry.flatMap(({ ErrorEquals }) => ErrorEquals)).toContain('Assay.NotVisibleYet');
      if (name !== 'Alert crash')
        expect(Catch?.at(-1)).toMatchObject({ ErrorEquals: ['States.ALL'], Next: 'Alert crash' });
    }
  });
});

test('alarms can publish to the encrypted critical topic', () => {
  const alarms = resourcesOf(template, 'AWS::CloudWatch::Alarm')
    .filter(({ id }) => id.startsWith('ShopWorkflow'))
    .map(({ Properties }) => Properties);
  expect(alarms.map(({ MetricName, AlarmActions }) => [MetricName, flattened(AlarmActions)])).toEqual([
    ['ExecutionsFailed', ['<ShopAlertsCritical>']],
    ['ExecutionsTimedOut', ['<ShopAlertsCritical>']],
    ['ApproximateNumberOfMessagesVisible', ['<ShopAlertsCritical>']],
    ['ExecutionsFailed', ['<ShopAlertsCritical>']],
    ['ExecutionsTimedOut', ['<ShopAlertsCritical>']],
  ]);
  const allows = (Action: unknown): object => ({
    Statement: Match.arrayWith([
      Match.objectLike({ Effect: 'Allow', Principal: { Service: 'cloudwatch.amazonaws.com' }, Action }),
    ]),
  });
  template.hasResourceProperties('AWS::KMS::Key', { KeyPolicy: allows(['kms:Decrypt', 'kms:GenerateDataKey*']) });
  template.resourcePropertiesCountIs('AWS::SNS::TopicPolicy', { PolicyDocument: allows('sns:Publish') }, 3);
  const keys = resourcesOf(template, 'AWS::SNS::Topic').map(({ Properties }) => flattened(Properties.KmsMasterKeyId));
  expect(keys).toEqual(Array(3).fill('<ShopAlertsKey>'));
});

describe('the catalog', () => {
  test('has each table as Athena and Spark expect a Delta table', () => {
    const table = resourcesOf(template, 'AWS::Glue::Table').find(({ id }) => id.includes('Silvercustomers'));
    const location = 's3://<ShopStorageSilver>/silver/customers';
    expect(flattened(table?.Properties)).toMatchObject({
      DatabaseName: 'test_shop_silver',
      TableInput: {
        Name: 'customers',
        TableType: 'EXTERNAL_TABLE',
        Parameters: { 'spark.sql.sources.provider': 'delta', EXTERNAL: 'TRUE' },
        PartitionKeys: [],
        StorageDescriptor: {
          Location: location,
          SerdeInfo: { Parameters: { path: location } },
          Columns: expect.arrayContaining([{ Name: 'name', Type: 'string', Comment: 'As on the invoice.' }]),
        },
      },
    });
  });

  test('has the views of the quality database as Athena stores its own', () => {
    type Table = { TableInput: { Name: string; TableType: string; ViewOriginalText: string } };
    const views = resourcesOf<Table>(template, 'AWS::Glue::Table')
      .map(({ Properties }) => Properties.TableInput)
      .filter(({ TableType }) => TableType === 'VIRTUAL_VIEW');
    expect(views.map(({ Name }) => Name)).toEqual(['summary', 'scores']);
    const [, encoded = ''] = /^\/\* Presto View: (\S+) \*\/$/.exec(views[0]?.ViewOriginalText ?? '') ?? [];
    expect(JSON.parse(Buffer.from(encoded, 'base64').toString())).toMatchObject({
      schema: 'test_shop_quality',
      originalSql: expect.stringContaining('"test_shop_quarantine"."orders"'),
    });
  });

  test('has a ruleset for each published table, created after that table', () => {
    const rulesets = resourcesOf(template, 'AWS::Glue::DataQualityRuleset');
    expect(rulesets.map(({ Properties }) => Properties.Name)).toEqual([
      'test_shop_silver_customers',
      'test_shop_silver_orders',
      'test_shop_gold_totals',
    ]);
    for (const { id, DependsOn } of rulesets) {
      expect(DependsOn).toContainEqual(expect.stringContaining(id.replace(/Ruleset.*/, 'Table')));
    }
    expect(rulesets[0]?.Properties.Ruleset).toContain('IsPrimaryKey "id"');
  });
});
