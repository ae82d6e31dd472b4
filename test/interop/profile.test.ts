// Profiles of public data against figures that were computed with Python, and the page in a real Chromium.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { profileFiles } from '../../lib/interop/profile';
import { launchBrowser } from '../../scripts/browser';
import { folderOf } from '../profile/support';
import { assay, temporaryFolder } from '../support/lake';
import { dataPath } from './support/data';

const expectedIn = (folder: string) => JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8'));

test('Online Retail', async () => {
  const folder = dataPath('retail/online-retail');
  const { total } = expectedIn(folder);
  const { datasets } = await profileFiles([folder]);
  expect(datasets).toMatchObject([{ name: 'online_retail', rows: total.rows, malformed: 0 }]);
  expect(datasets[0].columns).toMatchObject([
    { type: 'string', distinct: total.invoices },
    { type: 'string' },
    { type: 'string', nulls: total.nulls_in_well_formed_rows.Description },
    { type: 'int' },
    { type: 'timestamp' },
    { type: 'decimal(10,2)', minimum: '0.00' },
    { type: 'bigint', nulls: total.nulls_in_well_formed_rows.CustomerID, distinct: total.customers },
    { type: 'string', distinct: Object.keys(total.revenue_by_country).length },
  ]);
});

test('Northwind', async () => {
  const folder = dataPath('retail/northwind');
  const expected = Object.entries<{ rows: number; nulls_in_well_formed_rows: object }>(expectedIn(folder).files);
  const { datasets } = await profileFiles([folder]);
  const found = datasets.map(({ name, rows, columns }) => [
    `${name}.csv`,
    [
      rows,
      Object.fromEntries(
        columns.flatMap(({ header, nulls, invalid }) => (nulls + invalid > 0 ? [[header, nulls]] : [])),
      ),
    ],
  ]);
  expect(Object.fromEntries(found)).toEqual(
    Object.fromEntries(expected.map(([name, file]) => [name, [file.rows, file.nulls_in_well_formed_rows]])),
  );
});

test('the forms that change only the spelling of dates, numbers and layout give the same values', async () => {
  const folder = dataPath('forms');
  const forms = readdirSync(folder).filter((name) =>
    /^(date-|decimal-|thousands-|units-|t\w+-rows?|metadata-|sep-|markdown-fence)/.test(name),
  );
  expect(forms.length).toBeGreaterThan(15);
  for (const form of forms) {
    const [{ rows, columns }] = (await profileFiles([join(folder, form)])).datasets;
    expect([form, rows, ...columns.slice(3, 6).map(({ minimum, maximum }) => `${minimum} ${maximum}`)]).toEqual([
      form,
      4,
      '2026-03-14 2026-11-23',
      '1 1200',
      '8.25 1234.50',
    ]);
  }
});

test('the page fetches nothing, shows text as text and fits a phone', async () => {
  const attack = '<img src=x onerror=alert(1)>';
  const folder = folderOf({ 'a.csv': `n,${attack}\n1,${attack}\n2,${'w'.repeat(300)}\n3,\nx,\n`, 'empty.csv': '' });
  const out = join(temporaryFolder(), 'profile.html');
  await assay('profile', folder, '--out', out);
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage({ viewport: { width: 375, height: 800 }, offline: true });
    const events: string[] = [];
    page.on('request', (request) => events.push(request.url()));
    page.on('console', (message) => events.push(message.text()));
    await page.goto(pathToFileURL(out).href);
    expect(await page.locator('.verdict').innerText()).toBe(
      '1 file cannot be read. 1 value does not fit its type. 4 rows in 1 file.',
    );
    expect(await page.locator('.column').nth(1).innerText()).toContain(attack);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(375);
    expect(events).toEqual([pathToFileURL(out).href]);
  } finally {
    await browser.close();
  }
});
