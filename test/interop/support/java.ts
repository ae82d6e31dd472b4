import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { SPARK_JAVA_OPTIONS, pinnedJars, sparkJars } from '../../../scripts/jars.js';
import { pythonPath } from './python';
import { sh } from './shell';

const SOURCES = join(__dirname, 'java');

export { pinnedJars };

/** Runs a program of the java folder that turns one JSON file into another. */
async function runJava<Answer>(program: string, request: unknown, jars: string[], options: string[]): Promise<Answer> {
  const folder = mkdtempSync(join(tmpdir(), 'assay-java-'));
  try {
    writeFileSync(join(folder, 'request.json'), JSON.stringify(request));
    const classPath = jars.map((jarFolder) => join(jarFolder, '*')).join(delimiter);
    const settings = ['-Duser.timezone=UTC', '-Dfile.encoding=UTF-8', '-XX:TieredStopAtLevel=1', ...options];
    await sh(folder, ['java', ...settings, '-cp', classPath, join(SOURCES, program), 'request.json', 'answer.json']);
    return JSON.parse(readFileSync(join(folder, 'answer.json'), 'utf8')) as Answer;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** For each text, the number of rules that AWS's parser found in it, or why it refused it. */
export async function parseWithAws(texts: readonly string[]): Promise<{ rules?: number; error?: string }[]> {
  return runJava('ParseRulesets.java', texts, [await pinnedJars()], []);
}

/** Runs a program with Deequ, Delta Lake and the Spark of the virtualenv's pyspark. */
export async function runWithSpark<Answer>(program: string, request: unknown): Promise<Answer> {
  return runJava(program, request, await sparkJars(pythonPath), ['-Xmx3g', '-XX:+UseSerialGC', ...SPARK_JAVA_OPTIONS]);
}
