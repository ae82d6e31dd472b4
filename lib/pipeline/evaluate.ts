import { QueryError, type Session } from '../engines/engine';
import { type Spellings, usualSpelling } from '../plan/casts/usual';
import { batchColumns } from '../plan/contexts';
import { judgedSelect, newlyRemovedSelect, typedSelect, verdictsBytes, verdictsSelect } from '../plan/judged-rows';
import { JUDGED, REMOVED, TYPED, VERDICTS } from '../plan/relations';
import type { Trace } from '../plan/trace';
import { FILTER_PART, TypedRows, derivationPart, usualSelect } from '../plan/typed-rows';
import { enabledRowRules } from '../plan/verdicts';
import type { Column, Table } from '../spec/model';
import { BATCH_TABLE } from '../spec/rule-reading';
import { tableOfRows } from './session-tables';

/** Each round is a scan of the batch. */
const MAX_ROUNDS = 50;

const NO_ROWS_REMOVED = 'SELECT CAST(NULL AS BIGINT) AS _source_row WHERE false';

/** The error that a piece of work raises through its SQL, if it does. */
export async function queryErrorOf(work: () => Promise<unknown>): Promise<QueryError | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    if (error instanceof QueryError) return error;
    throw error;
  }
}

/** The parts of a table's plan that hold SQL from the spec, in the order that they build on each other. */
function fallibleParts(table: Table): string[] {
  return [
    ...table.columns.filter(({ sql }) => sql !== undefined).map(derivationPart),
    ...(table.layer === 'silver' && table.filter !== undefined ? [FILTER_PART] : []),
    ...enabledRowRules(table)
      .filter(({ implicit }) => !implicit)
      .map(({ name }) => name),
  ];
}

/** What the caller knows of the session's records. */
export interface KnownOfRecords {
  /** A SELECT of the positions of those that will not be in the table, whatever their verdict. */
  readonly gone?: string;
  /** What all of them have in their trace columns. */
  readonly trace?: Trace;
  /** Without it, the texts are looked at. */
  readonly spellings?: Spellings;
  /** Their number, and about how many bytes they would take as Parquet. */
  readonly size?: { readonly rows: number; readonly bytes: number };
}

export interface Evaluation {
  readonly typed: TypedRows;
  /** By the name of the rule, derivation or filter whose SQL raised it. */
  readonly errors: Map<string, QueryError>;
}

/**
 * Makes the judged rows. When the one scan raises an error, the parts are let in one at a time to find those at fault,
 * so that every other rule still has its result.
 */
export async function evaluate(
  session: Session,
  table: Table,
  now: string,
  known: KnownOfRecords = {},
): Promise<Evaluation> {
  const usual = await usuallySpeltColumns(session, table, known.spellings);
  const typedWithout = (parts: Iterable<string>): TypedRows =>
    new TypedRows(table, now, new Set(parts), { usual, trace: known.trace });
  const run = (without: Iterable<string>): Promise<void> => judgeUntilSettled(session, typedWithout(without), known);
  const errors = new Map<string, QueryError>();
  if (!(await queryErrorOf(() => run([])))) return { typed: typedWithout([]), errors };
  const parts = fallibleParts(table);
  for (const [position, part] of parts.entries()) {
    const error = await queryErrorOf(() => run([...errors.keys(), ...parts.slice(position + 1)]));
    if (error) errors.set(part, error);
  }
  await run(errors.keys());
  return { typed: typedWithout(errors.keys()), errors };
}

/** The columns whose every text in this batch needs only the short cast. */
async function usuallySpeltColumns(session: Session, table: Table, known?: Spellings): Promise<Set<Column>> {
  if (table.layer === 'gold') return new Set();
  // The spec may have changed since the texts were read.
  const isKnown = (column: Column): boolean =>
    column.sql === undefined && known?.[column.name] === (usualSpelling(column, table) ?? '');
  if (known) return new Set(table.columns.filter(isKnown));
  const probe = usualSelect(table);
  const [found = {}] = probe === undefined ? [] : await session.query(probe);
  return new Set(table.columns.filter((_column, position) => found[`usual_${position}`] === true));
}

/** Making the view costs a binding of every cast, so it is made only where some rule has the word. */
function readsBatch({ rules }: Table): boolean {
  return rules.some(
    (rule) => !rule.implicit && /\bbatch\b/i.test(JSON.stringify([rule.where, rule.level === 'row' && rule.checks])),
  );
}

/** A removed row takes with it the rows that refer to it, and leaves in place the version that it would have replaced. */
async function judgeUntilSettled(session: Session, typed: TypedRows, { gone, size }: KnownOfRecords): Promise<void> {
  const [verdicts, newlyRemoved] = [verdictsSelect(typed), newlyRemovedSelect(typed)];
  if (newlyRemoved !== undefined) await session.table(REMOVED, gone ?? NO_ROWS_REMOVED);
  await session.view(TYPED, typedSelect(typed));
  if (readsBatch(typed.table))
    await session.view(BATCH_TABLE, `SELECT ${batchColumns(typed.table.columns)} FROM ${TYPED} WHERE __kept`);
  for (let round = 0, known = 0; round < MAX_ROUNDS; round++) {
    await session.table(VERDICTS, verdicts, size && verdictsBytes(typed.table, size));
    if (round === 0) await session.view(JUDGED, judgedSelect(typed));
    if (newlyRemoved === undefined) return;
    const removed = await tableOfRows(session, REMOVED, `FROM ${REMOVED} UNION ALL ${newlyRemoved}`);
    if (removed === known) return;
    known = removed;
  }
  throw new QueryError(
    `a failing row takes with it a chain of over ${MAX_ROUNDS} rows that depend on each other. Correct the first.`,
  );
}
