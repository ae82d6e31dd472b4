import { readFileSync } from 'node:fs';
import Ajv from 'ajv/dist/2019';
import fc from 'fast-check';
import { parse } from 'yaml';
import { importOdcs } from '../../lib/interop/odcs';
import { contractAsYaml, exportOdcs } from '../../lib/interop/odcs/export';
import type { LakehouseSpec } from '../../lib/spec/types';
import { KNOWN_SPECS, randomSpec, roundTrip } from '../odcs/support';
import { TestLake, assay, failuresOf } from '../support/lake';
import { dataPath } from './support/data';

const read = (...path: string[]): unknown => parse(readFileSync(dataPath('contracts', ...path), 'utf8'));
const schema = read('odcs-schema', 'odcs-json-schema-v3.1.0.json') as object;
const validate = new Ajv({ strict: false, validateFormats: false }).compile(schema);
const EXPECTED = Object.entries(
  read('odcs', 'expected.json') as Record<string, { quality_rules: number; valid_against: Record<string, boolean> }>,
);

function schemaErrors(spec: LakehouseSpec) {
  validate(parse(contractAsYaml(exportOdcs(spec))));
  return validate.errors ?? [];
}

describe.each(EXPECTED)('%s', (file, expected) => {
  test('gets the verdict of Python jsonschema from the validator used here', () => {
    expect(validate(read('odcs', file))).toBe(expected.valid_against['v3.1.0']);
  });

  test('imports to a valid spec, accounts for each quality rule, and exports again', async () => {
    const { spec, carried, leftBehind } = await importOdcs(read('odcs', file));
    expect(await assay('validate', new TestLake(spec).specPath)).toMatchObject({ exitCode: 0 });
    const places = [...carried, ...leftBehind]
      .map(({ where }) => where)
      .filter((where) => /quality\[\d+\]$/.test(where));
    expect(new Set(places).size).toBe(expected.quality_rules);
    expect(schemaErrors(spec)).toEqual([]);
    const { before, after, warnings } = await roundTrip(spec);
    expect([after, warnings]).toEqual([before, []]);
  });
});

test("the standard's own example quarantines the values that its query counts", async () => {
  const { spec } = await importOdcs(read('odcs', 'bitol-column-accuracy.odcs.yaml'));
  const lake = new TestLake(spec);
  expect(failuresOf(await lake.load('DataValue\n0\n0.1\n499.9\n500\n'))).toEqual({ DataValue_check: 2 });
  expect(await lake.column('SELECT DataValue FROM silver.Air_Quality ORDER BY 1')).toEqual([0.1, 499.9]);
});

describe('an export is valid against the 3.1 schema', () => {
  test.each(KNOWN_SPECS)('%s', (_name, spec) => expect(schemaErrors(spec())).toEqual([]));

  test('random specs', () => {
    const numRuns = Number(process.env.ASSAY_RANDOM_SPECS ?? 30);
    fc.assert(
      fc.property(randomSpec, (spec) => expect(schemaErrors(spec)).toEqual([])),
      { numRuns, seed: numRuns, endOnFailure: true },
    );
  });
});
