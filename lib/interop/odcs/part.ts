import { stringify } from 'yaml';
import { counted, shortened } from '../../common/words';
import { isMap } from '../draft/notes';
import type { Origin } from '../import/ledger';
import { NotCarried, orNotCarried } from '../import/not-carried';
import type { LeftBehind } from '../import/types';
import { OWN_NAME } from './vocabulary';

export type Data = Record<string, unknown>;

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
  const text = typeof value === 'string' ? value : stringify(value ?? null, { collectionStyle: 'flow', lineWidth: 0 });
  return shortened(text.replace(/\s+/g, ' ').trim(), 200);
}

/** The parts of a contract that the spec lacks, or has with another meaning. */
export class Losses {
  readonly leftBehind: LeftBehind[] = [];
  readonly changed: LeftBehind[] = [];
  readonly parts: Part[] = [];

  /** The result of `read`, or nothing after listing why there is none. */
  attempt<Result>(origin: Origin, read: () => Result): Result | undefined {
    const result = orNotCarried(read);
    if (!(result instanceof NotCarried)) return result;
    this.leftBehind.push({ ...origin, why: result.message });
    return undefined;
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

/** These would crowd out what an entry checks. */
const LAST_IN_BRIEF = ['description', 'dimension', 'severity', 'businessImpact'];

/** A map in a contract. It remembers which keys were read, so that none is dropped in silence. */
export class Part {
  private readonly read = new Set<string>();
  private readonly lists = new Map<string, Part[]>();

  constructor(
    readonly data: Data,
    readonly where: string,
    readonly losses: Losses,
  ) {
    losses.parts.push(this);
  }

  /** The part itself, or one of its keys. */
  origin(key?: string): Origin {
    if (key !== undefined) return { where: this.placeOf(key), what: inBrief(this.data[key]) };
    const telling = Object.entries(omit(this.data, ['customProperties', 'type', ...LAST_IN_BRIEF]));
    const pairs = [...telling, ...Object.entries(pick(this.data, LAST_IN_BRIEF))];
    return { where: this.where, what: inBrief(pairs.map(([name, value]) => `${name}: ${inBrief(value)}`).join(', ')) };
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
    if (typeof value === 'boolean') return value;
    if (typeof value === 'string' && /^(true|false|yes|no)$/i.test(value)) return /^(true|yes)$/i.test(value);
    this.refuse(key, 'true or false');
    return undefined;
  }

  child(key: string): Part | undefined {
    const value = this.value(key);
    if (isMap(value)) return new Part(value, this.placeOf(key), this.losses);
    this.refuse(key, 'a map of keys to values');
    return undefined;
  }

  children(key: string): Part[] {
    const known = this.lists.get(key);
    if (known) return known;
    const value = this.value(key);
    if (!Array.isArray(value)) this.refuse(key, 'a list');
    const parts = (Array.isArray(value) ? (value as unknown[]) : []).flatMap((item, position) => {
      const isNamed = isMap(item) && typeof item.name === 'string' && key !== 'quality';
      const where = `${this.placeOf(key)}[${isNamed ? String(item.name) : position}]`;
      if (isMap(item)) return [new Part(item, where, this.losses)];
      this.losses.leftBehind.push({ where, what: inBrief(item), why: 'This must be a map of keys to values.' });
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
    return isMap(found) && isMap(found.value) ? found.value : undefined;
  }

  /** Counts the keys as read, or all of them if none is named. */
  skip(...keys: readonly string[]): void {
    for (const key of keys.length > 0 ? keys : Object.keys(this.data)) this.read.add(key);
  }

  leave(key: string, why: string): void {
    this.skip(key);
    this.losses.leftBehind.push({ ...this.origin(key), why });
  }

  /** Lists each rule here and below, and counts all the rest as read. */
  leaveRules(why: string): void {
    for (const entry of [...this.children('quality'), ...this.children('relationships')]) {
      entry.skip();
      this.losses.leftBehind.push({ ...entry.origin(), why });
    }
    for (const part of [...this.children('properties'), this.child('items')]) part?.leaveRules(why);
    this.skip();
  }

  change(key: string, why: string): void {
    this.losses.changed.push({ ...this.origin(key), why });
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
  return isMap(item) && item.property === OWN_NAME && isMap(item.value);
}
