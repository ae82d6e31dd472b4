import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parse } from 'yaml';
import { standaloneRules } from '../../lib/dqdl/constants';
import { printRule } from '../../lib/dqdl/print-tree';
import { recognise } from '../../lib/interop/import/recognise';
import { filesOf, imported, places } from '../import/support';
import { assay, counts, failuresOf, ruleOf } from '../support/lake';
import { dataPath } from './support/data';

const pathOf = (name: string): string => dataPath('insurancelake', name);
const expected = JSON.parse(readFileSync(pathOf('expected.json'), 'utf8'));
const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .sort();

/** The places of a file's rules, read without the importer. */
function rulePlaces(path: string): string[] {
  const document = parse(readFileSync(path, 'utf8'));
  if (Array.isArray(document)) {
    return document.flatMap(({ check: { for_each_column: each } }, place) =>
      each
        ? each.map((_: string, column: number) => `checks[${place}].for_each_column[${column}]`)
        : `checks[${place}]`,
    );
  }
  return Object.entries<Record<string, string[]>>(document).flatMap(([stage, lists]) =>
    Object.entries(lists).flatMap(([list, rules]) => rules.map((_, place) => `${stage}.${list}[${place}]`)),
  );
}

test('every public file gives a valid spec that accounts for each rule, or a message with the cause', async () => {
  const outcomes: Record<string, unknown> = {};
  for (const path of [...filesIn(dataPath('contracts')), ...filesIn(pathOf('dq-rules'))]) {
    const result = await imported(path).catch((error: Error) => error.message);
    if (typeof result === 'string') {
      outcomes[basename(path)] =
        /^exit 2: .*?(is not a file of rules|is a JSON Schema|has no key that tells its kind)/.exec(result)?.[1] ??
        result;
      continue;
    }
    expect(await assay('validate', result.lake.specPath)).toMatchObject({ exitCode: 0 });
    outcomes[basename(path)] = result.kind;
    if (result.kind === 'odcs') continue;
    const rules = rulePlaces(path);
    const [carried, left] = [result.carried, result.leftBehind].map((parts) =>
      places(parts).filter((place) => rules.includes(place)),
    );
    expect([...carried, ...left].sort()).toEqual(rules.sort());
    outcomes[basename(path)] = [carried.length, left.length];
  }
  const contracts = filesIn(dataPath('contracts/odcs')).filter((path) => path.endsWith('.yaml'));
  expect(contracts).toHaveLength(10);
  expect(outcomes).toEqual({
    ...Object.fromEntries(contracts.map((path) => [basename(path), 'odcs'])),
    'cli-dqx.checks.json': [30, 3],
    'cli-dqx.checks.yaml': [30, 3],
    'diggibyte-legacy-col-name.checks.json': [2, 0],
    'dq-SyntheticGeneralData-PolicyData.json': [13, 1],
    'dq-SyntheticLifeData-PolicyData.json': [5, 1],
    'LICENSE-bitol.txt': 'is not a file of rules',
    'LICENSE-datacontract-cli.txt': 'is not a file of rules',
    'LICENSE-diggibyte.txt': 'is not a file of rules',
    'odcs-json-schema-v3.0.2.json': 'is a JSON Schema',
    'odcs-json-schema-v3.1.0.json': 'is a JSON Schema',
    'expected.json': 'has no key that tells its kind',
  });
});

test('every valid DQDL text is recognised, and each of their rules is carried or listed', async () => {
  const texts = readFileSync(dataPath('dqdl/rules.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as { text: string; valid: boolean | null })
    .filter(({ valid }) => valid);
  const path = filesOf(Object.fromEntries(texts.map(({ text }, place) => [`r${place}`, text])));
  const sources = texts.map((_, place) => recognise(path(`r${place}`)));
  expect(sources.map(({ kind }) => kind)).toEqual(Array(355).fill('dqdl'));

  // As one ruleset they are bound at once, and disagree on the types of their columns.
  const rules = sources.flatMap((source) =>
    source.kind === 'dqdl' ? standaloneRules(source.ruleset).map(printRule) : [],
  );
  const { carried, leftBehind } = await imported(filesOf({ all: rules.join(',\n') })('all'));
  expect(places([...carried, ...leftBehind]).sort()).toEqual(rules.map((_, place) => `Rules[${place}]`).sort());
  const needTable = leftBehind.filter(({ why }) => why.includes('--reference'));
  expect([carried.length, needTable.length, leftBehind.length - needTable.length]).toEqual([336, 35, 14]);
});

describe("InsuranceLake's samples", () => {
  const [GENERAL, LIFE] = ['General', 'Life'].map((name) => pathOf(`dq-rules/dq-Synthetic${name}Data-PolicyData.json`));
  const WRITTEN = pathOf('data/syntheticgeneral-writtenpolicies.csv');

  test('life policies pass their rules, also after the join to claims', async () => {
    const sql = filesOf({
      'join.sql':
        'SELECT policyid, sumassured, claimamount FROM syntheticlifedata.policydata LEFT JOIN syntheticlifedata.claimdata USING (policyid)',
    })('join.sql');
    const { lake } = await imported(LIFE, '--sql', sql);
    await lake.run(pathOf('data/syntheticlife-claim-data.csv'), '--dataset', 'claimdata');
    const { batches, gold } = await lake.run(pathOf('data/syntheticlife-policy-data.csv'));
    expect([batches[0].rows, failuresOf(batches[0])]).toEqual([counts({ read: 10_138, published: 10_138 }), {}]);
    expect(ruleOf(gold[0], 'custom_sql')).toMatchObject({ failedRows: 0, checkedRows: 10_138 });
    const { joined_rows, sum_sumassured, sum_claimamount } = expected.life_other;
    expect(
      await lake.values('SELECT count(*), sum(sumassured::BIGINT), sum(claimamount::BIGINT) FROM gold.policydata'),
    ).toEqual([[String(joined_rows), sum_sumassured, sum_claimamount]]);
  });

  test('the general rules find the six large premiums, and halt on StartDate', async () => {
    for (const rules of [GENERAL, filesOf({ 'alone.json': readFileSync(GENERAL) })('alone.json')]) {
      const [batch] = (await (await imported(rules)).lake.run(WRITTEN)).batches;
      expect([batch.status, batch.message]).toEqual([
        'halted',
        expect.stringContaining('There is no column "StartDate"'),
      ]);
      const failed = ['at_most', 'at_least', 'below'].map(
        (name) => ruleOf(batch, `writtenpremiumamount_${name}`).failedRows,
      );
      expect(failed).toEqual([6, 0, 0]);
    }
  });

  test('with the mapping and transforms of written policies, six are quarantined', async () => {
    const { quarantine_rules } = JSON.parse(readFileSync(GENERAL, 'utf8')).after_transform;
    const [mapping, transforms] = ['csv', 'json'].map((type) =>
      pathOf(`transformation-spec/SyntheticGeneralData-WrittenPolicyData.${type}`),
    );
    const rules = filesOf({ 'items.json': { after_transform: { quarantine_rules } } })('items.json');
    const { lake } = await imported(rules, '--mapping', mapping, '--transforms', transforms, '--sample', WRITTEN);
    expect((await lake.run(WRITTEN)).batches[0].rows).toEqual(counts({ read: 1500, published: 1494, quarantined: 6 }));
    expect(await lake.column('SELECT PolicyNumber FROM quarantine.items ORDER BY _source_row')).toEqual(
      expected.general_other.policies_over_1500000,
    );
  });

  test('the mapping of nested policies reads their fields', async () => {
    const { lake } = await imported(pathOf('transformation-spec/SyntheticGeneralData-NestedPolicyData.csv'));
    await lake.run(pathOf('data/syntheticgeneral-nested-policies.json'));
    expect(
      await lake.values('SELECT count(DISTINCT policynumber), count(insuredtin) FROM silver.nestedpolicydata'),
    ).toEqual([['1000', '1000']]);
  });
});
