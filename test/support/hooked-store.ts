import type { Store } from '../../lib/lake/store';

/** Stands between a caller and a store. It may fail or wait, before it performs the operation or after. */
export type Hook = (operation: string, key: string, perform: () => Promise<unknown>) => Promise<unknown>;

type Operation = Exclude<keyof Store, 'locate'>;

const WRITES = {
  get: false,
  getBytes: false,
  list: false,
  walk: false,
  localPath: false,
  put: true,
  putIfAbsent: true,
  upload: true,
  delete: true,
} satisfies Record<Operation, boolean>;

export const isWrite = (operation: string): boolean => WRITES[operation as Operation];

/** A store whose every operation goes through the hook. It shares no cached table with `real`. */
export function hooked(real: Store, hook: Hook = (_operation, _key, perform) => perform()): Store {
  const store: Store = Object.create(real);
  for (const operation of Object.keys(WRITES) as Operation[]) {
    store[operation] = ((key: string, more: string) => hook(operation, key, () => real[operation](key, more))) as never;
  }
  return store;
}
