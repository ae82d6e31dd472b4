import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { compileErrors } from './support/compile';
import { TestLake, assay } from './support/lake';
import { PAGES, readPage, samples } from './support/pages';

const root = join(__dirname, '..');

test("the README's spec and stack compile, and the spec prints what the README shows", async () => {
  const [spec, stack] = samples('README.md', 'ts');
  expect([...compileErrors(spec + stack.replace("import { shop } from './shop';", ''))]).toEqual([]);
  const lake = new TestLake('');
  const customers = lake.file('customers.csv', 'id,email\n1,a@example.com\n');
  const orders = lake.file(
    'orders.csv',
    'id,Customer ID,amount,day\n1,1,10,01/03/2026\n2,1,-5,01/03/2026\n3,9,7,02/03/2026\n',
  );
  const { stdout } = await assay('run', lake.file('shop.ts', spec), customers, orders, '--lake', lake.lake);
  expect(stdout).toContain(samples('README.md', 'console')[0].replace(/^\$.*\n/gm, ''));
});

test('the YAML spec is valid', async () => {
  expect(await assay('validate', new TestLake(samples('docs/spec.md', 'yaml')[0]).specPath)).toMatchObject({
    exitCode: 0,
  });
});

test('the rules and the custom check of their page run', async () => {
  const rules = Object.assign({}, ...samples('docs/rules.md', 'yaml').map((text) => parse(text).rules));
  const [check] = samples('docs/rules.md', 'ts');
  expect([...compileErrors(check)]).toEqual([]);
  const lake = TestLake.of({
    columns: { order_id: 'int', quantity: 'int', country: 'string', channel: 'string' },
    rules,
  });
  writeFileSync(join(lake.folder, 'checks.ts'), check);
  const batch = await lake.load('order_id,quantity,country,channel\n1,1,DE,web\n2,1,FR,web\n');
  expect([batch.status, batch.rules.at(-1)?.message]).toEqual([
    'published',
    'Orders came from 2 countries, after 0 last time.',
  ]);
});

test('every link between pages leads somewhere', () => {
  const anchorsOf = (page: string) =>
    readPage(page)
      .match(/^#+ .*/gm)
      ?.map((line) =>
        line
          .replace(/^#+ /, '')
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = PAGES.flatMap((page) =>
    [
      ...readPage(page)
        .replace(/```[^]*?```|`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(root, target)) && (!anchor || anchorsOf(target)?.includes(anchor))
        ? []
        : [`${page} ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});
