import { mkdir, realpath, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { DuckDBInstance, DuckDBTimestampTZValue } from '@duckdb/node-api';
import { UsageError } from '../../common/errors';
import { explainingFullScratch, makeScratch } from '../../common/scratch';
import { quoted } from '../../common/words';
import { stringLiteral } from '../../sql/quote';
import type { Limits, LocalEngine, LocalSession } from '../engine';
import { Connections } from './connections';
import { DuckDbSession } from './session';

export interface DuckDbOptions {
  /**
   * The files and folders that SQL may read besides the scratch folder. They must exist.
   *
   * @default - none
   */
  readonly readable?: readonly string[];
  /**
   * More folders that SQL may read, which need not exist yet.
   *
   * @default - none
   */
  readonly folders?: readonly string[];
  /**
   * Past this, DuckDB spills to the scratch folder.
   *
   * @default 1280
   */
  readonly memoryLimitMiB?: number;
  /**
   * The folder in which the scratch folder is made.
   *
   * @default - the system's temporary folder
   */
  readonly scratchParent?: string;
}

/** Embedded DuckDB that downloads nothing, works in UTC, and reaches only the files that it was given. */
export class DuckDbEngine implements LocalEngine {
  static async open(options: DuckDbOptions = {}): Promise<DuckDbEngine> {
    const scratchDir = await makeScratch(options.scratchParent ?? tmpdir());
    try {
      return new DuckDbEngine(await confinedInstance(scratchDir, options), scratchDir, memoryBytesOf(options));
    } catch (error) {
      await rm(scratchDir, { recursive: true, force: true });
      throw error;
    }
  }

  private sessions = 0;

  private constructor(
    private readonly instance: DuckDBInstance,
    readonly scratchDir: string,
    private readonly memoryBytes: number,
  ) {}

  withSession<Result>(work: (session: LocalSession) => Promise<Result>, limits?: Limits): Promise<Result> {
    return this.inSession(work, limits).catch((error: unknown) => {
      throw explainingFullScratch(error, dirname(this.scratchDir));
    });
  }

  private async inSession<Result>(work: (session: LocalSession) => Promise<Result>, limits?: Limits): Promise<Result> {
    const name = `session_${++this.sessions}`;
    const scratchDir = join(this.scratchDir, name);
    await mkdir(scratchDir);
    const connections = new Connections(this.instance, name);
    try {
      return await work(new DuckDbSession(connections, scratchDir, this.memoryBytes, limits));
    } finally {
      await connections.close();
      await rm(scratchDir, { recursive: true, force: true });
    }
  }

  async close(): Promise<void> {
    this.instance.closeSync();
    await rm(this.scratchDir, { recursive: true, force: true });
  }
}

function threadSetting(threads = ''): { threads?: string } {
  if (threads === '') return {};
  if (/^[1-9]\d{0,2}$/.test(threads)) return { threads };
  throw new UsageError(
    `ASSAY_THREADS is ${quoted(threads)}. Give a number from 1 to 999, or unset it to use every core.`,
  );
}

function memoryBytesOf({ memoryLimitMiB = 1280 }: DuckDbOptions): number {
  return Math.floor(memoryLimitMiB * 2 ** 20);
}

async function confinedInstance(scratchDir: string, options: DuckDbOptions): Promise<DuckDBInstance> {
  const folders = [scratchDir, ...(await Promise.all((options.folders ?? []).map(futureRealPath)))].map(
    (path) => path + sep,
  );
  const files: string[] = [];
  for (const path of options.readable ?? []) {
    const real = await realpath(path);
    if ((await stat(real)).isDirectory()) folders.push(real + sep);
    else files.push(real);
  }
  // The client otherwise prints zoned timestamps in the host's zone.
  DuckDBTimestampTZValue.timezoneOffsetInMinutes = 0;
  const instance = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    // The cache can serve old bytes for a file that was rewritten at the same path and size.
    enable_external_file_cache: 'false',
    extension_directory: join(scratchDir, 'extensions'),
    secret_directory: join(scratchDir, 'secrets'),
    temp_directory: join(scratchDir, 'spill'),
    memory_limit: `${memoryBytesOf(options)}B`,
    ...threadSetting(process.env.ASSAY_THREADS),
  });
  const connection = await instance.connect();
  await connection.run(`
    SET GLOBAL TimeZone = 'UTC';
    SET GLOBAL Calendar = 'gregorian';
    SET allowed_directories = [${folders.map(stringLiteral).join(', ')}];
    SET allowed_paths = [${files.map(stringLiteral).join(', ')}];
    SET enable_external_access = false;
    SET lock_configuration = true`);
  connection.closeSync();
  return instance;
}

/** DuckDB compares paths with their links resolved. */
async function futureRealPath(path: string): Promise<string> {
  const absolute = resolve(path);
  return realpath(absolute).catch(async () => join(await futureRealPath(dirname(absolute)), basename(absolute)));
}
