/** The relations of one batch's plan, in the order they are made. A spec's names never start with `_`. */

/** The result of a gold table's query. */
export const RESULT = '__result';
/** The stored rows of the partitions that a gold build does not recompute, shaped like `RESULT`. */
export const CARRIED = '__carried';
/** Bronze's files that may hold a batch which is judged again. */
export const BRONZE_FILES = '__bronze_files';
/** Their rows, without the repairs that a restore has undone. */
export const BRONZE = '__bronze';
/** That batch's records as bronze stores them, each in its latest repair. */
export const LATEST = '__latest';
/** The batch as text, with bronze's columns. */
export const RECORDS = '__records';
/** The published table's files, with `FILE_COLUMN`. */
export const STORED = '__stored';
/** The stored rows that the batch does not replace outright. */
export const REMAINING = '__remaining';
/** All that the table had before the batch, when a rule asks for it. */
export const PREVIOUS = '__previous';
/** The batch with its values cast and derived, and the filter's verdict. */
export const TYPED = '__typed';
/** The positions of the rows that are known to be quarantined or dropped, and that other rows lean on. */
export const REMOVED = '__removed';
/** The typed batch with each row's verdicts and fate, as it is kept. */
export const VERDICTS = '__verdicts';
/** The same with all trace columns. */
export const JUDGED = '__judged';
/** The judged rows that failed any rule, with their text. */
export const FAILURES = '__failures';
/** The rows, new and stored, that lose to a later row with their key. */
export const LOSERS = '__losers';

/** The position of a stored row's file among the attached ones. */
export const FILE_COLUMN = '__file';
