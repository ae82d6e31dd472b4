export * from './constructs';
export { listTables } from './pipeline/listing';
export type { ListTablesOptions, RuleListing, TableListing } from './pipeline/listing';
export * from './spec';
