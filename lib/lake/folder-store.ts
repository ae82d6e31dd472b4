import { randomUUID } from 'node:crypto';
import { copyFile, link, lstat, mkdir, open, readFile, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { mapConcurrently } from '../common/concurrency';
import { AssayError, codeOf, reasonOf } from '../common/errors';
import type { Store, StoredFile } from './store';

/** The key of a file on its way to its name. Only a process that was killed leaves one behind. */
export const DRAFT = /\/\.[\da-f-]{36}\.tmp$/;

/** A lake in a folder. Several processes can share it, on any file system that has hard links. */
export class FolderStore implements Store {
  private readonly root: string;

  constructor(root: string) {
    this.root = resolve(root);
  }

  locate(key: string): string {
    return join(this.root, key);
  }

  get(key: string): Promise<string | undefined> {
    return this.reading(key, (path) => readFile(path, 'utf8'));
  }

  getBytes(key: string): Promise<Uint8Array | undefined> {
    return this.reading(key, (path) => readFile(path));
  }

  async list(folder: string, startAfter = ''): Promise<string[]> {
    const entries = (await this.reading(folder, (path) => readdir(path, { withFileTypes: true }))) ?? [];
    return entries
      .filter((entry) => !entry.isDirectory() && !entry.name.startsWith('.'))
      .map(({ name }) => folder + name)
      .filter((key) => key > startAfter)
      .sort();
  }

  async walk(folder: string): Promise<StoredFile[]> {
    const names = (await this.reading(folder, (path) => readdir(path))) ?? [];
    const files = await mapConcurrently(names, async (name) => {
      const key = folder + name;
      const status = await this.reading(key, (path) => lstat(path));
      if (status?.isDirectory()) return this.walk(`${key}/`);
      return status?.isFile() ? [{ key, size: status.size, writtenAt: status.mtimeMs }] : [];
    });
    return files.flat();
  }

  put(key: string, body: string | Uint8Array): Promise<void> {
    return this.drafting(key, body, rename);
  }

  putIfAbsent(key: string, body: string): Promise<boolean> {
    return this.drafting(key, body, async (draft, path) => {
      try {
        // A link appears whole or not at all, and fails if the name is taken.
        await link(draft, path);
        return true;
      } catch (error) {
        if (codeOf(error) === 'EEXIST') return false;
        throw error;
      }
    });
  }

  upload(key: string, source: string): Promise<void> {
    return this.writing(key, async (path) => {
      try {
        await rename(source, path).catch(() => copyFile(source, path));
        await writeDurably(path, 'r+');
      } catch (error) {
        // A file system that allots space late reports a full disk only when the file is flushed.
        await rm(path, { force: true });
        throw error;
      }
    });
  }

  localPath(key: string): Promise<string> {
    return Promise.resolve(this.locate(key));
  }

  async delete(key: string): Promise<void> {
    try {
      await rm(this.locate(key), { force: true });
    } catch (error) {
      throw new AssayError(`Cannot delete ${this.locate(key)}: ${reasonOf(error)}`, { cause: error });
    }
  }

  private async reading<Result>(key: string, read: (path: string) => Promise<Result>): Promise<Result | undefined> {
    try {
      return await read(this.locate(key));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw new AssayError(`Cannot read ${this.locate(key)}: ${reasonOf(error)}`, { cause: error });
    }
  }

  private drafting<Result>(
    key: string,
    body: string | Uint8Array,
    publish: (draft: string, path: string) => Promise<Result>,
  ): Promise<Result> {
    return this.writing(key, async (path) => {
      const draft = join(dirname(path), `.${randomUUID()}.tmp`);
      try {
        await writeDurably(draft, 'wx', body);
        return await publish(draft, path);
      } finally {
        await rm(draft, { force: true });
      }
    });
  }

  private async writing<Result>(key: string, write: (path: string) => Promise<Result>): Promise<Result> {
    const path = this.locate(key);
    try {
      await mkdir(dirname(path), { recursive: true });
      return await write(path);
    } catch (error) {
      throw new AssayError(`Cannot write ${path}: ${reasonOf(error)}`, { cause: error });
    }
  }
}

/** Flushes to the disk, so that a log entry never outlasts a power cut that its content did not. */
async function writeDurably(path: string, flags: string, body?: string | Uint8Array): Promise<void> {
  const file = await open(path, flags);
  try {
    if (body !== undefined) await file.writeFile(body);
    await file.datasync();
  } finally {
    await file.close();
  }
}
