import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { pythonPath } from './python';
import { sh } from './shell';

const SOURCES = join(__dirname, 'java');
const CACHE = join(__dirname, '../../../.cache');

/** The folder of the jars that a POM of the java folder pins, which Maven fetches on first use. */
export async function pinnedJars(name = 'pom.xml'): Promise<string> {
  const pom = join(SOURCES, name);
  const folder = join(CACHE, `jars-${createHash('sha256').update(readFileSync(pom)).digest('hex').slice(0, 12)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  // Test files run side by side, so each fills a folder of its own and the first to finish wins.
  const aside = mkdtempSync(`${folder}-`);
  try {
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies';
    const places = [`-Dmaven.repo.local=${join(aside, 'maven')}`, `-DoutputDirectory=${join(aside, 'jars')}`];
    writeFileSync(join(aside, 'pom.xml'), readFileSync(pom));
    await sh(aside, ['mvn', '--batch-mode', '--quiet', ...places, '-DincludeScope=runtime', goal]);
    renameSync(join(aside, 'jars'), folder);
  } catch (error) {
    if (!existsSync(folder)) throw new Error('This test needs Java 17 and Maven.', { cause: error });
  } finally {
    rmSync(aside, { recursive: true });
  }
  return folder;
}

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
  const locate = 'from importlib.util import find_spec; print(find_spec("pyspark").submodule_search_locations[0])';
  const pyspark = (await sh(__dirname, [pythonPath, '-c', locate])).trim();
  const opened = [
    'java.lang',
    'java.lang.invoke',
    'java.net',
    'java.nio',
    'java.util',
    'sun.nio.ch',
    'sun.util.calendar',
  ];
  const options = ['-Xmx3g', '-XX:+UseSerialGC', ...opened.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`)];
  // Spark's own jars come first, as it needs its versions of those that both have.
  return runJava(program, request, [join(pyspark, 'jars'), await pinnedJars()], options);
}
