/** Which files are one dataset: those of one pattern of name whose columns and settings agree. */
import { posix, resolve, sep } from 'node:path';
import { foldedName } from '../../common/words';
import { formatOfName } from '../../intake/format';
import type { FoundFile } from '../../pipeline/find-files';
import type { SourceSpec } from '../../spec/source';
import type { Outline, OutlinedColumn } from './outline';
import { headerWords } from './vocabulary';

export interface OutlinedFile {
  readonly file: FoundFile;
  readonly outline: Outline;
}

export interface Group {
  /** The words that the files' names share. */
  words: readonly string[];
  readonly files: OutlinedFile[];
}

/** What differs between the deliveries of one dataset: numbers, dates, unique ids and the marks of copies. */
const CHANGING =
  /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|(?<![a-z\d])(?=[a-f]*\d)[\da-f]{8,}(?![a-z\d])|(?<![a-z])(?:[qvc](?=\d)|copy(?![a-z])|(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)(?![a-z]))|\d+(?:t\d+)?(?:z(?![a-z]))?/gi;
/** What tools call the files of a table, which then has its folder's name. */
const NAMELESS = /^(part|data|file|chunk|batch|run|export|output|r|m|snappy|zstd|gz)$/;
/** Files with this many columns in common are not alike by chance, as two lists of `id` and `name` are. */
const TELLING_COLUMNS = 4;

export function splitName(name: string): { stem: string; extension: string } {
  const [, stem = '', extension = ''] = /^(.+?)((?:\.[a-z]\w*)?(?:\.gz(?:ip)?)?)$/is.exec(posix.basename(name)) ?? [];
  return { stem, extension };
}

/** The name with `*` for what changes from file to file. In a lone name, the digits of `ipv4` are part of it. */
export function namePattern(stem: string, isLone: boolean): string {
  const isOwn = (part: string, at: number): boolean =>
    isLone && /^\d\d?$/.test(part) && /\p{L}/u.test(stem[at - 1] ?? '');
  return stem
    .replace(CHANGING, (part, at: number) => (isOwn(part, at) ? part : '*'))
    .replace(/\*[\W_]*\*|\*[\W_]+$/g, '*');
}

function wordsOf(text: string): string[] {
  return headerWords(text.replace(CHANGING, ' '));
}

/** The nearest folder that is not a partition such as `2026/03` or `day=2026-03-14`. */
export function tableFolder(path: string): string | undefined {
  return path
    .split('/')
    .slice(0, -1)
    .findLast((folder) => !folder.includes('=') && wordsOf(folder).length > 0);
}

export function isNameless(name: string): boolean {
  return wordsOf(splitName(name).stem).every((word) => NAMELESS.test(word));
}

function nameWords(file: FoundFile): string[] {
  const { name } = file;
  const own = wordsOf(splitName(name).stem);
  const isNumbered = /\d/.test(splitName(name).stem) || name.includes('/');
  return isNameless(name) && isNumbered ? wordsOf(folderOf(file) ?? own.join(' ')) : own;
}

export function columnKey({ header, position }: OutlinedColumn): string {
  return position === undefined ? header : `${position}\0${header}`;
}

export function groupFiles(files: readonly OutlinedFile[]): Group[] {
  const groups: Group[] = [];
  for (const next of files) {
    const words = nameWords(next.file);
    const columns = foldedKeys(next);
    const group = groups.find(({ words: known, files: members }) => {
      const [first] = members as [OutlinedFile];
      const others = foldedKeys(first);
      const shared = [...columns].filter((key) => others.has(key)).length;
      const isSameShape = shared === columns.size && shared === others.size;
      const isNamed = next.outline.columns.some(({ header }) => header !== '');
      const isAlike =
        known.join() === words.join()
          ? isSameShape || (isNamed && shared > 0.6 * Math.max(columns.size, others.size))
          : isSameShape &&
            isNamed &&
            shared >= TELLING_COLUMNS &&
            sharedWords(known, words).length >= Math.max(1, known.length - 1, words.length - 1);
      return isAlike && readAlike(members, next);
    });
    if (!group) groups.push({ words, files: [next] });
    else {
      group.words = sharedWords(group.words, words);
      group.files.push(next);
    }
  }
  return groups.map((group) => (groups.some((other) => haveNamesakes(group, other)) ? withFolders(group) : group));
}

const folderOf = ({ path }: FoundFile): string | undefined => tableFolder(resolve(path).replaceAll(sep, '/'));

/** Whether only their folders tell the files of two groups apart, as with `crm/export.csv` and `erp/export.csv`. */
function haveNamesakes(group: Group, other: Group): boolean {
  const [{ file }] = group.files as [OutlinedFile];
  const pattern = ({ name }: FoundFile): string => namePattern(name, false).toLowerCase();
  return (
    group !== other &&
    other.files.some((next) => pattern(next.file) === pattern(file) && folderOf(next.file) !== folderOf(file))
  );
}

/** The group as it would be if the folder above each file's own had been given. */
function withFolders({ words, files }: Group): Group {
  const renamed = files.map(({ file, outline }) => {
    const parts = resolve(file.path).split(sep);
    const name = parts.slice(parts.lastIndexOf(folderOf(file) ?? '', -2)).join('/');
    return { outline, file: name.length > file.name.length ? { ...file, name } : file };
  });
  const [{ file }] = renamed as [OutlinedFile];
  return { words: isNameless(file.name) ? nameWords(file) : words, files: renamed };
}

function foldedKeys({ outline }: OutlinedFile): Set<string> {
  return new Set(outline.columns.map((column) => foldedName(columnKey(column))));
}

/** The words with which both begin, or else those with which both end. */
function sharedWords(a: readonly string[], b: readonly string[]): string[] {
  const start = (one: readonly string[], other: readonly string[]): string[] =>
    one.filter((_, at) => one.slice(0, at + 1).every((word, place) => word === other[place]));
  const leading = start(a, b);
  return leading.length > 0 ? leading : start(a.toReversed(), b.toReversed()).reverse();
}

/** Whether one `source` reads them all. A run finds the header's row by itself, and ASCII fits every code page. */
function readAlike(members: readonly OutlinedFile[], next: OutlinedFile): boolean {
  const settings = ({ outline: { source } }: OutlinedFile): string =>
    JSON.stringify({ ...source, encoding: undefined, headerRow: undefined });
  const encoding = ({ outline }: OutlinedFile): string | undefined =>
    outline.source.encoding ?? (outline.isUtf8 ? 'utf-8' : undefined);
  const [first] = members as [OutlinedFile];
  const isTyped = ({ file }: OutlinedFile): boolean => formatOfName(file.name) === 'parquet';
  const clashes = (other: OutlinedFile): boolean => (encoding(other) ?? encoding(next)) !== encoding(next);
  return (
    settings(first) === settings(next) &&
    isTyped(first) === isTyped(next) &&
    (encoding(next) === undefined || !members.some(clashes))
  );
}

/** A setting that skips rows would lose records of a file that does not need it. */
const SKIPPING = ['header', 'headerRow', 'skipAfterHeader', 'footerRows'];

export function sharedSource(files: readonly OutlinedFile[]): SourceSpec {
  const sources = files.map(({ outline }) => new Map<string, unknown>(Object.entries(outline.source)));
  const settings = new Map(sources.toReversed().flatMap((source) => [...source]));
  const isShared = ([key, value]: [string, unknown]): boolean =>
    !SKIPPING.includes(key) || sources.every((source) => source.get(key) === value);
  return Object.fromEntries([...settings].filter(isShared));
}
