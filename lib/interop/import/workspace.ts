import { basename } from 'node:path';
import { UsageError } from '../../common/errors';
import { printable, quoted, someNames } from '../../common/words';
import { sameName } from '../../spec/names';
import { profileFiles } from '../profile';
import { DraftTable, type Sample } from './draft-table';
import { Ledger } from './ledger';
import { Names, safeName } from './names';
import { NotCarried } from './not-carried';
import type { ImportOptions, Imported } from './types';

/** A spec in the making, from rules that come with no schema: its datasets, and the data that shows their columns. */
export class Workspace {
  readonly ledger = new Ledger();
  private readonly tableNames = new Names('table');
  private readonly references = new Map<string, DraftTable>();

  private constructor(
    private readonly options: ImportOptions,
    private readonly sample: Sample | undefined,
    private readonly referenceSamples: readonly { alias: string; path: string; sample: Sample }[],
  ) {}

  static async open(options: ImportOptions): Promise<Workspace> {
    const references = [];
    for (const [alias, path] of options.references ?? [])
      references.push({ alias, path, sample: await sampleOf(path) });
    const sample = options.sample === undefined ? undefined : await sampleOf(options.sample);
    return new Workspace(options, sample, references);
  }

  /** The dataset that the rules are about. */
  mainDataset(wanted: string): DraftTable {
    return this.addDataset(this.options.dataset ?? wanted, this.sample);
  }

  /** Another dataset that the source describes. A `--reference` of that name is its sample. */
  otherDataset(name: string): DraftTable {
    const given = this.referenceNamed(name);
    const table = this.addDataset(name, given?.sample);
    if (given) this.references.set(given.alias, table);
    return table;
  }

  /** The dataset for a table that a rule looks into, such as `sales.customers`. */
  reference(name: string): DraftTable {
    const given = this.referenceNamed(name);
    if (!given) {
      throw new NotCarried(
        `It reads the table ${quoted(name)}, which the source does not describe. Import again with --reference ${lastPart(name)}=FILE.`,
      );
    }
    const known = this.references.get(given.alias);
    if (known) return known;
    const table = this.addDataset(lastPart(given.alias), given.sample);
    table.declareSample();
    table.isClosed = true;
    const { files = basename(given.path) } = given.sample.source;
    table.options = { source: { ...table.options.source, files }, load: 'snapshot' };
    this.references.set(given.alias, table);
    this.ledger.notes.push({
      path: table.path,
      text: 'Rules look into this table, so load its file first, or in the same run.',
    });
    return table;
  }

  async close(wanted: string): Promise<Imported> {
    const datasets = this.ledger.tables.filter(({ query }) => !query);
    for (const table of datasets) {
      if (table.published().every(({ derive }) => derive)) this.addStandIn(table);
      this.listGaps(table);
    }
    for (const { alias, path } of this.referenceSamples.filter(({ alias }) => !this.references.has(alias)))
      this.ledger.leave(
        { where: '--reference', what: `${alias}=${path}` },
        'Nothing reads a table of this name. Check its spelling.',
      );
    const [main, ...others] = datasets;
    const globs = others.flatMap(({ options }) => options.source?.files ?? []);
    const paths = globs.some((glob) => glob.includes('/'))
      ? globs.map((glob) => (glob.includes('/') ? glob : `**/${glob}`))
      : globs;
    // As when it is the only dataset, the main one takes whatever is not another's.
    if (main && globs.length > 0) {
      const files = globs.length > 1 ? `!{${paths.join(',')}}` : `!${paths.join('')}`;
      main.options = { ...main.options, source: { files, ...main.options.source } };
    }
    return this.ledger.close(this.options.name ?? safeName('lakehouse', wanted));
  }

  private addDataset(wanted: string, sample: Sample | undefined): DraftTable {
    const table = new DraftTable(this.tableNames.take(wanted), sample);
    const reading = Object.entries(sample?.source ?? { newColumns: 'allow' }).filter(([key]) => key !== 'files');
    // The tools that these rules come from judge text with the spaces around it.
    table.options = { source: { ...Object.fromEntries(reading), trim: false } };
    this.ledger.tables.push(table);
    return table;
  }

  private referenceNamed(name: string): (typeof this.referenceSamples)[number] | undefined {
    return (
      this.referenceSamples.find(({ alias }) => sameName(alias, name)) ??
      this.referenceSamples.find(({ alias }) => sameName(alias, lastPart(name)) || sameName(lastPart(alias), name))
    );
  }

  /** A dataset needs a column of its file, and rules such as a row count name none. */
  private addStandIn(table: DraftTable): void {
    table.declare('first_column').stated = { type: 'string', position: 1 };
    const why =
      'The source names no column, so the spec has the first of a CSV file or a sheet. For another format, import again with --sample FILE.';
    this.ledger.change({ where: table.name, what: 'first_column' }, why);
  }

  /** Where the table can differ from the source's for want of a schema. */
  private listGaps(table: DraftTable): void {
    const origin = { where: table.name, what: 'its columns' };
    const inFile = table.published().filter(({ derive }) => !derive);
    const missing = inFile.filter(({ sampled }) => !sampled).map(({ header }) => header);
    if (table.sample && missing.length > 0) {
      const why = `The sample lacks ${someNames(missing)}. In a file that lacks a column, its values are NULL. Check the names.`;
      this.ledger.change(origin, why);
    }
    if (!table.sample && !table.isClosed) {
      const why =
        'Silver has only the columns that the source names, and bronze keeps the others in _extra. Import again with --sample FILE to declare them all.';
      this.ledger.change(origin, why);
    }
    const guessed = inFile.filter(({ isGuessed, type }) => isGuessed && type !== 'string').map(({ name }) => name);
    if (!table.sample && table.isClosed && inFile.some(({ isGuessed, type }) => isGuessed && type === 'string'))
      this.ledger.change(
        origin,
        'A column that nothing gives a type is a string. Import again with --sample FILE for the types of the data.',
      );
    if (guessed.length > 0) {
      const why = `The source gives no type for ${someNames(guessed)}, so it is guessed from the rules. A value that does not fit gets the action of the rules that need the type, and is NULL if its row is published. Check the types, and make money a decimal.`;
      this.ledger.change(origin, why);
    }
  }
}

const lastPart = (name: string): string => name.slice(name.lastIndexOf('.') + 1);

async function sampleOf(path: string): Promise<Sample> {
  const { datasets, unreadable } = await profileFiles([path], { dataset: 'sample', top: 1 });
  const [[dataset], [fault]] = [datasets, unreadable];
  if (!dataset || fault) {
    const why = fault?.message ?? 'It has no data. Name a file of rows.';
    throw new UsageError(`Cannot take columns from ${printable(fault?.path ?? path)}. ${why}`);
  }
  const columns = dataset.columns.map(({ name, header, type, reading }) => ({
    name,
    header,
    spec: { type, ...reading },
  }));
  return { source: dataset.source, columns };
}
