import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Recent } from '../../lib/common/recent';
import { withOperations } from '../../lib/lake/per-store';
import type { Store } from '../../lib/lake/store';

const SMALL_BYTES = 2 ** 20;

/** A name with a random id is given once, so even a table that was deleted and made again has no other bytes under it. */
const NAMED_ONCE = /\/part-[\da-f-]{36}\.snappy\.parquet$/;

/** The same store, which does not download a small file of a table that it has in `kept`, by its location. */
export function keepingSmallFiles(store: Store, kept: Recent<Buffer>): Store {
  const readIfSmall = (key: string, path: string): Buffer | undefined =>
    NAMED_ONCE.test(key) && statSync(path).size <= SMALL_BYTES ? readFileSync(path) : undefined;
  const keep = (key: string, bytes: Buffer | undefined): void => {
    if (bytes) kept.set(store.locate(key), bytes, bytes.length);
  };
  return withOperations(store, {
    async upload(key, path) {
      const bytes = readIfSmall(key, path);
      await store.upload(key, path);
      keep(key, bytes);
    },
    async localPath(key, scratchDir) {
      const bytes = kept.get(store.locate(key));
      if (!bytes) {
        const downloaded = await store.localPath(key, scratchDir);
        keep(key, readIfSmall(key, downloaded));
        return downloaded;
      }
      const path = join(scratchDir, basename(key));
      if (!existsSync(path)) writeFileSync(path, bytes);
      return path;
    },
  });
}
