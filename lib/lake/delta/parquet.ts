// All of hyparquet that checkpoints use. The build replaces this module with a bundle of it, which loads faster than its
// many ES modules.
export { type SchemaElement, parquetMetadata, parquetReadObjects } from 'hyparquet';
export { parquetWriteBuffer } from 'hyparquet-writer';
