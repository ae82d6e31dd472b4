import { randomUUID } from 'node:crypto';
import { copyFile, link, mkdir, open, readFile, readdir, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { AssayError, codeOf, reasonOf } from '../common/errors';
import type { Store } from './store';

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

  async list(folder: string, startAfter = ''): Promise<string[]> {
    const entries = (await this.reading(folder, (path) => readdir(path, { withFileTypes: true }))) ?? [];
    return entries
      .filter((entry) => !entry.isDirectory() && !entry.name.startsWith('.'))
      .map(({ name }) => folder + name)
      .filter((key) => key > startAfter)
      .sort();
  }

  putIfAbsent(key: string, body: string): Promise<boolean> {
    return this.writing(key, async (path) => {
      // A link appears whole or not at all, and fails if the name is taken.
      const draft = join(dirname(path), `.${randomUUID()}.tmp`);
      try {
        await writeDurably(draft, 'wx', body);
        await link(draft, path);
        return true;
      } catch (error) {
        if (codeOf(error) === 'EEXIST') return false;
        throw error;
      } finally {
        await rm(draft, { force: true });
      }
    });
  }

  upload(key: string, source: string): Promise<void> {
    return this.writing(key, async (path) => {
      await rename(source, path).catch(() => copyFile(source, path));
      await writeDurably(path, 'r+');
    });
  }

  localPath(key: string): Promise<string> {
    return Promise.resolve(this.locate(key));
  }

  delete(key: string): Promise<void> {
    return rm(this.locate(key), { force: true });
  }

  private async reading<Result>(key: string, read: (path: string) => Promise<Result>): Promise<Result | undefined> {
    try {
      return await read(this.locate(key));
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return undefined;
      throw new AssayError(`Cannot read ${this.locate(key)}: ${reasonOf(error)}`, { cause: error });
    }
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
async function writeDurably(path: string, flags: string, body?: string): Promise<void> {
  const file = await open(path, flags);
  try {
    if (body !== undefined) await file.writeFile(body);
    await file.datasync();
  } finally {
    await file.close();
  }
}
