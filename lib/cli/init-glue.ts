import { explainingAws } from '../aws/explain';
import type { TableName } from '../aws/glue-recommendation';
import { UsageError } from '../common/errors';
import { printable } from '../common/words';
import type { SpecDraft } from '../interop/draft';
import { catalogDraft, datasetLike, withRecommendation } from '../interop/init/glue';
import type { Progress } from './progress';
import type { Terminal } from './terminal';

export interface GlueFlags {
  readonly glueTable?: TableName;
  readonly glueRole?: string;
  readonly glueRun?: string;
}

/** Returns whether the flags ask for Glue's rules. */
export function checkGlueFlags({ glueTable, glueRole, glueRun }: GlueFlags): boolean {
  if (glueTable && !glueRole) {
    throw new UsageError('--glue-table needs --glue-role: the IAM role with which Glue reads the table.');
  }
  if (!glueTable && glueRole !== undefined) throw new UsageError('--glue-role needs --glue-table.');
  return glueTable !== undefined || glueRun !== undefined;
}

/** The draft of the files with Glue's rules added, or without files a draft of the catalog's table. */
export function withGlueRules(
  ofFiles: SpecDraft | undefined,
  { glueTable, glueRole = '', glueRun, name, dataset }: GlueFlags & { name: string; dataset?: string },
  progress: Progress,
  terminal: Terminal,
): Promise<SpecDraft> {
  return explainingAws(async () => {
    // The AWS SDK is loaded only now, so that files alone do not wait for it.
    const { GlueRecommender } = await import('../aws/glue-recommendation.js');
    const glue = new GlueRecommender();
    try {
      const table = await glue.table(glueTable ?? (await glue.tableOfRun(glueRun ?? '')));
      const draft = ofFiles ?? catalogDraft(table, name, dataset);
      // A run costs money, so files that do not fit the table are refused before it.
      datasetLike(table, draft);
      const runId = glueRun ?? (await glue.start(table, glueRole));
      if (glueRun === undefined) {
        progress.clear();
        terminal.err(`Glue's run takes some minutes. If you stop here, go on with --glue-run ${printable(runId)}\n`);
      }
      const recommendation = await glue.recommendation(runId, (status) => {
        progress.show(`Glue's run is ${status.toLowerCase()}`);
      });
      return withRecommendation(draft, table, recommendation);
    } finally {
      glue.close();
    }
  });
}
