import type { Store, StoredFile } from './store';

/** Reads a lake but keeps every write in another store, so that a dry run can go through all the real steps. */
export class OverlayStore implements Store {
  private readonly uploaded = new Set<string>();

  constructor(
    private readonly lake: Store,
    private readonly changes: Store,
  ) {}

  locate(key: string): string {
    return this.lake.locate(key);
  }

  async get(key: string): Promise<string | undefined> {
    return (await this.changes.get(key)) ?? this.lake.get(key);
  }

  async getBytes(key: string): Promise<Uint8Array | undefined> {
    return (await this.changes.getBytes(key)) ?? this.lake.getBytes(key);
  }

  put(key: string, body: string | Uint8Array): Promise<void> {
    return this.changes.put(key, body);
  }

  async putIfAbsent(key: string, body: string): Promise<boolean> {
    return (await this.lake.get(key)) === undefined && this.changes.putIfAbsent(key, body);
  }

  async list(folder: string, startAfter?: string): Promise<string[]> {
    const lists = await Promise.all([this.lake, this.changes].map((store) => store.list(folder, startAfter)));
    return [...new Set(lists.flat())].sort();
  }

  async walk(folder: string): Promise<StoredFile[]> {
    const lists = await Promise.all([this.lake, this.changes].map((store) => store.walk(folder)));
    return [...new Map(lists.flat().map((file) => [file.key, file])).values()];
  }

  async upload(key: string, path: string): Promise<void> {
    await this.changes.upload(key, path);
    this.uploaded.add(key);
  }

  localPath(key: string, scratchDir: string): Promise<string> {
    return (this.uploaded.has(key) ? this.changes : this.lake).localPath(key, scratchDir);
  }

  delete(key: string): Promise<void> {
    return this.changes.delete(key);
  }
}
