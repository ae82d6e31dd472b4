// What needs no emulator. test/interop/package.test.ts deploys to one.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GlueClient, StartJobRunCommand } from '@aws-sdk/client-glue';
import { Gateway } from '../../lib/emulator/gateway';
import { applyOfflineSettings } from '../../lib/emulator/offline';
import { runProgram } from '../../lib/emulator/run-program';
import { assay, temporaryFolder } from '../support/lake';

/** An interpreter that reports these versions, and cannot serve. */
function pythonWith(...versions: string[]) {
  const path = join(temporaryFolder(), 'python');
  writeFileSync(path, `#!/bin/sh\n[ "$1" = -c ] && printf '${versions.join('\\n')}\\n'\n`, { mode: 0o755 });
  return path;
}

test('a missing interpreter is a usage error that says what to install', async () => {
  const { exitCode, stderr } = await assay('emulate', '--python', 'no/python', '--', 'true');
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/no\/python cannot be run[^]*pip install ministack==/);
});

test('each missing package and wrong version is named', async () => {
  const { exitCode, stderr } = await assay('emulate', '--python', pythonWith('1.0.0', '', '1.43.106'), '--', 'true');
  expect(exitCode).toBe(2);
  expect(stderr).toContain('lacks ministack 1.5.33 (it has 1.0.0), moto 5.2.7. ');
});

test('the command is not run if the emulators do not start', async () => {
  const python = pythonWith('1.5.33', '5.2.7', '1.43.106');
  const { exitCode, stderr } = await assay('emulate', '--python', python, '--', 'true');
  expect([exitCode, stderr]).toEqual([3, expect.stringMatching(/^error: .* did not start/)]);
});

test('a shell is refused without a terminal', async () => {
  const { isTTY } = process.stdin;
  process.stdin.isTTY = false;
  const result = await assay('emulate').finally(() => (process.stdin.isTTY = isTTY));
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('Name a command') });
});

test("a program's success, failure and absence are told apart", async () => {
  expect(await runProgram('sh', ['-c', 'test "$A" = b'], { ...process.env, A: 'b' })).toBe(true);
  expect(await runProgram('sh', ['-c', 'exit 7'], process.env)).toBe(false);
  await expect(runProgram('no-such-program', [], process.env)).rejects.toThrow('Cannot run no-such-program');
});

test("none of the user's AWS settings is left to lead elsewhere", () => {
  const own = {
    AWS_PROFILE: 'own',
    AWS_SESSION_TOKEN: 'own',
    AWS_ACCESS_KEY_ID: 'own',
    AWS_ENDPOINT_URL_SFN: 'own',
    AWS_IGNORE_CONFIGURED_ENDPOINT_URLS: 'own',
    https_proxy: 'own',
  };
  const env = applyOfflineSettings({ ...own, PATH: '/bin' }, 'http://127.0.0.1:1234');
  expect(Object.values(env)).not.toContain('own');
  expect(env).toMatchObject({ PATH: '/bin', AWS_ENDPOINT_URL: 'http://127.0.0.1:1234' });
});

test('a Glue job is refused, where ministack would report a success', async () => {
  const gateway = new Gateway();
  const client = new GlueClient({ endpoint: `http://127.0.0.1:${await gateway.listen()}` });
  try {
    await expect(client.send(new StartJobRunCommand({ JobName: 'job' }))).rejects.toThrow('runs neither Glue jobs');
  } finally {
    client.destroy();
    gateway.close();
  }
});
