export type { BatchStatus, RowCounts } from '../quality/judgement';
export { stableTemplate } from './stable-template';
export { tryLoad } from './try-load';
export type { GoldResult, LoadOptions, LoadResult, RuleName, StoredRow, TestBatch, TestRow } from './types';
