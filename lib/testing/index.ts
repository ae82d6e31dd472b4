export { stableTemplate } from './stable-template';
export { tryLoad } from './try-load';
export type { GoldResult, LoadOptions, LoadResult, TestBatch, TestRow } from './types';
