/** Reasons that several kinds of check give for staying out of a table's stored ruleset. */
export const NEEDS_SECOND_TABLE = 'It needs a second table, and a stored ruleset has one.';
export const OF_ONE_BATCH = 'It compares the rows of one batch.';
export const ABOUT_THE_FILE = 'It is about the file.';
