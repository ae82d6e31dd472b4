import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  GetDataQualityRuleRecommendationRunCommand,
  GetTableCommand,
  GlueClient,
  StartDataQualityRuleRecommendationRunCommand,
} from '../common/aws-sdk';
import { AssayError, UsageError } from '../common/errors';
import { printable, quoted } from '../common/words';
import type { CatalogColumn, CatalogTable, Recommendation } from '../interop/init/glue';
import { CLIENT_SETTINGS } from './client-settings';

export interface TableName {
  readonly database: string;
  readonly name: string;
}

/** Glue's own limit is two days, all of them paid for. */
const TIMEOUT_MINUTES = 60;
const PAUSE_MS = { first: 100, longest: 10_000 };

/** Glue's catalog and its rule recommendations, reached with the usual AWS settings of this machine. */
export class GlueRecommender {
  private readonly glue: GlueClient;

  constructor() {
    // The SDK is bundled, so its plans for later releases are no news for the user.
    process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
    this.glue = new GlueClient(CLIENT_SETTINGS);
  }

  async table({ database, name }: TableName): Promise<CatalogTable> {
    const asked = this.glue.send(new GetTableCommand({ DatabaseName: database, Name: name }));
    const { Table } = await asked.catch(unlessFound(`table ${quoted(`${database}.${name}`, 200)}`));
    const columns = [Table?.StorageDescriptor?.Columns, Table?.PartitionKeys].flatMap((list = [], position) =>
      list.map(({ Name = '', Type = '', Comment }): CatalogColumn => ({
        name: Name,
        type: Type,
        comment: Comment,
        isPartition: position > 0,
      })),
    );
    return { database, name, description: Table?.Description, columns };
  }

  /** Starts a run, and gives its id. */
  async start({ database, name }: TableName, role: string): Promise<string> {
    const { RunId = '' } = await this.glue.send(
      new StartDataQualityRuleRecommendationRunCommand({
        DataSource: { GlueTable: { DatabaseName: database, TableName: name } },
        Role: role,
        Timeout: TIMEOUT_MINUTES,
        // With it, a request that is sent again starts no second run.
        ClientToken: randomUUID(),
      }),
    );
    return RunId;
  }

  async tableOfRun(runId: string): Promise<TableName> {
    const asked = this.glue.send(new GetDataQualityRuleRecommendationRunCommand({ RunId: runId }));
    const { DataSource } = await asked.catch(unlessFound(`recommendation run ${quoted(runId, 200)}`));
    const { DatabaseName = '', TableName = '' } = DataSource?.GlueTable ?? DataSource?.DataQualityGlueTable ?? {};
    return { database: DatabaseName, name: TableName };
  }

  /** Waits for the run to end. */
  async recommendation(runId: string, onWait: (status: string) => void): Promise<Recommendation> {
    for (let pause = PAUSE_MS.first; ; pause = Math.min(2 * pause, PAUSE_MS.longest)) {
      const run = await this.glue.send(new GetDataQualityRuleRecommendationRunCommand({ RunId: runId }));
      const { Status = '', RecommendedRuleset: ruleset, ErrorString = 'It gave no rules.' } = run;
      if (Status === 'SUCCEEDED' && ruleset) return { runId, ruleset };
      if (['SUCCEEDED', 'FAILED', 'TIMEOUT', 'STOPPED'].includes(Status)) {
        const fix = 'Check that the table has rows, and that the role has what docs/init.md lists.';
        throw new AssayError(
          printable(`Glue's run ${runId} ended as ${Status}: ${ErrorString.replace(/\.?$/, '.')} ${fix}`),
        );
      }
      onWait(Status);
      await sleep(pause);
    }
  }

  close(): void {
    this.glue.destroy();
  }
}

function unlessFound(what: string): (cause: unknown) => never {
  return (cause) => {
    if ((cause as Error).name !== 'EntityNotFoundException') throw cause;
    throw new UsageError(`Glue has no ${what}. Check its spelling, and the account and Region.`, { cause });
  };
}
