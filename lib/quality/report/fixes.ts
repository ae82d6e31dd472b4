/** The fixes that would bring back what waits in quarantine and in halted batches. */
import { barringRules } from '../../plan/verdicts';
import { storedValueSql } from '../../plan/stored-value';
import { expectationOf } from '../../rules/catalogue';
import { isSameTable } from '../../spec/dependency-order';
import type { Column, Dataset, RowRule, Table } from '../../spec/model';
import { qualifiedName } from '../../spec/user-sql';
import { stringLiteral } from '../../sql/quote';
import type { HaltedBatch } from '../judgement';
import { haltAdvice, quarantineAdvice, replayAdvice } from './advice';
import { badValuesIn } from './bad-values';
import { sumOf } from './groups';
import type { CommandLine, ReportSource } from './source';
import type { Fix } from './types';
import { type Waiting, publishableSql, waitingFor, waitingSelect } from './waiting';

export function rowsGained({ recovers, releases }: Fix): number {
  return recovers + sumOf(releases, ({ rows }) => rows);
}

export async function fixesOf(source: ReportSource, waiting: readonly Waiting[], line: CommandLine): Promise<Fix[]> {
  const fixes: Fix[] = [];
  for (const dataset of source.model.datasets) {
    for (const halt of source.halts.filter((each) => each.dataset === dataset.name)) {
      const held = heldSelect(source, dataset, halt);
      fixes.push({
        ...{ table: qualifiedName(dataset), kind: 'halted', file: halt.file, problem: halt.message },
        ...{ recovers: halt.heldRows, olderVersions: 0, alsoNeedOthers: halt.quarantinedRows },
        releases: held === undefined ? [] : await releasedBy(source, held, dataset, waiting),
        advice: haltAdvice(dataset, line, halt.batchId),
      });
    }
  }
  for (const [table, quarantine] of source.quarantines) {
    const recovery = async (rules: readonly RowRule[], alone: Waiting | undefined): Promise<Recovery> => ({
      table: qualifiedName(table),
      recovers: alone?.publishable ?? 0,
      olderVersions: alone ? alone.rows - alone.publishable : 0,
      releases: alone ? await releasedBy(source, onlyFailing(table, quarantine, rules), table, waiting) : [],
    });
    const free = waiting.find((each) => each.table === table && each.rules.length === 0);
    if (free && table.layer === 'silver') {
      const problem = 'The rules that these rows failed no longer keep rows out.';
      const advice = replayAdvice(table, line);
      fixes.push({ ...(await recovery([], free)), kind: 'replay', problem, alsoNeedOthers: 0, advice });
    }
    for (const rule of barringRules(table)) {
      const failing = waitingFor(waiting, table, rule.name);
      if (failing.length === 0) continue;
      const alone = failing.find(({ rules }) => rules.length === 1);
      fixes.push({
        ...(await recovery([rule], alone)),
        kind: 'rule',
        rule: rule.name,
        problem: `${expectationOf(rule)}.`,
        alsoNeedOthers: sumOf(failing, ({ rows }) => rows) - (alone?.rows ?? 0),
        badValues: await badValuesIn(source.session, waitingSelect(table, quarantine), table, rule),
        advice: quarantineAdvice(table, rule, line),
      });
    }
  }
  return fixes.sort((a, b) => rowsGained(b) - rowsGained(a) || b.alsoNeedOthers - a.alsoNeedOthers);
}

type Recovery = Pick<Fix, 'table' | 'recovers' | 'olderVersions' | 'releases'>;

/** The records of a halted batch that are not in quarantine. */
function heldSelect(
  { haltedRecords, quarantines }: ReportSource,
  dataset: Dataset,
  { batchId }: HaltedBatch,
): string | undefined {
  const [records, quarantine] = [haltedRecords.get(dataset), quarantines.get(dataset)];
  if (records === undefined) return undefined;
  const passed = quarantine === undefined ? '' : `ANTI JOIN ${quarantine} USING (_batch_id, _source_row)`;
  return `SELECT * FROM ${records} ${passed} WHERE _batch_id = ${stringLiteral(batchId)}`;
}

function onlyFailing(table: Table, quarantine: string, rules: readonly RowRule[]): string {
  const names = rules.map(({ name }) => stringLiteral(name));
  return `SELECT * FROM (${waitingSelect(table, quarantine)}) WHERE __barring = [${names.join(', ')}]`;
}

/** The rows of other datasets whose only fault is a missing parent that is among the `recovered` rows. */
async function releasedBy(
  { session, quarantines }: ReportSource,
  recovered: string,
  parent: Table,
  waiting: readonly Waiting[],
): Promise<Fix['releases']> {
  if (parent.layer === 'gold') return [];
  const releases: Fix['releases'][number][] = [];
  for (const [child, quarantine] of quarantines) {
    if (child === parent || child.layer === 'gold') continue;
    let rows = 0;
    for (const rule of barringRules(child)) {
      const [check] = rule.checks;
      if (check?.kind !== 'references' || rule.checks.length > 1 || rule.negate || rule.failsGroup) continue;
      if (!isSameTable(check.parent, parent) || waitingFor(waiting, child, rule.name).length === 0) continue;
      if ([...check.columns, ...check.parentColumns].some(({ sql }) => sql !== undefined)) continue;
      const [found] = await session.query(`SELECT ${publishableSql(child)} AS rows
        FROM (SELECT _key, ${keysSql(check.columns, child)} FROM (${onlyFailing(child, quarantine, [rule])}))
        NATURAL SEMI JOIN (SELECT ${keysSql(check.parentColumns, parent)} FROM (${recovered}))`);
      rows += Number(found?.rows);
    }
    if (rows > 0) releases.push({ table: qualifiedName(child), rows });
  }
  return releases;
}

/** Bronze and quarantine have text, in which ` 007` and `7` are the same number. */
function keysSql(columns: readonly Column[], dataset: Dataset): string {
  return columns.map((column, n) => `${storedValueSql(column, dataset)} AS part_${n}`).join(', ');
}
