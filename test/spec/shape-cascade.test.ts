import { SpecError } from '../../lib/spec/problems';
import { validateSpec } from '../../lib/spec/validate';

test.each([{ query: { sql: { duckdb: 'SELECT 1' }, equals: 1 } }, { custom: { module: 'a.js', sql: {} } }])(
  'SQL that lacks an engine is a problem of the spec, within %j too',
  (rule) => {
    const spec = { name: 'a', datasets: { items: { columns: { id: 'int' }, rules: { rule } } } };
    expect(() => validateSpec(spec)).toThrow(SpecError);
    expect(() => validateSpec(spec)).toThrow(/rules\.rule\.\w+\.sql/);
  },
);
