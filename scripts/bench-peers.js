// Installs each of the benchmark's peers into a folder of its own under .cache.
const { readFileSync, readdirSync } = require('node:fs');
const { delimiter, join } = require('node:path');
const { SPARK_JAVA_OPTIONS, sparkJars } = require('./jars');
const { root, run } = require('./run');
const { ensureVenv } = require('./venv');

/** Gives the command that runs the peer's checks, and the versions that it uses. */
async function installPeer(peer, env) {
  const [sources, venv] = [`bench/peers/${peer}`, `.cache/bench/${peer}`];
  const python = ensureVenv(venv, `${sources}/requirements.txt`, env);
  const pins = readFileSync(join(root, sources, 'requirements.txt'), 'utf8').match(/^\S+==\S+/gm);
  const versions = pins.map((pin) => pin.replace('==', ' '));
  if (peer !== 'deequ') return { command: [python, join(root, sources, 'check.py')], versions, runtime: python };

  const jars = await sparkJars(python, env);
  const classes = join(root, venv, 'classes');
  const classPath = [...jars.map((folder) => join(folder, '*')), classes].join(delimiter);
  run('javac', ['-proc:none', '-cp', classPath, '-d', classes, `${sources}/Split.java`]);
  const deequ = readdirSync(jars.at(-1)).find((jar) => jar.startsWith('deequ-'));
  const options = ['-XX:MaxRAMPercentage=50', '-XX:+UseParallelGC', ...SPARK_JAVA_OPTIONS];
  return {
    command: ['java', ...options, '-cp', classPath, 'Split'],
    versions: [deequ.replace('-', ' ').replace('.jar', ''), ...versions],
    runtime: 'java',
  };
}

module.exports = { installPeer };
