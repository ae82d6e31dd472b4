import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** The environment of a user's terminal: without what an outer `npm run` and jest have added. */
export function userEnvironment(): NodeJS.ProcessEnv {
  const added = /^(npm_(?!config_(https_proxy|registry|cache|userconfig)$)|INIT_CWD$|NODE_ENV$|JEST_|ASSAY_TEST_DATA$)/;
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !added.test(name)));
}

/** Runs a command and gives its standard output. A failure shows all that it printed. */
export async function sh(
  cwd: string,
  [command = '', ...args]: readonly string[],
  env = userEnvironment(),
): Promise<string> {
  try {
    return (await promisify(execFile)(command, args, { cwd, env, maxBuffer: 2 ** 28 })).stdout;
  } catch (error) {
    const { message, stdout } = error as { message: string; stdout?: string };
    throw new Error(`${message}\n${stdout}`, { cause: error });
  }
}
