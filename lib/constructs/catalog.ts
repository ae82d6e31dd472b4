import { Stack } from 'aws-cdk-lib';
import * as glue from 'aws-cdk-lib/aws-glue';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { lakeTables } from '../pipeline/tables';
import { tableRuleset } from '../rules/ruleset';
import type { Model, Table } from '../spec/model';
import type { Storage } from './storage';

/** A group of tables, with its own database in the Glue Data Catalog. */
export type Layer = 'bronze' | 'silver' | 'gold' | 'quarantine' | 'quality';

const DATABASES: Readonly<Record<Layer, { id: string; holds: string }>> = {
  bronze: { id: 'Bronze', holds: 'Every record as text, as it arrived.' },
  silver: { id: 'Silver', holds: 'Typed, deduplicated rows that passed their rules.' },
  gold: { id: 'Gold', holds: 'The results of SQL over silver.' },
  quarantine: { id: 'Quarantine', holds: 'Rows that failed a rule. A row is open while _closed_at is NULL.' },
  quality: { id: 'Quality', holds: 'How each batch and each rule ended.' },
};

export const LAYERS = Object.keys(DATABASES) as readonly Layer[];

const MAX_COMMENT = 255;
const MAX_DESCRIPTION = 2048;

export interface CatalogProps {
  readonly name: string;
  readonly model: Model;
  readonly storage: Storage;
}

type LakeTable = ReturnType<typeof lakeTables>[number];

/** The Glue databases and tables, and a Glue Data Quality ruleset for each silver and gold table. */
export class Catalog extends Construct {
  constructor(
    scope: Construct,
    id: string,
    private readonly props: CatalogProps,
  ) {
    super(scope, id);
    const tables = lakeTables(props.model);
    const published: readonly Table[] = [...props.model.datasets, ...props.model.gold];
    for (const layer of LAYERS) {
      const group = new Construct(this, DATABASES[layer].id);
      const database = this.addDatabase(group, layer);
      for (const table of tables.filter((candidate) => candidate.database === layer)) {
        // The catalog folds case. Ids in lower case also cannot meet "Database", or the CDK's hidden "Default".
        const parent = new Construct(group, table.name.toLowerCase());
        const entry = this.addTable(parent, table);
        entry.node.addDependency(database);
        const judged = published.find((candidate) => candidate.layer === layer && candidate.name === table.name);
        if (judged) this.addRuleset(parent, judged).node.addDependency(entry);
      }
    }
  }

  databaseName(layer: Layer): string {
    return `${this.props.name}_${layer}`;
  }

  grantRead(grantee: iam.IGrantable, layers: readonly Layer[]): iam.Grant {
    const arn = (resource: string): string => Stack.of(this).formatArn({ service: 'glue', resource });
    const databases = layers.map((layer) => this.databaseName(layer));
    return iam.Grant.addToPrincipal({
      grantee,
      actions: ['glue:GetDatabase', 'glue:GetDatabases', 'glue:GetTable', 'glue:GetTables', 'glue:GetPartitions'],
      resourceArns: [arn('catalog'), ...databases.flatMap((name) => [arn(`database/${name}`), arn(`table/${name}/*`)])],
    });
  }

  private addDatabase(scope: Construct, layer: Layer): glue.CfnDatabase {
    return new glue.CfnDatabase(scope, 'Database', {
      catalogId: Stack.of(this).account,
      // With this, a new name replaces the database. Without it, CloudFormation tries to update one that is not there.
      databaseName: this.databaseName(layer),
      databaseInput: {
        name: this.databaseName(layer),
        description: DATABASES[layer].holds,
        // Spark cannot use a Delta table in a database that has no location.
        locationUri: this.props.storage.uriOf(layer, layer),
      },
    });
  }

  private addTable(scope: Construct, table: LakeTable): glue.CfnTable {
    const location = this.props.storage.uriOf(table.database, table.folder);
    return new glue.CfnTable(scope, 'Table', {
      catalogId: Stack.of(this).account,
      databaseName: this.databaseName(table.database),
      tableInput: {
        name: table.name.toLowerCase(),
        description: catalogText(table.description, MAX_DESCRIPTION),
        tableType: 'EXTERNAL_TABLE',
        parameters: { EXTERNAL: 'TRUE', 'spark.sql.sources.provider': 'delta', table_type: 'DELTA' },
        storageDescriptor: {
          location,
          columns: table.fields.map(({ name, type, description }) => ({
            name: name.toLowerCase(),
            type,
            comment: catalogText(description, MAX_COMMENT),
          })),
          // Spark registers Delta tables with these formats. A reader that knows no Delta then fails, where Parquet
          // ones would let it read files that the log has removed.
          inputFormat: 'org.apache.hadoop.mapred.SequenceFileInputFormat',
          outputFormat: 'org.apache.hadoop.hive.ql.io.HiveSequenceFileOutputFormat',
          serdeInfo: {
            serializationLibrary: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
            parameters: { path: location, 'serialization.format': '1' },
          },
        },
      },
    });
  }

  private addRuleset(scope: Construct, table: Table): glue.CfnDataQualityRuleset {
    const { ruleset, omitted } = tableRuleset(table);
    const targetTable = { databaseName: this.databaseName(table.layer), tableName: table.name.toLowerCase() };
    const leftOut = omitted.length > 0 ? ` Checked by Assay only: ${omitted.map(({ rule }) => rule).join(', ')}.` : '';
    return new glue.CfnDataQualityRuleset(scope, 'Ruleset', {
      // A name is unique in the account and Region, and Glue cannot move a ruleset to another table.
      name: `${targetTable.databaseName}_${targetTable.tableName}`,
      description: catalogText(`What ${table.layer}.${table.name} promises.${leftOut}`, MAX_DESCRIPTION),
      ruleset,
      targetTable,
    });
  }
}

/** Glue takes one line of limited length, and its pattern admits no character beyond the basic plane. */
function catalogText(text: string | undefined, maxLength: number): string | undefined {
  const line = text?.replace(/[^\u0021-\ud7ff\ue000-\ufffd]+/g, ' ').trim();
  if (!line) return undefined;
  return line.length > maxLength ? `${line.slice(0, maxLength - 3)}...` : line;
}
