// The project as others get it: a fresh clone, a packed tarball and a git URL. It installs from the npm registry.
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  renameSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import manifest from '../../package.json';
import { filesUnder, fingerprint } from '../../scripts/files.js';
import { samples } from '../support/pages';
import { sh } from './support/shell';

const root = join(__dirname, '../..');
const folder = mkdtempSync(join(tmpdir(), 'assay-package-'));
const clone = join(folder, 'clone');
const SLOW = 600_000;

/** The lowest version that a caret range admits. */
const lowest = (range: string): string => range.replace('^', '');

const INSTALLS = [
  {
    from: 'tarball',
    source: join(folder, `${manifest.name}-${manifest.version}.tgz`),
    peers: Object.entries(manifest.peerDependencies).map(([name, range]) => `${name}@${lowest(range)}`),
  },
  {
    from: 'git',
    source: `git+${pathToFileURL(clone)}`,
    peers: (['aws-cdk-lib', 'constructs'] as const).map((name) => `${name}@${lowest(manifest.devDependencies[name])}`),
  },
];

beforeAll(async () => {
  // A repository of the working tree, so that changes are tested before they are committed.
  const files = await sh(root, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0').filter((name) => name !== '' && existsSync(join(root, name)))) {
    cpSync(join(root, file), join(clone, file));
  }
  await sh(clone, ['git', 'init', '--quiet']);
  await sh(clone, ['git', 'add', '.']);
  await sh(clone, ['git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', 'commit', '-qm', 'Test']);
});

afterAll(() => rmSync(folder, { recursive: true, force: true }), SLOW);

test(
  'npm start works alone on a fresh clone, and leaves it clean',
  async () => {
    const lastLine = (await sh(clone, ['npm', 'start'])).trim().split('\n').at(-1) ?? '';
    expect(readFileSync(lastLine, 'utf8')).toContain('Recurring issues');
    expect(existsSync(join(clone, 'examples/shop/lake/gold/daily_sales/_delta_log'))).toBe(true);
    expect(existsSync(join(clone, 'cdk.out/AssayShop.template.json'))).toBe(true);
    expect(await sh(clone, ['git', 'status', '--short'])).toBe('');
  },
  SLOW,
);

describe.each(INSTALLS)('installed from $from', ({ from, source, peers }) => {
  const project = join(folder, from);

  beforeAll(async () => {
    if (from === 'tarball') await sh(clone, ['npm', 'pack', '--pack-destination', folder]);
    cpSync(join(__dirname, 'package-consumer'), project, { recursive: true });
    writeFileSync(join(project, 'package.json'), '{ "private": true }');
    await sh(project, ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source, ...peers]);
  }, SLOW);

  test.each(['spec.yaml', 'spec.ts'])('the command runs %s', async (spec) => {
    const run = ['node_modules/.bin/assay', 'run', spec, 'readings.csv', '--lake', `lake-${spec}`, '--json'];
    expect(JSON.parse(await sh(project, run)).batches).toMatchObject([
      { status: 'published', rows: { read: 2, published: 1, quarantined: 1 } },
    ]);
  });

  test('the command writes a report', async () => {
    const report = [
      'node_modules/.bin/assay',
      'report',
      'spec.yaml',
      '--lake',
      'lake-spec.yaml',
      '--format',
      'html',
      '--out',
      '-',
    ];
    expect(await sh(project, report)).toContain('<svg');
  });

  test(`apps in CommonJS and ES modules compile and synthesize, on ${peers.join(' and ')}`, async () => {
    const options = ['--strict', '--skipLibCheck', '--module', 'node16', '--outDir', 'out'];
    await sh(project, [join(root, 'node_modules/.bin/tsc'), ...options, 'app.cts', 'app.mts']);
    await Promise.all(['out/app.cjs', 'out/app.mjs'].map((app) => sh(project, ['node', app])));
    for (const outdir of ['from-commonjs', 'from-modules']) {
      const template = readFileSync(join(project, outdir, 'Weather.template.json'), 'utf8');
      expect(template).toContain('weather_lake_silver');
      const staged = filesUnder(join(project, outdir));
      const hashes = [...template.matchAll(/"S3Key": ?"(\w+)\.zip"/g)].map(([, hash]) => hash);
      expect(hashes.length).toBeGreaterThan(8);
      expect(hashes.filter((hash) => !staged.some((file) => file.startsWith(`asset.${hash}`)))).toEqual([]);
    }
  });

  test('cdk-assay/spec loads no CDK', async () => {
    const script = "require('cdk-assay/spec'); console.log(Object.keys(require.cache).join('\\n'))";
    const loaded = await sh(project, ['node', '-e', script]);
    expect(loaded).toContain('lib/spec/index.js');
    expect(loaded).not.toMatch(/node_modules\/(aws-cdk-lib|constructs)\//);
  });
});

test('builds in different folders give the same assets, so that neither forces a deploy', () => {
  const [packed, cloned] = INSTALLS.map(({ from }) => {
    const assets = join(folder, from, 'node_modules', manifest.name, 'dist/assets');
    expect(filesUnder(assets)).toContain('duckdb-layer.zip');
    return fingerprint(assets, filesUnder(assets));
  });
  expect(packed).toBe(cloned);
});

describe('the README, followed from the tarball', () => {
  const project = join(folder, 'readme');
  const [, start, tighten, tools, emulators, deploy] = samples('README.md', 'sh');
  const follow = (script: string) => sh(project, ['sh', '-ec', script]);

  // What the first line installs is there already, with the oldest CDK.
  beforeAll(() => {
    mkdirSync(project);
    for (const name of ['package.json', 'package-lock.json', 'node_modules']) {
      renameSync(join(folder, 'tarball', name), join(project, name));
    }
  });

  test('the package carries its licence and its manual', () => {
    const installed = join(project, 'node_modules', manifest.name);
    expect(readdirSync(installed)).toEqual(expect.arrayContaining(['LICENSE', 'README.md']));
    expect(readdirSync(join(installed, 'docs'))).toEqual(readdirSync(join(root, 'docs')));
  });

  test('files become a spec, a lake and a report', async () => {
    const [install, ...rest] = start.split('\n');
    expect(install).toBe(`npm init -y && npm install ./${manifest.name}-${manifest.version}.tgz`);
    expect(await follow(rest.join('\n'))).toContain(samples('README.md', 'text')[0]);
    expect(readFileSync(join(project, 'report.html'), 'utf8')).toContain('known_customer');
  });

  test('the tightened rule keeps back the order of the unknown customer', async () => {
    const spec = join(project, 'shop.yaml');
    writeFileSync(spec, readFileSync(spec, 'utf8').replace(/known_customer: .*\n/, samples('README.md', 'yaml')[0]));
    expect(await follow(tighten)).toMatch(/silver.orders: 2 open rows[^]*\b98\b/);
  });

  test(
    "the app's snapshot test passes",
    async () => {
      // The CDK stays as it is, and its CLI is that of the lock file, so that no new release fails this test.
      const cli = `aws-cdk@${lowest(manifest.devDependencies['aws-cdk'])} --prefer-offline --no-audit --no-fund`;
      await follow(tools.replace('aws-cdk-lib@2 constructs@10 ', '').replace('aws-cdk@2', cli));
      expect(readFileSync(join(project, 'cdk/__snapshots__/stack.test.ts.snap'), 'utf8')).toContain('shop_');
    },
    SLOW,
  );

  test(
    'the app deploys to the emulator, and its stack publishes the files',
    async () => {
      // test/docs checks that the README's packages are those of this virtualenv.
      expect(emulators).toContain('python3 -m venv .venv');
      symlinkSync(join(root, '.venv'), join(project, '.venv'));
      const printed = await follow(deploy);
      expect(printed).toContain('100 rows read: 98 published, 2 quarantined');
      expect(printed).toMatch(/The lake is the deployed [^]*Referential integrity breach/);
      expect(existsSync(join(project, 'cdk.out/Shop.template.json'))).toBe(true);
    },
    SLOW,
  );
});
