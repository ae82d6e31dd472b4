import { AssayError } from '../common/errors';
import type { Store } from './store';

/** Creates the file unless it exists, and returns what it holds now: the caller's body or an earlier one. */
export async function settle(store: Store, key: string, body: string): Promise<string> {
  return (await store.putIfAbsent(key, body)) ? body : ((await store.get(key)) ?? settle(store, key, body));
}

export async function settleJson<Value>(store: Store, key: string, value: Value): Promise<Value> {
  return JSON.parse(await settle(store, key, JSON.stringify(value))) as Value;
}

export async function getJson<Value>(store: Store, key: string): Promise<Value | undefined> {
  const text = await store.get(key);
  if (text === undefined) return undefined;
  try {
    return JSON.parse(text) as Value;
  } catch (cause) {
    throw new AssayError(`${store.locate(key)} is damaged: it is not JSON. Restore it from a backup.`, { cause });
  }
}
