import { randomUUID } from 'node:crypto';
import { renameSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Store, StoredFile } from '../../lib/lake/store';

type Entry = Omit<StoredFile, 'key'> & { body?: Buffer; path?: string };

/** A store that costs nothing to copy. Uploaded files never change, so all copies share them in `folder`. */
export class MemoryStore implements Store {
  constructor(
    private readonly folder: string,
    private readonly entries = new Map<string, Entry>(),
  ) {}

  copy() {
    return new MemoryStore(this.folder, new Map(this.entries));
  }

  locate(key: string) {
    return `memory:${key}`;
  }

  async get(key: string) {
    return this.entries.get(key)?.body?.toString();
  }

  async getBytes(key: string) {
    return this.entries.get(key)?.body;
  }

  async put(key: string, body: string | Uint8Array) {
    this.entries.set(key, { body: Buffer.from(body), size: body.length, writtenAt: Date.now() });
  }

  async putIfAbsent(key: string, body: string) {
    if (this.entries.has(key)) return false;
    await this.put(key, body);
    return true;
  }

  async list(folder: string, startAfter = '') {
    const keys = (await this.walk(folder)).map(({ key }) => key);
    return keys.filter((key) => !key.includes('/', folder.length) && key > startAfter).sort();
  }

  async walk(folder: string) {
    const inside = [...this.entries].filter(([key]) => key.startsWith(folder));
    return inside.map(([key, { size, writtenAt }]) => ({ key, size, writtenAt }));
  }

  async upload(key: string, source: string) {
    const path = join(this.folder, `${randomUUID()}.parquet`);
    renameSync(source, path);
    this.entries.set(key, { path, size: statSync(path).size, writtenAt: Date.now() });
  }

  async localPath(key: string) {
    const path = this.entries.get(key)?.path;
    if (path === undefined) throw new Error(`${key} does not exist.`);
    return path;
  }

  async delete(key: string) {
    this.entries.delete(key);
  }
}
