import { posix } from 'node:path';
import { takesFile } from '../../pipeline/route';
import type { FoundFile } from '../../pipeline/find-files';
import { isNameless, namePattern, splitName, tableFolder } from './group';

/** The most general glob that takes all of `own` and none of `others`, so that later deliveries match too. */
export function globFor(own: readonly FoundFile[], others: readonly FoundFile[]): string {
  const names = own.map(({ name }) => name);
  const extension = anyOf(names.map((name) => escaped(splitName(name).extension.toLowerCase())));
  const stems = names.map((name) => splitName(name).stem);
  const patterns = stems.map((stem) => escaped(namePattern(stem.replaceAll('*', '0'), own.length === 1)));
  const start = sharedStart(patterns)
    .replace(/\*.*|\\$/s, '')
    .replace(/[\s_.(\\-]+$/, '');
  const end = reversed(sharedStart(patterns.map(reversed))).replace(/.*\*/s, '');
  const isNumbered = stems.every((stem) => /^\d/.test(stem));
  const byName = [
    ...(start !== '' ? [`${start}*`] : /\p{L}/u.test(end) ? [`*${end}`] : [isNumbered ? '[0-9]*' : '*']),
    anyOf(patterns),
    anyOf(patterns.map((pattern) => pattern.replaceAll('*', '[0-9]*'))),
  ].map((stem) => stem + extension);
  const folders = names.map(tableFolder);
  const folder = folders.includes(undefined) ? undefined : anyOf(folders.map((name = '') => escaped(name)));
  const byFolder =
    folder === undefined ? [] : [`**/${folder}/**/*${extension}`, ...byName.map((glob) => `**/${folder}/**/${glob}`)];
  const exact = [anyOf(names.map((name) => escaped(posix.basename(name)))), anyOf(names.map(escaped))];
  // A run that is given the table's own folder does not see that folder's name, so a glob on the file's name is safer.
  const candidates = [...byName, ...(names.every(isNameless) ? byFolder : byFolder.toReversed())];
  const takes = (files: string, { dataset, name }: FoundFile): boolean =>
    takesFile({ ...dataset, source: { files } }, name);
  const fits = (glob: string): boolean =>
    own.every((file) => takes(glob, file)) && !others.some((file) => takes(glob, file));
  return [...candidates, ...exact].find(fits) ?? anyOf(names.map(escaped));
}

/** `*` is left as it is: `namePattern` puts it there. */
function escaped(text: string): string {
  return text.replace(/[\\?[\]{}()!+@,|"]/g, '\\$&');
}

function anyOf(globs: readonly string[]): string {
  const different = [...new Map(globs.map((glob) => [glob.toLowerCase(), glob])).values()];
  return different.length === 1 ? different.join() : `{${different.join()}}`;
}

function reversed(text: string): string {
  return Array.from(text).reverse().join('');
}

function sharedStart([first = '', ...others]: readonly string[]): string {
  let length = first.length;
  for (const other of others)
    while (other.slice(0, length).toLowerCase() !== first.slice(0, length).toLowerCase()) length--;
  return first.slice(0, length);
}
