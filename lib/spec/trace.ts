import type { Field } from './column-type';

/** The columns that lead from any row of a dataset back to its file. */
export const TRACE_FIELDS: readonly Field[] = [
  { name: '_batch_id', type: 'string', description: 'The batch that brought the row.' },
  { name: '_run_id', type: 'string', description: 'The run or workflow execution that received the file.' },
  { name: '_source_file', type: 'string', description: 'The name of the file.' },
  { name: '_source_row', type: 'bigint', description: "The record's position among the file's records, from 1." },
  { name: '_arrived_at', type: 'timestamp', description: 'When the file arrived.' },
  { name: '_ingested_at', type: 'timestamp', description: 'When the file was read.' },
];
