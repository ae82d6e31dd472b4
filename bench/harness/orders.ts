/** The files and lakes of the main workload, each made when a case first needs it. */
import { closeSync, fsyncSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { formatCount } from '../../lib/common/words';
import { type OrdersOptions, writeCustomers, writeOrders } from '../workload';
import { type InputFile, type Lake, ROOT, assayRun, copyLake, load, queryNumber } from './assay';
import { type Findings, assertAgrees, ruleFindings } from './findings';
import type { Contestant } from './race';

export const ORDERS_SPEC = join(ROOT, 'bench/orders.yaml');
const CUSTOMERS = 100_000;

/** A file, and what an untimed load found in it. */
export interface JudgedFile extends InputFile {
  readonly rules: Findings;
  /** Silver and quarantine. */
  readonly split: Findings;
  /** Rows beyond the first of each key, whether good or bad. */
  readonly repeatedKeys: number;
  readonly rowsSharingKey: number;
}

export class Orders {
  readonly customersPath: string;
  private parents?: Lake;
  private readonly judgedFiles = new Map<number, JudgedFile>();

  constructor(
    private readonly scratch: string,
    private readonly log: (line: string) => void,
  ) {
    this.customersPath = join(scratch, 'customers.csv');
  }

  /** The lake with the customers and no orders. Only copies of it may be loaded into. */
  async emptyLake(): Promise<Lake> {
    if (this.parents) return this.parents;
    const lake = { spec: ORDERS_SPEC, folder: join(this.scratch, 'parents') };
    await writeCustomers(ORDERS_SPEC, this.customersPath, CUSTOMERS);
    await load(lake, { path: this.customersPath, rows: CUSTOMERS });
    return (this.parents = lake);
  }

  async write(folder: string, options: Omit<OrdersOptions, 'customers'>): Promise<InputFile> {
    this.log(`Writing ${formatCount(options.rows)} orders`);
    const path = join(folder, `orders_${options.rows}.csv`);
    await writeOrders(ORDERS_SPEC, path, { ...options, customers: CUSTOMERS });
    // Otherwise the system would write it out during a timed run.
    const descriptor = openSync(path, 'r+');
    fsyncSync(descriptor);
    closeSync(descriptor);
    return { path, rows: options.rows };
  }

  async judged(rows: number): Promise<JudgedFile> {
    const file = this.judgedFiles.get(rows) ?? (await this.judge(await this.write(this.scratch, { rows })));
    this.judgedFiles.set(rows, file);
    return file;
  }

  /** `assay run` of the file into a lake with no orders, which must find what the untimed load did. */
  async assay(rounds: number, file: JudgedFile, ...flags: string[]): Promise<Contestant> {
    const name = `${['assay run', ...flags].join(' ')}, ${formatCount(file.rows)} rows`;
    return assayRun(name, rounds, {
      lake: await this.emptyLake(),
      file,
      flags,
      verify(batch) {
        const found = { ...ruleFindings(batch), good_rows: batch.rows.published, bad_rows: batch.rows.quarantined };
        assertAgrees(name, found, { ...file.rules, ...file.split });
      },
    });
  }

  private async judge(file: InputFile): Promise<JudgedFile> {
    const lake = copyLake(await this.emptyLake(), join(mkdtempSync(join(this.scratch, 'judged-')), 'lake'));
    const batch = await load(lake, file);
    const count = (table: string): Promise<number> => queryNumber(lake, `SELECT count(*) FROM ${table}`);
    const shared = '(SELECT count(*) AS n FROM bronze.orders GROUP BY order_id HAVING n > 1)';
    const split = { good_rows: await count('silver.orders'), bad_rows: batch.rows.quarantined };
    const rowsSharingKey = await queryNumber(lake, `SELECT coalesce(sum(n), 0) FROM ${shared}`);
    const repeatedKeys = rowsSharingKey - (await count(shared));
    rmSync(lake.folder, { recursive: true });
    return { ...file, rules: ruleFindings(batch), split, repeatedKeys, rowsSharingKey };
  }
}
