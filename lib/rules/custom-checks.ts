import { basename } from 'node:path';
import { UsageError, messageOf } from '../common/errors';
import { formatCount, printable, quoted, shortened, suggestion } from '../common/words';
import type { TableCheck } from '../spec/checks';
import type { CustomCheck, CustomCheckVerdict } from '../spec/custom-check';
import { BATCH_TABLE } from '../spec/rule-reading';
import { columnsNamedIn, columnsUsedBy, sqlInWords } from '../spec/user-sql';
import { portable } from './dialects';
import type { BatchFacts, RowKind, TableKind, Verdict } from './kind';

const MAX_ROWS = 10_000;
const TIME_LIMIT_SECONDS = 60;
const MAX_MESSAGE_LENGTH = 2000;

export const sql: RowKind<'sql'> = {
  columns: (check, visible) => columnsUsedBy(check.sql, visible),
  demand: (check) => [sqlInWords(check.sql), 'hold'],
  ...portable((check, dialect) => dialect.expression(check.sql)),
};

/** The function that a custom rule names. */
export function customFunction(
  check: TableCheck & { kind: 'custom' },
  loadModule: BatchFacts['loadModule'],
): CustomCheck {
  const exported: Record<string, unknown> = { ...loadModule(check.module) };
  const found = exported[check.export];
  if (typeof found === 'function') return found as CustomCheck;
  const functions = Object.keys(exported).filter((name) => typeof exported[name] === 'function');
  throw new UsageError(
    `${basename(check.module)} exports no function ${quoted(check.export)}. ${suggestion(check.export, functions)}`,
  );
}

export const custom: TableKind<'custom'> = {
  demand: (check) => [
    'the rows',
    `satisfy ${check.export === 'default' ? '' : `${check.export} in `}${basename(check.module)}`,
  ],
  needs: (check, context) => ({
    queries: [`SELECT * FROM ${context.query(check.sql, BATCH_TABLE)} LIMIT ${MAX_ROWS + 1}`],
  }),
  async judge(check, { queries: [rows = []] }, facts) {
    if (rows.length > MAX_ROWS) {
      return {
        outcome: 'error',
        message: `Its query returns over ${formatCount(MAX_ROWS)} rows. Aggregate them in the SQL.`,
      };
    }
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(reject, TIME_LIMIT_SECONDS * 1000, new Error(`It gave no answer in ${TIME_LIMIT_SECONDS} s.`));
    });
    try {
      const judge = customFunction(check, (path) => facts.loadModule(path));
      return soundVerdict(
        await Promise.race([judge({ rows, history: facts.history, now: new Date(facts.now) }), timeout]),
      );
    } catch (error) {
      return {
        outcome: 'error',
        message: `Its function failed: ${printable(shortened(messageOf(error), MAX_MESSAGE_LENGTH))}`,
      };
    } finally {
      clearTimeout(timer);
    }
  },
  dqdl: () => ({ reason: 'Glue cannot run your function.' }),
  series: (check) => [check.export, check.sql],
  readsHistory: () => true,
  picksBy: (check, visible) => columnsNamedIn(check.sql, visible),
};

/** The function may be plain JavaScript, so its answer is not taken on trust. */
function soundVerdict(answer: unknown): Verdict {
  const { outcome, message, measure, metrics } = { ...(answer as Partial<CustomCheckVerdict>) };
  const numbers = [...(measure === undefined ? [] : [measure]), ...Object.values(metrics ?? {})];
  if (
    (outcome !== 'pass' && outcome !== 'fail' && outcome !== 'skipped') ||
    typeof message !== 'string' ||
    !numbers.every(Number.isFinite)
  ) {
    throw new Error(
      "It must return { outcome: 'pass', 'fail' or 'skipped', message: text }, and any measure must be a finite number.",
    );
  }
  return { outcome, message: printable(shortened(message, MAX_MESSAGE_LENGTH)), measure, metrics };
}
