/** To finish a batch is to read its table's files, which a spec with other types or another key cannot do. */
import { UsageError } from '../common/errors';
import { quoted } from '../common/words';
import { type PipelineContext, tableOf } from './context';
import { damageBy } from './create-tables';
import type { Journal } from './journal';
import { pendingJournals } from './record';
import { deltaOf, publishedTable } from './tables';

export async function assertCanFinishPending(context: PipelineContext): Promise<void> {
  for await (const journal of pendingJournals(context)) await assertCanFinish(context, journal);
}

export async function assertCanFinish({ store, model }: PipelineContext, journal: Journal): Promise<void> {
  if (journal.table.layer !== 'silver' || (await journal.finishedBy()) !== undefined) return;
  // This completes an open commit, so a stopped rebuild is compared with the table that it made.
  if (!(await journal.standing()).decision) return;
  const table = publishedTable(tableOf(model, journal.table));
  const damage = damageBy(table, await deltaOf(store, table).snapshot());
  if (damage.length === 0) return;
  const { file, revisit } = await journal.batch();
  // A stack takes a replay only by the deployed spec, which a rebuild's need not be.
  const command = revisit?.kind === 'rebuild' ? 'rebuild' : 'replay';
  throw new UsageError(
    [
      `The batch of ${quoted(file, 200)} is unfinished, and this spec cannot finish it:`,
      ...damage.map((line) => `  ${line}`),
      `Finish it by running "assay ${command}" with the earlier spec (on AWS with --stack). Then run this again.`,
    ].join('\n'),
  );
}
