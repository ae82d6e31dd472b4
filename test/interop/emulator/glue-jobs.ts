import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { REGION } from '../../../lib/emulator/offline';
import { jsonReply } from '../../../lib/emulator/calls';
import { download } from '../../../lib/lake/s3-store';
import { pinnedJars } from '../support/java';
import { pythonPath } from '../support/python';
import { type Cloud } from './cloud';
import { type Interceptor } from './proxy';

type Arguments = Readonly<Record<string, string>>;

interface Job {
  readonly Name: string;
  readonly Command: { readonly ScriptLocation: string };
  readonly DefaultArguments: Arguments;
}

export interface JobRun {
  readonly Id: string;
  readonly JobName: string;
  readonly Arguments: Arguments;
  JobRunState: string;
  ErrorMessage?: string;
}

/** Stands in for the runs of one deployed Glue job. Its script runs on local Spark, a run at a time, as the job. */
export class LocalGlueJob {
  readonly runs: JobRun[] = [];
  /** While it is set, runs fail at once with this message. */
  failure?: string;
  private readonly folder: string;
  private readonly jars = pinnedJars('s3a-pom.xml');
  private python?: { process: ChildProcessWithoutNullStreams; endings: AsyncIterator<string, undefined> };
  private queue = Promise.resolve();
  private log = '';

  constructor(private readonly cloud: Cloud) {
    this.folder = mkdtempSync(join(cloud.folder, 'glue-'));
  }

  readonly answer: Interceptor = async ({ service, action = '', body }, forward) => {
    if (service !== 'glue' || !action.endsWith('JobRun')) return forward();
    const { JobName, Arguments, RunId } = JSON.parse(body);
    if (action === 'GetJobRun') return jsonReply({ JobRun: this.runs.find(({ Id }) => Id === RunId) });
    const run: JobRun = { Id: `jr_${this.runs.length}`, JobName, Arguments, JobRunState: 'RUNNING' };
    this.runs.push(run);
    this.queue = this.queue.then(async () => {
      const failed = (error: unknown): object => ({ JobRunState: 'FAILED', ErrorMessage: String(error) });
      Object.assign(run, this.failure ? failed(this.failure) : await this.execute(run).catch(failed));
    });
    return jsonReply({ JobRunId: run.Id });
  };

  async stop(): Promise<void> {
    const running = this.python?.process;
    if (running?.exitCode !== null) return;
    // The JVM ends when the process that started it does.
    running.kill();
    await once(running, 'close');
  }

  private async execute({ Id, JobName, Arguments }: JobRun): Promise<object> {
    const { Job: job } = await this.cloud.request<{ Job: Job }>('glue', '/', { JobName }, 'AWSGlue.GetJob');
    const all: Arguments = { ...job.DefaultArguments, ...Arguments, '--JOB_NAME': JobName, '--JOB_RUN_ID': Id };
    const script = await this.fetch(job.Command.ScriptLocation);
    const modules = await this.fetch(all['--extra-py-files'] ?? '');
    const { process, endings } = (this.python ??= await this.start(job, modules));
    process.stdin.write(`${JSON.stringify({ script, modules, arguments: Object.entries(all).flat() })}\n`);
    const { value } = await endings.next();
    if (value === undefined) throw new Error(`Python has ended: ${this.log}`);
    return JSON.parse(value);
  }

  private fetch(uri: string): Promise<string> {
    const { host, pathname } = new URL(uri);
    return download(this.cloud.s3, { Bucket: host, Key: pathname.slice(1) }, this.folder);
  }

  private async start({ Name, DefaultArguments }: Job, modules: string): Promise<NonNullable<typeof this.python>> {
    const hadoop = {
      'fs.s3.impl': 'org.apache.hadoop.fs.s3a.S3AFileSystem',
      'fs.s3a.endpoint': this.cloud.endpoint,
      'fs.s3a.endpoint.region': REGION,
      'fs.s3a.path.style.access': true,
      // With this provider alone, nothing looks for an instance's metadata.
      'fs.s3a.aws.credentials.provider': 'org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider',
      // The proxy tells callers apart by their access key.
      'fs.s3a.access.key': Name,
      'fs.s3a.secret.key': 'offline',
    };
    const settings = [
      DefaultArguments['--conf'],
      ...['spark.ui.enabled=false', 'spark.driver.bindAddress=127.0.0.1', 'spark.driver.host=127.0.0.1'],
      ...Object.entries(hadoop).map(([name, value]) => `spark.hadoop.${name}=${value}`),
    ];
    const submit = `--master local[2] --driver-class-path ${join(await this.jars, '*')} --py-files ${modules}`;
    const process = spawn(pythonPath, ['-B', join(__dirname, 'run_glue_scripts.py')], {
      cwd: this.folder,
      env: {
        ...this.cloud.env,
        AWS_ACCESS_KEY_ID: Name,
        PYSPARK_PYTHON: pythonPath,
        PYSPARK_SUBMIT_ARGS: `${submit} --conf ${settings.join(' --conf ')} pyspark-shell`,
        JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -XX:+UseSerialGC',
      },
    });
    process.stderr.on('data', (chunk: Buffer) => (this.log = (this.log + chunk.toString()).slice(-2000)));
    return { process, endings: createInterface(process.stdout)[Symbol.asyncIterator]() };
  }
}
