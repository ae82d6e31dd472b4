import type { Area, Store, StoredFile } from './store';

/** A second lake that has its own files, but for one area that it shares with the first. */
export class ShadowStore implements Store {
  constructor(
    private readonly lake: Store,
    private readonly shared: Area,
    private readonly own: Store,
  ) {}

  locate(key: string): string {
    return this.storeOf(key).locate(key);
  }

  get(key: string): Promise<string | undefined> {
    return this.storeOf(key).get(key);
  }

  getBytes(key: string): Promise<Uint8Array | undefined> {
    return this.storeOf(key).getBytes(key);
  }

  put(key: string, body: string | Uint8Array): Promise<void> {
    return this.storeOf(key).put(key, body);
  }

  putIfAbsent(key: string, body: string): Promise<boolean> {
    return this.storeOf(key).putIfAbsent(key, body);
  }

  list(folder: string, startAfter?: string): Promise<string[]> {
    return this.storeOf(folder).list(folder, startAfter);
  }

  walk(folder: string): Promise<StoredFile[]> {
    return this.storeOf(folder).walk(folder);
  }

  upload(key: string, path: string): Promise<void> {
    return this.storeOf(key).upload(key, path);
  }

  localPath(key: string, scratchDir: string): Promise<string> {
    return this.storeOf(key).localPath(key, scratchDir);
  }

  delete(key: string): Promise<void> {
    return this.storeOf(key).delete(key);
  }

  private storeOf(key: string): Store {
    return key.startsWith(`${this.shared}/`) ? this.lake : this.own;
  }
}
