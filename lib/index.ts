export * from './constructs';
export { listTables } from './pipeline/listing';
export type { ListOptions, RuleListing, TableListing } from './pipeline/listing';
export * from './spec';
