/**
 * The top-level folders of a lake. `control` holds the claims and staged work that make each batch count once.
 * On AWS each area maps to a bucket and prefix.
 */
export const AREAS = ['bronze', 'silver', 'gold', 'quarantine', 'quality', 'control'] as const;
export type Area = (typeof AREAS)[number];

export interface StoredFile {
  readonly key: string;
  readonly size: number;
  /** When it was last written, in milliseconds since the epoch. */
  readonly writtenAt: number;
}

/** Where a lake's files are kept. A key is a `/`-separated path whose first part is an area. */
export interface Store {
  /** The key as a path or an S3 URI, for messages. */
  locate(key: string): string;
  /** The whole of a small file, or nothing if there is none. */
  get(key: string): Promise<string | undefined>;
  /** Like `get`, for a file that is not text. */
  getBytes(key: string): Promise<Uint8Array | undefined>;
  /** Creates or replaces a small file in one step. */
  put(key: string, body: string | Uint8Array): Promise<void>;
  /**
   * Creates a small file in one step, unless it exists. After a lost reply and a retry, the caller's own write can
   * give `false`: use `settle` to learn what is there.
   */
  putIfAbsent(key: string, body: string): Promise<boolean>;
  /** The keys directly in a folder (given with its final `/`) that sort after `startAfter`, in order. */
  list(folder: string, startAfter?: string): Promise<string[]>;
  /** Every file in a folder (given with its final `/`) and in those below it, in any order. */
  walk(folder: string): Promise<StoredFile[]>;
  /** Stores a local file, which may be moved, under a key that nothing else uses. */
  upload(key: string, path: string): Promise<void>;
  /** The file's path on this machine, after a download into `scratchDir` if it is remote. */
  localPath(key: string, scratchDir: string): Promise<string>;
  /** Removes a file if it exists. */
  delete(key: string): Promise<void>;
}
