import { listed } from '../../common/words';
import { isMap } from '../draft/notes';
import { NotCarried } from './not-carried';

export type Mapping = Readonly<Record<string, unknown>>;

/** A value of the source as it appears in a list of warnings. */
export function inSourceWords(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value ?? null);
}

/** The settings of one check or transform. It remembers which were read, so that none is passed over in silence. */
export class Settings {
  private readonly read = new Set<string>();
  private readonly given: Mapping;

  constructor(given: unknown) {
    if (!isMap(given)) throw new NotCarried('It is not a map of settings. Correct it in the source.');
    this.given = given;
  }

  /** A null counts as absent. */
  optional(key: string): unknown {
    this.read.add(key);
    return Object.hasOwn(this.given, key) ? (this.given[key] ?? undefined) : undefined;
  }

  has(key: string): boolean {
    const value = this.optional(key);
    return Array.isArray(value) ? value.length > 0 : value !== undefined;
  }

  value(key: string, fallback?: unknown): unknown {
    const value = this.optional(key) ?? fallback;
    if (value === undefined) throw new NotCarried(`It lacks "${key}". Add that to the source.`);
    return value;
  }

  text(key: string, fallback?: string): string {
    const value = this.value(key, fallback);
    return typeof value === 'string' ? value : refuse(key, value, 'text');
  }

  number(key: string, fallback?: number): number {
    const value = this.value(key, fallback);
    const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
    return typeof number === 'number' && Number.isFinite(number) ? number : refuse(key, value, 'a number');
  }

  flag(key: string, fallback = false): boolean {
    const value = this.value(key, fallback);
    const word = inSourceWords(value).toLowerCase();
    return word === 'true' || word === 'false' ? word === 'true' : refuse(key, value, 'true or false');
  }

  list(key: string): readonly unknown[] {
    const value = this.value(key);
    return Array.isArray(value) && value.length > 0 ? value : refuse(key, value, 'a list with something in it');
  }

  /** One text counts as a list of one. */
  texts(key: string): readonly string[] {
    const value = this.value(key);
    if (typeof value === 'string') return [value];
    return this.list(key).map((item) => (typeof item === 'string' ? item : refuse(key, value, 'a list of texts')));
  }

  unread(): string[] {
    return Object.keys(this.given).filter((key) => !this.read.has(key) && this.given[key] !== null);
  }

  refuseUnread(): void {
    const names = this.unread().map((key) => `"${key}"`);
    if (names.length > 0)
      throw new NotCarried(`Assay does not know what ${listed(names)} means here. Write the rule in the spec.`);
  }
}

function refuse(key: string, value: unknown, wanted: string): never {
  throw new NotCarried(`"${key}" must be ${wanted}, but is ${JSON.stringify(value)}. Correct it in the source.`);
}
