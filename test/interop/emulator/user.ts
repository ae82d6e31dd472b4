import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { jsonReply } from '../../../lib/emulator/calls';
import type { DeployedLakehouse } from '../../../lib/aws/stack-outputs';
import { withEngine } from '../../../lib/cli/workspace';
import type { Row } from '../../../lib/common/json';
import { S3Store } from '../../../lib/lake/s3-store';
import type { Store } from '../../../lib/lake/store';
import { queryLake } from '../../../lib/pipeline/query';
import { resolveSpec } from '../../../lib/spec/resolve';
import type { LakehouseSpec } from '../../../lib/spec/types';
import { type Cloud, until } from './cloud';
import { type Execution, execute, startedBy, starts } from './executions';
import { type Call } from './proxy';
import { ROOT, type Stack } from './stack';

export interface ObjectCreated {
  readonly detail: { bucket: { name: string }; object: { key: string; 'version-id'?: string } };
}

/** What someone does with one lakehouse of a deployed stack. */
export class User {
  constructor(
    readonly stack: Stack,
    private readonly name: string,
    public spec: LakehouseSpec,
  ) {}

  get lakehouse(): DeployedLakehouse {
    const found = this.stack.lakehouses.find(({ name }) => name === this.name);
    if (!found) throw new Error(`No output of ${this.stack.name} describes ${this.name}.`);
    return found;
  }

  /** Uploads a file, and gives its event as S3 would write it. ministack's own events name no version. */
  async put(name: string, text: string): Promise<ObjectCreated> {
    const { bucket: Bucket, prefix } = this.lakehouse.raw;
    const Key = prefix + name;
    const { VersionId } = await this.stack.cloud.s3.send(
      new PutObjectCommand({ Bucket, Key, Body: Buffer.from(text) }),
    );
    return { detail: { bucket: { name: Bucket }, object: { key: Key, 'version-id': VersionId } } };
  }

  /** Uploads a file, and waits for the execution that the stack's rule starts. */
  async send(name: string, text: string): Promise<Execution> {
    const { cloud } = this.stack;
    const before = new Set(starts(cloud));
    const event = await this.put(name, text);
    const find = () => starts(cloud).find((call) => !before.has(call) && isRuleFiring(call, event));
    return startedBy(cloud, await until(find, `the event of ${name}`));
  }

  /** Uploads a file whose event is lost on its way, so that the test can deliver it when and how it likes. */
  async putQuietly(name: string, text: string): Promise<ObjectCreated> {
    const { proxy } = this.stack.cloud;
    const { interference, calls } = proxy;
    const before = calls.length;
    proxy.interference = async (call, forward) => (call.caller === 'eventbridge' ? jsonReply({}) : forward());
    const event = await this.put(name, text);
    await until(() => calls.slice(before).some((call) => isRuleFiring(call, event)), `the event of ${name}`);
    proxy.interference = interference;
    return event;
  }

  deliver(event: object): Promise<Execution> {
    return execute(this.stack.cloud, this.lakehouse.workflow, event);
  }

  query(sql: string): Promise<readonly Row[]> {
    return queryStore(this.spec, new S3Store(this.stack.cloud.s3, this.lakehouse.locations), sql);
  }
}

function isRuleFiring({ caller, body }: Call, { detail }: ObjectCreated): boolean {
  const sent = caller === 'eventbridge' ? (JSON.parse(JSON.parse(body).input) as Partial<ObjectCreated>) : {};
  return sent.detail?.bucket?.name === detail.bucket.name && sent.detail.object.key === detail.object.key;
}

export async function queryStore(
  spec: LakehouseSpec,
  store: Store,
  sql: string,
  lake?: string,
): Promise<readonly Row[]> {
  return (await withEngine({ lake }, (engine) => queryLake({ model: resolveSpec(spec), store, engine }, sql))).rows;
}

export interface Printed {
  readonly code: number;
  readonly out: string;
  readonly err: string;
}

/** Runs the built CLI in the cloud's folder. A setting that is `undefined` is taken out of its environment. */
export function assay(cloud: Cloud, args: readonly string[], settings: NodeJS.ProcessEnv = {}): Promise<Printed> {
  const options = { cwd: cloud.folder, env: { ...cloud.env, ...settings }, maxBuffer: 2 ** 28 };
  return new Promise((resolve) => {
    execFile(process.execPath, [join(ROOT, 'dist/bin/assay.js'), ...args], options, (error, out, err) => {
      resolve({ code: Number(error?.code ?? 0), out, err });
    });
  });
}
