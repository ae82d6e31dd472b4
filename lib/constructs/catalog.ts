import { Stack } from 'aws-cdk-lib';
import * as glue from 'aws-cdk-lib/aws-glue';
import * as iam from 'aws-cdk-lib/aws-iam';
import { Construct } from 'constructs';
import { type LakeTable, lakeTables } from '../pipeline/tables';
import { qualityViews } from '../quality/views';
import { identifier } from '../sql/quote';
import { qualifiedName } from '../spec/user-sql';
import { deltaEntry, viewEntry } from './catalog-entries';
import { type DatabaseOptions, catalogNames, givenDatabase } from './catalog-names';
import { type CatalogNames, LAYERS, type Layer, PUBLISHED_LAYERS } from './handler-contract';
import type { LakeTables } from './lake-tables';
import { checkLayers } from './layer-buckets';
import { titled, topLevelStack } from './names';
import { refuse } from './refuse';
import { Dqdl, QualityRuleset } from './ruleset';
import { fitTemplate } from './template-limits';

const HOLDS: Readonly<Record<Layer, string>> = {
  bronze: 'Every record as text, as it arrived.',
  silver: 'Typed, deduplicated rows that passed their rules.',
  gold: 'The results of SQL over silver.',
  quarantine: 'Rows that failed a rule. A row is open while _closed_at is NULL.',
  quality: 'How each batch and each rule ended.',
};

/** How the tables are entered in the Glue Data Catalog. */
export interface CatalogOptions extends DatabaseOptions {
  /**
   * The layers to enter. A catalog in another stack can take the others, when one template cannot hold them all.
   *
   * @default - all
   */
  readonly layers?: readonly Layer[];
  /**
   * Whether each silver and gold table gets a Glue Data Quality ruleset of what it promises.
   *
   * @default true
   */
  readonly rulesets?: boolean;
}

export interface LakeCatalogProps extends CatalogOptions {
  /** The lake whose tables are entered. */
  readonly tables: LakeTables;
}

/** The tables' entries in the Glue Data Catalog, through which Athena reads them, and their rulesets. */
export class LakeCatalog extends Construct {
  /** @internal */
  readonly _names: CatalogNames;
  private readonly rulesetsByTable = new Map<string, QualityRuleset>();
  private readonly layers: readonly Layer[];
  private readonly tables: LakeTables;

  constructor(scope: Construct, id: string, props: LakeCatalogProps) {
    super(scope, id);
    const { tables, layers = LAYERS, rulesets = true } = props;
    checkLayers(this, 'layers', layers);
    this.tables = tables;
    this._names = catalogNames(this, tables, props);
    this.layers = layers;
    this.checkApart();
    for (const layer of LAYERS.filter((each) => layers.includes(each))) {
      const group = new Construct(this, titled(layer));
      const database = givenDatabase(props, layer) ?? this.addDatabase(group, layer);
      const stored = this.entries().filter((table) => table.database === layer);
      const entries = stored.map((table) => this.addTable(group, table, rulesets));
      if (layer === 'quality') entries.push(...this.addViews(group));
      if (Construct.isConstruct(database)) for (const entry of entries) entry.node.addDependency(database);
    }
    // A spec that the stored tables refuse must not reach the catalog.
    this.node.addDependency(tables.ready);
    this.node.addValidation({ validate: () => fitTemplate(Stack.of(this)) });
  }

  /** The ruleset of each silver and gold table, by names such as `silver.orders`. */
  get rulesets(): ReadonlyMap<string, QualityRuleset> {
    return this.rulesetsByTable;
  }

  /** The name of a layer's database. */
  databaseName(layer: Layer): string {
    checkLayers(this, 'databaseName', [layer]);
    return this._names[layer].database;
  }

  /** The name that a table, such as `silver.orders`, has in its database. */
  tableName(table: string): string {
    return this.entryName(this.tables._find(table));
  }

  /**
   * Lets the grantee read the tables of some layers: their files and their entries in the catalog.
   *
   * @param layers by default silver and gold, which hold only what was published
   */
  grantRead(grantee: iam.IGrantable, layers: readonly Layer[] = PUBLISHED_LAYERS): iam.Grant {
    const files = this.tables.buckets.grantRead(grantee, layers);
    const entries = layers.map((layer) => [layer, `${this._names[layer].tablePrefix}*`] as const);
    return this.grantEntries(grantee, entries).combine(files);
  }

  /** Lets the grantee read one table, such as `gold.daily_sales`: its files and its entry in the catalog. */
  grantReadTable(grantee: iam.IGrantable, table: string): iam.Grant {
    const found = this.tables._find(table);
    const entry = this.grantEntries(grantee, [[found.database, this.entryName(found)]]);
    return entry.combine(this.tables.grantReadTable(grantee, table));
  }

  private checkApart(): void {
    const places = (catalog: LakeCatalog): string[] =>
      catalog.entries().map((table) => `${catalog.databaseName(table.database)}.${catalog.entryName(table)}`);
    const own = new Set(places(this));
    for (const other of topLevelStack(this).node.findAll()) {
      const twin = other !== this && other instanceof LakeCatalog && places(other).find((place) => own.has(place));
      if (twin)
        refuse(this, `${other.node.path} has the table ${twin} too. Give each its own tablePrefix or database.`);
    }
  }

  private entries(): LakeTable[] {
    return lakeTables(this.tables._model).filter(({ database }) => this.layers.includes(database));
  }

  private grantEntries(grantee: iam.IGrantable, entries: readonly (readonly [Layer, string])[]): iam.Grant {
    const resources = entries.flatMap(([layer, pattern]) => {
      const { database } = this._names[layer];
      return [`database/${database}`, `table/${database}/${pattern}`];
    });
    return iam.Grant.addToPrincipal({
      grantee,
      actions: ['glue:GetDatabase', 'glue:GetDatabases', 'glue:GetTable', 'glue:GetTables', 'glue:GetPartitions'],
      resourceArns: ['catalog', ...new Set(resources)].map((resource) =>
        Stack.of(this).formatArn({ service: 'glue', resource }),
      ),
    });
  }

  private entryName({ database, name }: Pick<LakeTable, 'database' | 'name'>): string {
    return this._names[database].tablePrefix + name.toLowerCase();
  }

  private addDatabase(scope: Construct, layer: Layer): glue.CfnDatabase {
    const name = this.databaseName(layer);
    return new glue.CfnDatabase(scope, 'Database', {
      catalogId: Stack.of(this).account,
      // With this, a new name replaces the database. Without it, CloudFormation tries to update one that is not there.
      databaseName: name,
      // Spark cannot use a Delta table in a database that has no location.
      databaseInput: { name, description: HOLDS[layer], locationUri: this.tables.buckets.uriOf(layer) },
    });
  }

  private addViews(group: Construct): glue.CfnTable[] {
    const databaseName = this.databaseName('quality');
    const inSql = (database: Layer, name: string): string =>
      `${identifier(this.databaseName(database))}.${identifier(this.entryName({ database, name }))}`;
    return qualityViews(this.tables._model, inSql).map((view) => {
      const name = this.entryName({ database: 'quality', name: view.name });
      return new glue.CfnTable(new Construct(group, name), 'View', {
        catalogId: Stack.of(this).account,
        databaseName,
        tableInput: viewEntry(name, view, databaseName),
      });
    });
  }

  private addTable(group: Construct, table: LakeTable, withRuleset: boolean): glue.CfnTable {
    const { _model: model, buckets } = this.tables;
    const [databaseName, tableName] = [this.databaseName(table.database), this.entryName(table)];
    const judged = [...model.datasets, ...model.gold].find(
      ({ layer, name }) => layer === table.database && name === table.name,
    );
    // The id is the entry's name, so that a new name gives a new table: CloudFormation cannot rename one. In lower case
    // it cannot meet "Database", or the CDK's hidden "Default".
    const scope = new Construct(group, tableName);
    const entry = new glue.CfnTable(scope, 'Table', {
      catalogId: Stack.of(this).account,
      databaseName,
      tableInput: deltaEntry(tableName, table, buckets.uriOf(table.database, table.name), judged),
    });
    if (!judged || !withRuleset) return entry;
    const ruleset = new QualityRuleset(scope, 'Ruleset', {
      databaseName,
      tableName,
      rules: Dqdl._promisedBy(judged),
      rulesetName: `${databaseName}_${tableName}`,
    });
    ruleset.node.addDependency(entry);
    this.rulesetsByTable.set(qualifiedName(judged), ruleset);
    return entry;
  }
}
