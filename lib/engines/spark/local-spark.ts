import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { copyFile, mkdir, realpath, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { AssayError, UsageError, codeOf } from '../../common/errors';
import { idOf } from '../../common/identity';
import type { SparkHost } from './host';
import { type MailFiles, Mailbox } from './mailbox';
import { JVM_OPTIONS, RUNNER_SCRIPT } from './runner-files';

const INSTALL = 'Install it with "pip install pyspark==3.5.6", or set PYSPARK_PYTHON to a Python that has it.';
const LOG_LENGTH = 4000;

/** A runner on PySpark in a process of its own, on loopback. It is started by the first request. */
export class LocalSpark {
  private readonly mailbox: Mailbox;
  private readonly python = process.env.PYSPARK_PYTHON ?? 'python3';
  private runner?: ChildProcess;
  private log = '';

  /** @param files an empty folder, which the caller removes after `close` */
  constructor(private readonly files: MailFiles) {
    this.mailbox = new Mailbox(files, 'mailbox', (waitedMs) => this.pause(waitedMs));
  }

  /** Says what is missing, if Spark could not be started. */
  assertInstalled(): void {
    const look = 'import importlib.util, sys; sys.exit(importlib.util.find_spec("pyspark") is None)';
    const { status, error } = spawnSync(this.python, ['-c', look]);
    if (error) throw new UsageError(`Spark needs Python with PySpark, and ${this.python} cannot be run. ${INSTALL}`);
    if (status !== 0) throw new UsageError(`Spark needs PySpark, which ${this.python} does not have. ${INSTALL}`);
    const { JAVA_HOME: home } = process.env;
    if (spawnSync(home ? join(home, 'bin', 'java') : 'java', ['-version']).status !== 0)
      throw new UsageError('Spark needs Java, and none was found. Install Java 17, or set JAVA_HOME to it.');
  }

  /** Spark sees every file through a link in the session's folder, whose name it cannot take for a glob or hide. */
  hostFor(scratchDir: string): SparkHost {
    const link = async (path: string, name: string): Promise<string> => {
      const alias = join(scratchDir, 'links', name);
      await mkdir(join(scratchDir, 'links'), { recursive: true });
      // Windows lets only some users make links.
      await symlink(await realpath(path), alias).catch(async (error: unknown) => {
        if (codeOf(error) !== 'EEXIST') await copyFile(path, alias);
      });
      return alias;
    };
    return {
      ask: (request) => this.mailbox.ask(request),
      scratch: scratchDir,
      isRemote: false,
      async pathOf(file) {
        const path = await file.localPath(scratchDir);
        return link(path, idOf(path));
      },
      share: link,
    };
  }

  async close(): Promise<void> {
    if (!this.runner || this.hasEnded) return;
    const ended = once(this.runner, 'close');
    await this.mailbox.end();
    await ended;
  }

  private get hasEnded(): boolean {
    return this.runner !== undefined && (this.runner.exitCode ?? this.runner.signalCode) !== null;
  }

  private async pause(waitedMs: number): Promise<void> {
    this.runner ??= this.start();
    if (this.hasEnded) {
      const advice = /OutOfMemory/.test(this.log) ? 'Raise ASSAY_SPARK_MEMORY, and run again.' : 'Run again.';
      throw new AssayError(`Spark stopped. Nothing is lost. ${advice} Its last words:\n${lastWords(this.log)}`);
    }
    await sleep(Math.min(5 + waitedMs / 20, 250));
  }

  private start(): ChildProcess {
    const settings = {
      'spark.ui.enabled': 'false',
      'spark.ui.showConsoleProgress': 'false',
      'spark.driver.bindAddress': '127.0.0.1',
      'spark.driver.host': '127.0.0.1',
    };
    const submit = [
      `--master local[*] --driver-memory ${process.env.ASSAY_SPARK_MEMORY ?? '2g'} --driver-java-options ${JVM_OPTIONS}`,
      ...Object.entries(settings).map(([name, value]) => `--conf ${name}=${value}`),
      // Later arguments win, so the user's own come last.
      process.env.PYSPARK_SUBMIT_ARGS ?? 'pyspark-shell',
    ];
    const runner = spawn(this.python, ['-B', RUNNER_SCRIPT, '--mailbox', this.mailbox.location], {
      cwd: this.mailbox.location,
      env: {
        ...process.env,
        ...{ PYSPARK_PYTHON: this.python, PYSPARK_SUBMIT_ARGS: submit.join(' ') },
        ...{ SPARK_LOCAL_IP: '127.0.0.1', SPARK_LOCAL_DIRS: this.files.locate('spill') },
      },
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    runner.stderr.on('data', (chunk: Buffer) => (this.log = (this.log + chunk.toString()).slice(-LOG_LENGTH)));
    runner.on('error', ({ message }) => (this.log += message));
    return runner;
  }
}

/** A log without its stack traces and Spark's greeting. */
function lastWords(log: string): string {
  const lines = log
    .split('\n')
    .filter((line) => /^\S/.test(line) && !/^Traceback|log(ging)? level|NativeCodeLoader/.test(line));
  return lines.slice(-5).join('\n');
}
