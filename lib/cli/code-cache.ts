/** To compile the command's bundle takes as long as to judge a small file, so the build keeps V8's bytecode beside it. */
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { Script } from 'node:vm';

type ModuleBody = (...parameters: [object, NodeJS.Require, object, string, string]) => void;

export interface CachedModule {
  readonly exports: unknown;
  /** False without a cache, and with one of another source or another Node. */
  readonly usedCache: boolean;
  /** Stores all that has been compiled so far. */
  writeCache(): void;
}

/** Loads a CommonJS file that has no `import()`. */
export function loadWithCodeCache(filename: string): CachedModule {
  const source = readFileSync(filename);
  const cachePath = `${filename}.cache`;
  // V8 itself would take the old code of a patched file of the same length, and that of another build of Node.
  const node = JSON.stringify([process.execPath, process.versions, process.platform, process.arch]);
  const digest = createHash('sha256').update(node).update(source).digest();
  const stored = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
  const cachedData = stored?.subarray(0, digest.length).equals(digest) ? stored.subarray(digest.length) : undefined;
  const wrapped = `(function (exports, require, module, __filename, __dirname) {${source.toString()}\n})`;
  const script = new Script(wrapped, { filename, cachedData });
  const module = { exports: {} };
  (script.runInThisContext() as ModuleBody)(
    module.exports,
    createRequire(filename),
    module,
    filename,
    dirname(filename),
  );
  return {
    exports: module.exports,
    usedCache: script.cachedDataRejected === false,
    writeCache() {
      writeFileSync(cachePath, Buffer.concat([digest, script.createCachedData()]));
    },
  };
}
