// The README's output and install line, in this process. test/interop/package.test.ts follows all of it from the tarball.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json';
import { assay, temporaryFolder } from '../support/lake';
import { samples } from '../support/pages';

const incoming = join(__dirname, '../../examples/incoming');

test('init and run give what the README shows, and customer 999 releases the order', async () => {
  const folder = temporaryFolder();
  const [spec, lake, late] = ['shop.yaml', 'lake', 'customers_2.csv'].map((name) => join(folder, name));
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies: { 'cdk-assay': manifest.version } }));
  const { nextSteps } = JSON.parse((await assay('init', incoming, '--out', spec, '--json')).stdout);
  expect(nextSteps).toContain(/^npm install --save-dev .*/m.exec(samples('README.md', 'sh').join(''))?.[0]);
  expect((await assay('run', spec, incoming, '--lake', lake)).stdout).toContain(samples('README.md', 'text')[0]);

  const [rule] = samples('README.md', 'yaml');
  const drafted = readFileSync(spec, 'utf8');
  expect(drafted).toContain(rule.replace(' }', ', action: mark }'));
  writeFileSync(spec, drafted.replace(/known_customer: .*\n/, rule));
  expect((await assay('rebuild', spec, '--lake', lake)).exitCode).toBe(0);
  writeFileSync(late, 'Customer ID,E-mail,Country\n999,late@example.com,DE\n');
  const { released } = JSON.parse((await assay('run', spec, late, '--lake', lake, '--json')).stdout);
  expect(released).toMatchObject([{ dataset: 'orders', rows: { published: 1 } }]);
});
