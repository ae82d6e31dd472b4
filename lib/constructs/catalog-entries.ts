import { Fn, Token } from 'aws-cdk-lib';
import type * as glue from 'aws-cdk-lib/aws-glue';
import type { LakeTable } from '../pipeline/tables';
import { type QualityView, athenaViewText } from '../quality/views';
import type { Field } from '../spec/column-type';
import type { Table } from '../spec/model';
import { MAX_COMMENT, MAX_DESCRIPTION, catalogText } from './catalog-text';

/** A Delta table as Athena and Spark expect it. `judged` is the spec's table, for silver and gold. */
export function deltaEntry(
  name: string,
  table: LakeTable,
  location: string,
  judged: Table | undefined,
): glue.CfnTable.TableInputProperty {
  const units = new Map(judged?.columns.map((column) => [column.name, column.unit]));
  return {
    name,
    description: catalogText(table.description, MAX_DESCRIPTION),
    tableType: 'EXTERNAL_TABLE',
    parameters: { EXTERNAL: 'TRUE', 'spark.sql.sources.provider': 'delta', table_type: 'DELTA' },
    // Athena needs the list. It stays empty for a partitioned table too, whose readers take the partitions from its log.
    partitionKeys: [],
    storageDescriptor: {
      location,
      columns: table.fields.map((field) => columnOf(field, units.get(field.name))),
      // Spark registers Delta tables with these formats. A reader that knows no Delta then fails, where Parquet
      // ones would let it read files that the log has removed.
      inputFormat: 'org.apache.hadoop.mapred.SequenceFileInputFormat',
      outputFormat: 'org.apache.hadoop.hive.ql.io.HiveSequenceFileOutputFormat',
      serdeInfo: {
        serializationLibrary: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
        parameters: { path: location, 'serialization.format': '1' },
      },
    },
  };
}

/** A view as Athena stores its own. */
export function viewEntry(name: string, view: QualityView, database: string): glue.CfnTable.TableInputProperty {
  return {
    name,
    description: catalogText(view.description, MAX_DESCRIPTION),
    tableType: 'VIRTUAL_VIEW',
    parameters: { presto_view: 'true', comment: 'Presto View' },
    partitionKeys: [],
    viewOriginalText: viewText(view, database),
    viewExpandedText: '/* Presto View */',
    storageDescriptor: { columns: view.fields.map((field) => columnOf(field)), serdeInfo: {} },
  };
}

/** The name of a user's database may be known only at deploy time, and then CloudFormation must do the encoding. */
function viewText(view: QualityView, database: string): string {
  return athenaViewText(view, database).replace(/(?<=: )\S+/, (encoded) => {
    const definition = Buffer.from(encoded, 'base64').toString();
    return Token.isUnresolved(definition) ? Fn.base64(definition) : encoded;
  });
}

function columnOf({ name, type, description }: Field, unit?: string): glue.CfnTable.ColumnProperty {
  return { name: name.toLowerCase(), type, comment: commentOf(description, unit) };
}

/** A long description is cut so that the unit stays. */
function commentOf(description: string | undefined, unit: string | undefined): string | undefined {
  const unitText = catalogText(unit, 60);
  if (unitText === undefined) return catalogText(description, MAX_COMMENT);
  const suffix = `Unit: ${unitText}.`;
  return `${catalogText(description, MAX_COMMENT - suffix.length - 1) ?? ''} ${suffix}`.trim();
}
