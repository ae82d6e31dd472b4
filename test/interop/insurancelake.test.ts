import { readFileSync } from 'node:fs';
import { folderOf, jsonLines, judge } from '../dqdl/support';
import { TestLake, counts, ruleOf } from '../support/lake';
import { dataPath } from './support/data';

const pathOf = (name: string): string => dataPath('insurancelake', name);
const expected = JSON.parse(readFileSync(pathOf('expected.json'), 'utf8'));
const WRITTEN_POLICIES = pathOf('data/syntheticgeneral-writtenpolicies.csv');

/** The rules of an InsuranceLake rule file, whose single quotes stand for double ones. */
function rulesOf(name: string) {
  const stages: Record<string, Record<string, string[]>> = JSON.parse(
    readFileSync(pathOf(`dq-rules/dq-${name}.json`), 'utf8'),
  );
  return Object.entries(stages).flatMap(([stage, lists]) =>
    Object.entries(lists).flatMap(([list, texts]) =>
      texts.map((text) => ({ stage, action: list.replace('_rules', ''), dqdl: text.replaceAll("'", '"') })),
    ),
  );
}

/** Each rule under its own text, as far as a rule's name can hold it. */
const nameOf = (dqdl: string): string => dqdl.replaceAll('.', ',').slice(0, 128);
const asSpecRules = (rules: ReturnType<typeof rulesOf>) =>
  Object.fromEntries(rules.map(({ action, dqdl }) => [nameOf(dqdl), { dqdl, action }]));

/** Every column of a CSV file, as text unless `types` says otherwise. */
function columnsOf(path: string, types: object) {
  const names = readFileSync(path, 'utf8').split(/\r?\n/, 1)[0].split(',');
  return { ...Object.fromEntries(names.map((name) => [name.trim(), 'string'])), ...types };
}

describe('general policies', () => {
  const rules = rulesOf('SyntheticGeneralData-PolicyData');
  const applicable = rules.filter(({ dqdl }) => !/StartDate|EndDate|EarnedPremium|claimlimit/.test(dqdl));
  const columns = columnsOf(WRITTEN_POLICIES, { WrittenPremiumAmount: 'decimal(12,2)' });

  test('the rules that fit the written policies quarantine six of them', async () => {
    const lake = TestLake.of({ columns, rules: asSpecRules(applicable) });
    const [batch] = (await lake.run(WRITTEN_POLICIES)).batches;
    expect(batch.rows).toEqual(counts({ read: 1500, published: 1494, quarantined: 6 }));
    expect(applicable.map(({ dqdl }) => ruleOf(batch, nameOf(dqdl)).outcome).sort()).toEqual([
      'fail',
      ...Array(8).fill('pass'),
    ]);
    expect(await lake.column('SELECT PolicyNumber FROM quarantine.items ORDER BY _source_row')).toEqual(
      expected.general_other.policies_over_1500000,
    );
    const total =
      'SELECT sum(WrittenPremiumAmount::DECIMAL(12,2)) FROM (SELECT WrittenPremiumAmount FROM silver.items UNION ALL SELECT WrittenPremiumAmount FROM quarantine.items)';
    expect(await lake.column(total)).toEqual([expected.general_other.sum_WrittenPremiumAmount]);
  });

  test('the whole rule file halts on StartDate', async () => {
    const lake = TestLake.of({ columns, rules: asSpecRules(rules) });
    const { batches, exitCode } = await lake.run(WRITTEN_POLICIES);
    expect([exitCode, batches[0].status, batches[0].rows.published]).toEqual([1, 'halted', 0]);
    expect(batches[0].message).toMatch(
      /^\(ColumnExists "StartDate"\) and \(IsComplete "StartDate"\): \(1\) There is no column "StartDate"/,
    );
    expect(ruleOf(batches[0], nameOf('ColumnValues "WrittenPremiumAmount" <= 1500000')).failedRows).toBe(6);
    expect(batches[0].rules.filter(({ outcome }) => outcome === 'error')).toEqual([]);
  });

  test('assay dqdl finds the same with no spec', async () => {
    const figures = Object.entries(expected.general_rules_on_writtenpolicies_failing_rows).filter(
      ([rule]) => !rule.startsWith('CustomSql'),
    );
    const [{ rules: results }] = (await judge(figures.map(([rule]) => rule).join(), WRITTEN_POLICIES)).tables;
    expect(results.map(({ failedRows }) => failedRows)).toEqual(figures.map(([, failing]) => failing));
    const [whole] = (await judge(rules.map(({ dqdl }) => dqdl).join(), WRITTEN_POLICIES)).tables;
    expect(whole.score).toBe(8 / 14);
  });

  test("the patterns match whole values, so every claim's dates fail them", async () => {
    const patterns = rules.filter(({ dqdl }) => dqdl.includes('matches')).map(({ dqdl }) => dqdl);
    const [{ rules: results }] = (await judge(patterns.join(), pathOf('data/syntheticgeneral-claim-data.csv'))).tables;
    const { StartDate, EndDate } = expected.general_rules_on_claim_data_failing_rows;
    expect(results.map(({ failedRows }) => failedRows)).toEqual([StartDate.whole_value, EndDate.whole_value]);
  });
});

test('life policies pass their rules, also after the join to claims', async () => {
  const rules = rulesOf('SyntheticLifeData-PolicyData');
  const [policies, claims] = ['policy', 'claim'].map((name) => pathOf(`data/syntheticlife-${name}-data.csv`));
  const lake = new TestLake({
    name: 'life',
    datasets: {
      policies: {
        source: { files: '*policy*' },
        columns: columnsOf(policies, {
          sumassured: 'bigint',
          policyeffectivedate: { type: 'date', formats: ['yyyy/M/d'] },
        }),
        rules: asSpecRules(rules.filter(({ stage }) => stage === 'after_transform')),
      },
      claims: { source: { files: '*claim*' }, columns: columnsOf(claims, { claimamount: 'bigint' }) },
    },
    gold: {
      joined: {
        sql: 'SELECT policyid, sumassured, claimamount FROM silver.policies LEFT JOIN silver.claims USING (policyid)',
        columns: { policyid: 'string', sumassured: 'bigint', claimamount: 'bigint' },
        rules: asSpecRules(rules.filter(({ stage }) => stage === 'after_sparksql')),
      },
    },
  });
  const { batches, gold, exitCode } = await lake.run(policies, claims);
  const results = rules.map(({ dqdl }) => ruleOf({ rules: [...batches[0].rules, ...gold[0].rules] }, nameOf(dqdl)));
  expect([exitCode, ...results.map(({ outcome }) => outcome)]).toEqual([0, ...Array(6).fill('pass')]);
  expect([results[0].measure, results[5].failedRows, results[5].checkedRows]).toEqual([1, 0, 10_138]);
  const { joined_rows, sum_sumassured, sum_claimamount } = expected.life_other;
  expect(await lake.values('SELECT count(*), sum(sumassured), sum(claimamount) FROM gold.joined')).toEqual([
    [String(joined_rows), sum_sumassured, sum_claimamount],
  ]);
});

test("every CustomSql rule of InsuranceLake's samples and documents runs", async () => {
  const texts = readFileSync(dataPath('dqdl/rules.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line) as { text: string; source: string })
    .filter(({ text, source }) => /insurancelake/i.test(source) && text.startsWith('CustomSql'))
    .map(({ text }) => text);
  const rows = jsonLines({
    PolicyNumber: [1, 2, 3, 4],
    policyid: [1, 2, 3, 4],
    lobcode: ['AUTO', 'HOME', 'AUTO', 'AUTO'],
    EffectiveDate: ['2026-03-01', '2026-01-01', '2025-06-01', '2025-01-01'],
    ExpirationDate: ['2027-03-01', '2027-01-01', '2026-06-01', '2024-01-01'],
    WrittenPremiumAmount: [4000, 8000, 1, 1],
    accidentyeartotalincurredamount: [5, 20, 30, null],
    claimlimit: [10, 10, 10, 10],
    earnedpremium: [1, 1, 30, 1],
    claimamount: [5, 10, 11, null],
    sumassured: [10, 10, 10, 10],
    claims_last_updated: ['2026-03-10 04:00:00', '2026-03-10 03:59:59', '2026-03-09 12:00:00', '2026-03-01 00:00:00'],
    policies_last_updated: ['2026-03-01 00:00:00', '2026-02-10 12:00:00', '2026-02-10 11:00:00', null],
  });
  const [{ rules }] = (
    await judge(texts.join(), folderOf({ 'rows.jsonl': rows })('rows.jsonl'), '--now', '2026-03-10T12:00:00Z')
  ).tables;
  expect(rules.map(({ measure }) => measure)).toEqual([1, 0.5, 0.75, 0.25, 6000, 0.75, 1, 2, 3, 2]);
});
