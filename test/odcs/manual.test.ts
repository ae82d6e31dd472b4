import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { assay, temporaryFolder } from '../support/lake';
import { samples } from '../support/pages';

test("the manual's commands turn its contract into its spec, and that into a contract", async () => {
  const folder = temporaryFolder();
  const read = (name: string): unknown => parse(readFileSync(join(folder, name), 'utf8'));
  const [contract, spec] = samples('docs/odcs.md', 'yaml');
  writeFileSync(join(folder, 'orders.odcs.yaml'), contract);
  for (const line of samples('docs/odcs.md', 'sh')[0].trim().split('\n')) {
    const words = line.split(' ').map((word) => (word.endsWith('.yaml') ? join(folder, word) : word));
    expect(await assay(...words.slice(1))).toMatchObject({ exitCode: 0 });
  }
  expect(read('orders.yaml')).toEqual(parse(spec));
  expect(read('published.odcs.yaml')).toMatchObject({ id: 'shop', schema: [{ name: 'orders' }] });
});
