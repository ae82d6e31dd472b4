// All of hyparquet that checkpoints use. The build replaces this module with a bundle of it, which loads faster than its
// many ES modules.
export { type ColumnChunk, type ParquetType, type SchemaElement, parquetMetadata, parquetReadObjects } from 'hyparquet';
export { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
export { ByteWriter, ParquetWriter } from 'hyparquet-writer';
export { writePageHeader } from 'hyparquet-writer/src/datapage.js';
