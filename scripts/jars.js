// The jars that the interop tests and the benchmark run, and how Java is started with Spark.
const { execFile } = require('node:child_process');
const { createHash } = require('node:crypto');
const { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { promisify } = require('node:util');
const { root } = require('./run');

const CACHE = join(root, '.cache');
const OPENED = [
  'java.lang',
  'java.lang.invoke',
  'java.net',
  'java.nio',
  'java.util',
  'sun.nio.ch',
  'sun.util.calendar',
];
const SPARK_JAVA_OPTIONS = OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);

/** The folder of the jars that a POM of test/interop/support/java pins, which Maven fetches on first use. */
async function pinnedJars(name = 'pom.xml', env = process.env) {
  const pom = readFileSync(join(root, 'test/interop/support/java', name));
  const folder = join(CACHE, `jars-${createHash('sha256').update(pom).digest('hex').slice(0, 12)}`);
  if (existsSync(folder)) return folder;
  mkdirSync(CACHE, { recursive: true });
  // Test files run side by side, so each fills a folder of its own and the first to finish wins.
  const aside = mkdtempSync(`${folder}-`);
  try {
    const goal = 'org.apache.maven.plugins:maven-dependency-plugin:3.11.0:copy-dependencies';
    const places = [`-Dmaven.repo.local=${join(aside, 'maven')}`, `-DoutputDirectory=${join(aside, 'jars')}`];
    writeFileSync(join(aside, 'pom.xml'), pom);
    const args = ['--batch-mode', '--quiet', ...places, '-DincludeScope=runtime', goal];
    await promisify(execFile)('mvn', args, { cwd: aside, env });
    renameSync(join(aside, 'jars'), folder);
  } catch (error) {
    const message = `Fetching the jars of ${name} needs Java 17 and Maven. ${error.message}\n${error.stdout ?? ''}`;
    if (!existsSync(folder)) throw new Error(message, { cause: error });
  } finally {
    rmSync(aside, { recursive: true });
  }
  return folder;
}

/** The folders of the jars of an interpreter's pyspark, and of Deequ and Delta Lake. */
async function sparkJars(python, env = process.env) {
  const locate = 'from importlib.util import find_spec; print(find_spec("pyspark").submodule_search_locations[0])';
  const { stdout } = await promisify(execFile)(python, ['-c', locate]);
  // Spark's own jars come first, as it needs its versions of those that both have.
  return [join(stdout.trim(), 'jars'), await pinnedJars('pom.xml', env)];
}

module.exports = { SPARK_JAVA_OPTIONS, pinnedJars, sparkJars };
