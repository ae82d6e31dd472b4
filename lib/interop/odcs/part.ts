import { counted, shortened } from '../../common/words';
import type { LeftBehind } from '../import/types';
import { OWN_NAME } from './vocabulary';

export type Data = Record<string, unknown>;

export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** A copy without the keys that have no value or an empty list or map. */
export function compact<Value extends object>(value: Value): Value {
  const isEmpty = (item: unknown): boolean => typeof item === 'object' && item !== null && !Object.keys(item).length;
  return Object.fromEntries(Object.entries(value).filter(([, item]) => item !== undefined && !isEmpty(item))) as Value;
}

export function omit(value: object, keys: readonly string[]): Data {
  return Object.fromEntries(Object.entries(value).filter(([key]) => !keys.includes(key)));
}

export function pick(value: object, keys: readonly string[]): Data {
  return Object.fromEntries(Object.entries(value).filter(([key, item]) => keys.includes(key) && item !== undefined));
}

/** A value of the contract on one line. */
export function inBrief(value: unknown): string {
  const text = typeof value === 'string' ? value : JSON.stringify(value ?? null);
  return shortened(text.replace(/\s+/g, ' ').trim(), 200);
}

/** A piece of the contract that a spec cannot say. The message gives the cause and what to do. */
export class NotCarried extends Error {}

/** Where something stands in the contract, and what it says. */
export type Origin = Pick<LeftBehind, 'where' | 'what'>;

/** What became of a contract's parts. */
export class Ledger {
  readonly leftBehind: LeftBehind[] = [];
  readonly changed: LeftBehind[] = [];
  readonly parts: Part[] = [];

  /** The result of `read`, or nothing after listing why there is none. */
  attempt<Result>(origin: Origin, read: () => Result): Result | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof NotCarried)) throw error;
      this.leftBehind.push({ ...origin, why: error.message });
      return undefined;
    }
  }

  /** Lists every key that nothing has read, once for all the places that have it. */
  listUnread(): void {
    const byKey = new Map<string, Origin[]>();
    for (const part of this.parts) {
      for (const key of part.unread()) byKey.set(key, [...(byKey.get(key) ?? []), part.origin(key)]);
    }
    for (const [key, [first, ...others]] of byKey) {
      const also = others.length > 0 ? `, here or in ${counted(others.length, 'other place')}` : '';
      const why = `A spec has no setting for "${key}"${also}. Keep the contract for it.`;
      if (first) this.leftBehind.push({ ...first, why });
    }
  }
}

/** A map in a contract. It remembers which keys were read, so that none is dropped in silence. */
export class Part {
  private readonly read = new Set<string>();
  private readonly lists = new Map<string, Part[]>();

  constructor(
    readonly data: Data,
    readonly where: string,
    readonly ledger: Ledger,
  ) {
    ledger.parts.push(this);
  }

  /** The part itself, or one of its keys. */
  origin(key?: string): Origin {
    if (key === undefined) return { where: this.where, what: inBrief(omit(this.data, ['customProperties'])) };
    return { where: this.placeOf(key), what: `${key}: ${inBrief(this.data[key])}` };
  }

  value(key: string): unknown {
    this.read.add(key);
    return this.data[key] ?? undefined;
  }

  /** YAML reads `name: 2024` as a number, which is still meant as text. */
  text(key: string): string | undefined {
    const value = this.value(key);
    if (typeof value === 'string' || typeof value === 'number') return String(value);
    this.refuse(key, 'text');
    return undefined;
  }

  flag(key: string): boolean | undefined {
    const value = this.value(key);
    if (/^(true|false|yes|no)$/i.test(inBrief(value))) return /^(true|yes)$/i.test(inBrief(value));
    this.refuse(key, 'true or false');
    return undefined;
  }

  child(key: string): Part | undefined {
    const value = this.value(key);
    if (isData(value)) return new Part(value, this.placeOf(key), this.ledger);
    this.refuse(key, 'a map of keys to values');
    return undefined;
  }

  children(key: string): Part[] {
    const known = this.lists.get(key);
    if (known) return known;
    const value = this.value(key);
    if (!Array.isArray(value)) this.refuse(key, 'a list');
    const parts = (Array.isArray(value) ? (value as unknown[]) : []).flatMap((item, position) => {
      const isNamed = isData(item) && typeof item.name === 'string' && key !== 'quality';
      const where = `${this.placeOf(key)}[${isNamed ? String(item.name) : position}]`;
      if (isData(item)) return [new Part(item, where, this.ledger)];
      this.ledger.leftBehind.push({ where, what: inBrief(item), why: 'This must be a map of keys to values.' });
      return [];
    });
    this.lists.set(key, parts);
    return parts;
  }

  /** The value of the custom property in which an export keeps what the standard has no field for. */
  own(): Data | undefined {
    const properties = this.data.customProperties;
    const found: unknown = Array.isArray(properties) ? properties.find(isOwnProperty) : undefined;
    if (Array.isArray(properties) && properties.every(isOwnProperty)) this.read.add('customProperties');
    return isData(found) && isData(found.value) ? found.value : undefined;
  }

  /** Counts the keys as read, or all of them if none is named. */
  skip(...keys: readonly string[]): void {
    for (const key of keys.length > 0 ? keys : Object.keys(this.data)) this.read.add(key);
  }

  leave(key: string, why: string): void {
    this.skip(key);
    this.ledger.leftBehind.push({ ...this.origin(key), why });
  }

  change(key: string, why: string): void {
    this.ledger.changed.push({ ...this.origin(key), why });
  }

  /** A key that is false or empty says nothing. */
  unread(): string[] {
    return Object.keys(compact(this.data)).filter((key) => !this.read.has(key) && (this.data[key] ?? false) !== false);
  }

  private placeOf(key: string): string {
    return this.where === '' ? key : `${this.where}.${key}`;
  }

  private refuse(key: string, expected: string): void {
    if (this.value(key) !== undefined) this.leave(key, `This must be ${expected}. Correct it in the contract.`);
  }
}

function isOwnProperty(item: unknown): boolean {
  return isData(item) && item.property === OWN_NAME && isData(item.value);
}
