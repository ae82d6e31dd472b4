import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PAGES, readPage } from '../support/pages';

const root = join(__dirname, '../..');

const withoutBlocks = (page: string) => readPage(page).replace(/^( *)(`{3,})[^]*?^\1\2$/gm, '');

/** As GitHub makes them. */
function anchorsOf(page: string) {
  const headings = withoutBlocks(page).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function linksOf(page: string) {
  const text = withoutBlocks(page).replace(/`[^`\n]*`/g, '');
  return [...text.matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    page,
    target: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

const leadsNowhere = ({ target, anchor }: { target: string; anchor?: string }) =>
  !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));

test('every link leads to a file and a heading that exist', () => {
  const links = PAGES.flatMap(linksOf);
  expect(links.length).toBeGreaterThan(200);
  expect(links.filter(leadsNowhere)).toEqual([]);
});

test('the README leads to every page', () => {
  const listed = linksOf('README.md').map(({ target }) => target);
  expect(PAGES.filter((page) => page !== 'README.md' && !listed.includes(page))).toEqual([]);
});

test('every page that the code names exists', () => {
  const named = ['bench', 'bin', 'examples', 'lambda', 'lib', 'scripts']
    .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => `${folder}/${file}`))
    .filter((file) => /\.(ts|js|py)$/.test(file))
    .flatMap((file) =>
      [...readPage(file).matchAll(/(?<!--out )(docs\/[\w-]+\.md)(?:#([\w-]+))?/g)].map(([, target, anchor]) => ({
        file,
        target,
        anchor,
      })),
    );
  expect(named.length).toBeGreaterThan(5);
  expect(named.filter(leadsNowhere)).toEqual([]);
});
