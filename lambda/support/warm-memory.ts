import { Recent } from '../../lib/common/recent';
import type { LogState } from '../../lib/lake/delta/log';
import { DeltaTable } from '../../lib/lake/delta/table';
import type { Store } from '../../lib/lake/store';
import { keepingSmallFiles } from './small-files';

const MIB = 2 ** 20;

/** What a function keeps from one invocation to the next: the tables' logs as far as it has read them, and small files. */
export class WarmMemory {
  private kept = nothingKept();

  /** Runs one invocation's work. A failure may be due to a damaged file, so its retry reads everything again. */
  async using<Result>(store: Store, work: (store: Store) => Promise<Result>): Promise<Result> {
    const warm = keepingSmallFiles(store, this.kept.files);
    DeltaTable.resumeFrom(warm, this.kept.logs);
    try {
      return await work(warm);
    } catch (error) {
      this.kept = nothingKept();
      throw error;
    }
  }
}

function nothingKept(): { logs: Recent<LogState>; files: Recent<Buffer> } {
  return { logs: new Recent(16 * MIB), files: new Recent(16 * MIB) };
}
