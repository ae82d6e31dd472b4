/** What is remembered of a lake lasts as long as its store: one command, or one invocation of a function. */
import type { Store } from './store';

const originals = new WeakMap<Store, Store>();

/** Gives one value for each store, made on first use. */
export function perStore<Value>(make: () => Value): (store: Store) => Value {
  const values = new WeakMap<Store, Value>();
  return (store) => {
    const original = originals.get(store) ?? store;
    const value = values.get(original) ?? make();
    values.set(original, value);
    return value;
  };
}

/** The same lake, and all that is remembered of it, with some operations done another way. */
export function withOperations(store: Store, operations: Partial<Store>): Store {
  const changed = Object.assign(Object.create(store) as Store, operations);
  originals.set(changed, originals.get(store) ?? store);
  return changed;
}
