import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const root = join(__dirname, '..', '..');

/** The README and each page of the manual, by its path from the project's root. */
export const PAGES: readonly string[] = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** A fenced block of a page. */
export interface Block {
  readonly page: string;
  /** The line of the opening fence. */
  readonly line: number;
  readonly language: string;
  readonly code: string;
}

export const readPage = (page: string): string => readFileSync(join(root, page), 'utf8');

/** Every fenced block of a page, in order. A block inside a list loses the list's indentation. */
export function blocksOf(page: string): Block[] {
  const text = readPage(page);
  return [...text.matchAll(/^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm)].map((match) => {
    const [, indentation, , language, code] = match;
    return {
      page,
      line: text.slice(0, match.index).split('\n').length,
      language: language.trim(),
      code: code.replace(new RegExp(`^${indentation}`, 'gm'), ''),
    };
  });
}

/** The code of a page's blocks in one language, in order: `samples('docs/spec.md', 'yaml')`. */
export function samples(page: string, language: string): string[] {
  const found = blocksOf(page).filter((block) => block.language === language);
  if (found.length === 0) throw new Error(`${page} has no ${language} sample.`);
  return found.map(({ code }) => code);
}
