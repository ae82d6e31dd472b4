/** The built handlers, each in a process of its own that stays warm, with the settings and layers of a stack. */
import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { devNull } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import {
  DEPLOYMENT_MODULE,
  type Deployment,
  type HandlerName,
  type Settings,
} from '../../lib/constructs/handler-contract';
import { DEFAULT_LIMITS } from '../../lib/engines/limits';
import type { S3Locations } from '../../lib/lake/s3-store';
import { AREAS } from '../../lib/lake/store';
import type { Invocation } from './runtime';

export const RAW_BUCKET = 'raw';

const ROOT = dirname(require.resolve('cdk-assay/package.json'));
const TOPIC = 'arn:aws:sns:us-east-1:123456789012:alerts';

const SETTINGS: Partial<Settings> = {
  ASSAY_LOCATIONS: Object.fromEntries(
    AREAS.map((area) => [area, { bucket: 'lake', prefix: `${area}/` }]),
  ) as S3Locations,
  ASSAY_RAW: { bucket: RAW_BUCKET, prefix: '' },
  ASSAY_SPARK: { scratch: { bucket: 'lake', prefix: 'scratch/' }, limits: DEFAULT_LIMITS },
  ASSAY_TOPICS: { critical: TOPIC, high: TOPIC, medium: TOPIC },
  ASSAY_EVENT_BUS: 'default',
  ASSAY_STACK: 'Bench',
  ASSAY_LAKEHOUSE: '',
};

export function bundleOf(name: HandlerName): string {
  return join(ROOT, 'dist/assets', name, 'index.js');
}

export class Functions {
  private readonly warm = new Map<HandlerName, ChildProcess>();
  /** Nothing is inherited, so no client can find real credentials or another endpoint. */
  private readonly env: NodeJS.ProcessEnv;

  constructor(folder: string, endpoint: string, deployment: Deployment) {
    const layer = join(folder, 'layer');
    mkdirSync(dirname(join(layer, DEPLOYMENT_MODULE)), { recursive: true });
    writeFileSync(join(layer, DEPLOYMENT_MODULE), JSON.stringify(deployment));
    this.env = {
      ...Object.fromEntries(Object.entries(SETTINGS).map(([name, value]) => [name, JSON.stringify(value)])),
      NODE_PATH: [layer, join(ROOT, 'node_modules')].join(delimiter),
      TMPDIR: folder,
      AWS_ENDPOINT_URL: endpoint,
      AWS_REGION: 'us-east-1',
      AWS_ACCESS_KEY_ID: 'offline',
      AWS_SECRET_ACCESS_KEY: 'offline',
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_CONFIG_FILE: devNull,
      AWS_SHARED_CREDENTIALS_FILE: devNull,
      AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
    };
  }

  async invoke(name: HandlerName, event: object): Promise<Invocation> {
    const child = this.warm.get(name) ?? this.start(name);
    child.send(event);
    const [invocation] = (await once(child, 'message')) as [Invocation];
    if (invocation.error !== undefined) throw new Error(`The handler ${name} failed: ${invocation.error}`);
    return invocation;
  }

  /** The next invocation of each is a cold start. */
  async stop(): Promise<void> {
    const running = [...this.warm.values()].filter((child) => child.removeAllListeners('exit').kill());
    this.warm.clear();
    await Promise.all(running.map((child) => once(child, 'exit')));
  }

  private start(name: HandlerName): ChildProcess {
    const child = fork(join(ROOT, 'dist/bench/handlers/runtime.js'), [bundleOf(name)], {
      env: this.env,
      execArgv: [],
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    });
    child.on('exit', (code, signal) => child.emit('error', new Error(`The handler ${name} ended: ${code ?? signal}.`)));
    this.warm.set(name, child);
    return child;
  }
}
