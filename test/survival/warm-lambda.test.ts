// Invocations of the built handlers, in processes that share a /tmp as the runtimes of one Lambda sandbox do.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEPLOYMENT_MODULE } from '../../lib/constructs/handler-contract';
import { createTables, loadBronze, receive } from '../../lib/pipeline';
import { contentsOf, temporaryFolder } from '../support/lake';
import { file, workersOf } from './commands';
import { lines, readTables } from './reader';
import { LOCATIONS, S3Mock } from './s3-mock';

const SPEC = { name: 'test', datasets: { items: { columns: { id: 'int', n: 'int' } } } };
const ROOT = join(__dirname, '../..');
const RUNTIME = `
  Math.random = () => 0;
  const { handler } = require(process.argv[2]);
  process.on('message', (event) => handler(event).catch(({ message }) => ({ message })).then((answer) => process.send(answer)));`;

const testOnLinux = process.platform === 'linux' ? test : test.skip;
let s3: S3Mock;

beforeAll(async () => {
  s3 = await new S3Mock().start();
});
afterAll(() => s3.stop());

testOnLinux(
  'no scratch file outlasts an invocation that timed out, one that failed or one that succeeded',
  async () => {
    const [layer, tmp] = [temporaryFolder(), temporaryFolder()];
    mkdirSync(join(layer, DEPLOYMENT_MODULE), { recursive: true });
    writeFileSync(join(layer, DEPLOYMENT_MODULE, 'index.js'), `exports.spec = ${JSON.stringify(SPEC)};`);
    writeFileSync(join(layer, 'runtime.js'), RUNTIME);
    const env = {
      ...process.env,
      ...{ TMPDIR: tmp, NODE_PATH: layer, AWS_ENDPOINT_URL_S3: s3.endpoint },
      ASSAY_LOCATIONS: JSON.stringify(LOCATIONS),
    };
    const startRuntime = () =>
      fork(join(layer, 'runtime.js'), [join(ROOT, 'dist/assets/silver')], { env, execArgv: [] });

    const worker = workersOf(SPEC)(s3.store);
    const delivery = file('items', 'items.csv', 'id,n\n1,1\n2,x\n', 1);
    await createTables(worker);
    const receipt = await loadBronze(worker, await receive(worker, delivery), delivery.file);
    const event = { state: { receipt }, execution: { id: 'execution', name: 'execution' } };
    const isUpload = (method: string, key: string) => method === 'PUT' && key.startsWith('silver/items/part');

    // Lambda ends the runtime when the time is up, and starts another.
    const timedOut = startRuntime();
    s3.faultOf = (method, key) => (isUpload(method, key) && timedOut.kill('SIGKILL') ? 'throttle' : undefined);
    timedOut.send(event);
    await once(timedOut, 'exit');
    expect(contentsOf(tmp)).not.toEqual({});

    const warm = startRuntime();
    const invoke = async () => {
      warm.send(event);
      const [answer] = await once(warm, 'message');
      expect(contentsOf(tmp)).toEqual({});
      return answer;
    };
    try {
      s3.faultOf = (method, key) => (isUpload(method, key) ? 'throttle' : undefined);
      expect(await invoke()).toEqual({ message: expect.stringContaining('S3 is throttling') });
      s3.faultOf = () => undefined;
      expect(await invoke()).toMatchObject({ verdict: 'published' });
    } finally {
      warm.kill();
    }
    // The live runtime's own folder, and the one that holds it.
    expect(readdirSync(tmp, { recursive: true })).toHaveLength(2);
    expect(lines((await readTables(s3.store))['silver/items'], 'id', 'n')).toEqual(['1 1']);
  },
);
