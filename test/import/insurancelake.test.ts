import { createHash } from 'node:crypto';
import { counts, failuresOf } from '../support/lake';
import { causes, filesOf, imported, places } from './support';

const sha256 = (text: string) => createHash('sha256').update(text).digest('hex');

test('three stages, three actions, the mapping and the SQL of two workflows', async () => {
  const path = filesOf({
    'dq-rules/dq-Life-Policy.json': {
      before_transform: {
        quarantine_rules: ["ColumnValues 'Starts' matches '\\d+/\\d+/\\d\\d'"],
        warn_rules: ["CustomSql 'SELECT count(*) FROM primary WHERE Premium > 99' = 0"],
      },
      after_transform: {
        quarantine_rules: [
          "(ColumnExists 'Premium') and (ColumnValues 'premium' < 1000)",
          "Completeness 'Premium' > 0.5",
        ],
        halt_rules: ["(ColumnExists 'Id') and (IsComplete 'Id')"],
      },
      after_sparksql: {
        quarantine_rules: ["CustomSql 'SELECT id FROM primary WHERE paid <= premium OR paid is null'"],
      },
    },
    'transformation-spec/Life-Policy.csv':
      '\ufeffSourceName,DestName\r\nPolicy No,Id\r\nEffDate,Starts\r\n"Amount, net",Premium\r\nsecret,Null\r\n',
    'transformation-spec/Life-Policy.json': {
      input_spec: { pipe: {} },
      transform_spec: { date: [{ field: 'Starts', format: 'M/d/yy' }], changetype: { Premium: 'decimal(10,2)' } },
    },
    'transformation-spec/Life-Claim.csv': 'SourceName,DestName\npolicy,id\npaid,paid\n',
    'transformation-sql/spark-Life-Policy.sql':
      'CREATE TABLE joined AS SELECT life.policy.id, starts, premium, c.paid, policy.year\nFROM {source_database_name}.policy LEFT JOIN life.claim c ON policy.id = c.id',
    'in/claim/march.csv': 'policy,paid\n1,9\n4,100\n',
    'in/march.csv':
      'Policy No|EffDate|Amount, net|secret|more\n1|3/4/26|10.005|s|m\n2|2026-03-04|5|s|m\n3|3/4/26|1000|s|m\n4|12/31/26|20|s|m\n',
  });
  const { lake, spec, leftBehind, changed } = await imported(
    path('dq-rules/dq-Life-Policy.json'),
    '--dataset',
    'policies',
  );
  expect([spec.name, leftBehind]).toEqual(['life', []]);
  expect(causes(changed)['after_transform.quarantine_rules[1]']).toContain('so here it warns');
  const { batches, gold } = await lake.run(path('in'), '--now', '2026-04-01T00:00:00Z');
  const batch = batches.find(({ dataset }) => dataset === 'policies')!;
  expect(batch.rows).toEqual(counts({ read: 4, published: 2, quarantined: 2 }));
  expect(Object.keys(failuresOf(batch)).sort()).toEqual([
    'custom_sql',
    'premium_exists_and_premium_below_2',
    'starts_matches',
  ]);
  expect(gold[0].rows).toEqual(counts({ read: 2, published: 1, quarantined: 1 }));
  expect(await lake.values('SELECT * FROM gold.joined')).toEqual([['1', '2026-03-04', '10.01', '9', '2026']]);
  // A halt rule sees the rows that are quarantined too.
  expect((await lake.load('Policy No|EffDate|Amount, net\n5|1/1/26|1\n|1/1/26|5000\n')).status).toBe('halted');
  expect((await lake.load('EffDate|Amount, net\n1/1/26|1\n')).message).toContain('There is no column "Id"');
});

test('transforms give the values that InsuranceLake documents', async () => {
  const path = filesOf({
    'Db-Items.json': {
      transform_spec: {
        filename: [{ field: 'valued', pattern: '-(\\d{8})\\.csv', required: true }],
        columnfromcolumn: [
          { field: 'user', source: 'mail', pattern: '(\\S+)@\\S+' },
          { field: 'agent', pattern: 'P(\\d+)' },
        ],
        columnreplace: [{ field: 'name', pattern: '\\d', replacement: '' }],
        titlecase: ['name'],
        date: [
          { field: 'valued', format: 'yyyyMMdd' },
          { field: 'starts', format: 'd.M.yyyy' },
          { field: 'copy', source: 'starts', format: 'M.d.yyyy' },
        ],
        changetype: { agent: 'int' },
        currency: [{ field: 'dollars' }, { field: 'euros', source: 'raw', euro: true, format: '8,2' }],
        implieddecimal: [{ field: 'cents', format: '8,2' }],
        addcolumns: [{ field: 'total', source_columns: ['dollars', 'cents'] }],
        multiplycolumns: [{ field: 'share', source_columns: ['dollars', 'part'] }],
        flipsign: [{ field: 'dollars' }],
        enddate: [{ field: 'ends', start_date: 'starts', num_months: 'term' }],
        policymonths: [{ field: 'months', policy_effective_date: 'starts', policy_expiration_date: 'ends' }],
        merge: [{ field: 'contact', source_list: ['phone', 'mail'], default: 'none' }],
        combinecolumns: [{ field: 'code', format: '{}-{}{{x}}', source_columns: ['agent', 'phone'] }],
        literal: { origin: "it's", version: 2 },
        filterrows: [{ condition: 'agent > 0' }],
        hash: ['mail', 'phone'],
        redact: { ssn: '****' },
      },
    },
  });
  const { lake, leftBehind, changed, text } = await imported(path('Db-Items.json'));
  expect(leftBehind).toEqual([]);
  const rows =
    'mail,agent,name,starts,dollars,raw,cents,part,term,phone,ssn\na@b.c,P12,jOHN 2doe,3.1.2026,"$1,200.50","1.234,5 €",-1050,0.5,12,,123\nx@y.z,P0,,,,,,,,,\n';
  expect((await lake.load(rows, 'items-20260301.csv')).rows).toEqual(counts({ read: 2, published: 1, dropped: 1 }));
  const [row] = await lake.query('SELECT * FROM silver.items');
  expect(row).toMatchObject({
    ...{ valued: '2026-03-01', user: 'a', agent: 12, name: 'John Doe', starts: '2026-01-03', copy: '2026-03-01' },
    ...{
      dollars: '-1200.50',
      euros: '1234.50',
      cents: '-10.50',
      total: '1190.00',
      share: 600.25,
      ends: '2027-01-03',
      months: '12.00',
    },
    ...{
      contact: 'a@b.c',
      code: '12-{x}',
      origin: "it's",
      version: 2,
      mail: sha256('a@b.c'),
      phone: sha256('None'),
      ssn: '****',
    },
  });
  expect(Object.values(row)).not.toContain('123');
  expect((await lake.load(`${rows}\n`, 'items.csv')).status).toBe('halted');
  expect(places(changed.filter(({ exposesData }) => exposesData))).toEqual([
    'transform_spec.hash[0]',
    'transform_spec.hash[1]',
    'transform_spec.redact.ssn',
  ]);
  expect(text).toMatch(/^# DATA IS EXPOSED/m);
});

test('what depends on a part that is left behind is listed too', async () => {
  const path = filesOf({
    'rules.json': `{ "convert_single_quotes": false,
      "after_transform": { "warn_rules": ["IsComplete \\"lost\\""],
        "warn_rules": ["IsComplete \\"state\\"", "IsComplete \\"id\\" where \\"kind = 'a'\\"", "IsComplete 'id'", "IsComplete \\"idd\\""],
        "halt_rule": ["IsComplete \\"id\\""] },
      "after_transforms": { "halt_rules": ["RowCount > 0"] },
      "after_sparksql": { "halt_rules": ["IsUnique \\"id\\"", "IsComplete \\"joined\\""] } }`,
    'm.csv': 'SourceName,DestName,Threshold,Scorer\nid,id\nstate,state\nKnd,kind,80,ratio\n',
    't.json': {
      input_spec: { excel: { sheet_names: ['Rows'], data_address: 'A3', password: 'hunter2' } },
      transform_spec: { lookup: [{ field: 'state', lookup: 'StateCd' }], hash: ['state'] },
    },
  });
  const result = await imported(path('rules.json'), '--mapping', path('m.csv'), '--transforms', path('t.json'));
  expect(places(result.carried)).toEqual(['after_transform.warn_rules[1]', 'after_sparksql.halt_rules[0]']);
  expect(causes(result.leftBehind)).toEqual({
    'rules, line 3, column 9': expect.stringContaining('comes twice'),
    'after_transform.warn_rules[0]': expect.stringContaining('"hash"'),
    'after_transform.warn_rules[2]': expect.stringContaining('not valid DQDL'),
    'after_transform.warn_rules[3]': expect.stringContaining('Did you mean "id"?'),
    'after_transform.halt_rule[0]': expect.stringContaining('Did you mean "halt_rules"?'),
    'after_transforms.halt_rules[0]': expect.stringContaining('Did you mean "after_transform"?'),
    'after_sparksql.halt_rules[1]': expect.stringContaining('--sql'),
    'transform_spec.lookup[0]': expect.stringContaining('DynamoDB'),
    'transform_spec.hash[0]': expect.stringContaining('"lookup"'),
  });
  expect(places(result.leftBehind.filter(({ exposesData }) => exposesData))).toEqual(['transform_spec.hash[0]']);
  expect(result.spec.datasets.rules).toMatchObject({
    source: { sheet: 'Rows', headerRow: 3 },
    columns: { state: { sensitive: true } },
  });
  expect(places(result.changed)).toEqual(
    expect.arrayContaining(['mapping, line 4', 'input_spec.excel', 'after_sparksql']),
  );
  expect(JSON.stringify(result)).not.toContain('hunter2');
});

test('a file of data with the name of the mapping is not taken for it', async () => {
  const path = filesOf({
    'dq-Db-Items.json': { after_transform: { quarantine_rules: ["ColumnValues 'unit_price' > 0"] } },
    'Db-Items.csv': 'Unit Price,Name\n1,a\n-1,b\n',
  });
  for (const flags of [[], ['--sample', path('Db-Items.csv')]]) {
    const { lake } = await imported(path('dq-Db-Items.json'), ...flags);
    expect((await lake.run(path('Db-Items.csv'))).batches[0].rows).toEqual(
      counts({ read: 2, published: 1, quarantined: 1 }),
    );
  }
});

describe('rules that were copied under another name', () => {
  const rules = { after_transform: { quarantine_rules: ["ColumnValues 'premium' > 0"] } };
  const mapping = 'SourceName,DestName\nPrem Amt,premium\n';

  test('take the only mapping and transformation spec beside them', async () => {
    const path = filesOf({
      'my-rules.json': rules,
      'Life-Policy.csv': mapping,
      'spec.json': { transform_spec: { currency: [{ field: 'premium' }] } },
      'data.csv': 'Prem Amt,more\n$5,a\n$-5,b\n',
    });
    const { lake, changed } = await imported(path('my-rules.json'));
    expect(changed.find(({ what }) => what === 'its mapping')?.why).toContain('Life-Policy.csv is taken');
    expect((await lake.run(path('data.csv'))).batches[0].rows).toEqual(
      counts({ read: 2, published: 1, quarantined: 1 }),
    );
  });

  test.each([
    ['rules.json', { 'a.csv': mapping, 'b.csv': mapping }],
    ['rules.json', { 'Life-Claim.csv': mapping, 'dq-Life-Claim.json': rules }],
    ['dq-Life-Policy.json', { 'Life-Claim.csv': mapping }],
  ])('%s takes no mapping that may be meant for other rules, and says so', async (name, others) => {
    const { changed, text } = await imported(filesOf({ [name]: rules, ...others })(name));
    expect(changed.find(({ what }) => what === 'its mapping')?.why).toContain('No column mapping was found');
    expect(text).not.toContain('Prem Amt');
  });
});

test('the clear value of a column that is changed and then hashed is sensitive, and is named', async () => {
  const path = filesOf({ 'Db-Items.json': { transform_spec: { titlecase: ['name'], hash: ['name'] } } });
  const { spec, changed } = await imported(path('Db-Items.json'));
  expect(spec.datasets.items.columns).toMatchObject({ name_raw: { sensitive: true }, name: { sensitive: true } });
  expect(changed.find(({ exposesData }) => exposesData)?.why).toContain('in silver as the sensitive column name_raw');
});
