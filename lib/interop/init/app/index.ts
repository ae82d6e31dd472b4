import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { type Manifest, cdkProjectOf, dependenciesOf, manifestIn, sourceOfAssay } from './project';
import { DEPENDENCIES, SETTINGS, TEST_SCRIPT, TOOLS, appSources, json, stackNameOf } from './sources';

/** A CDK app for a spec, fitted to what its folder has already. */
export interface AppPlan {
  readonly stack: string;
  /** The text of each new file, by its path from the spec's folder. */
  readonly files: Readonly<Record<string, string>>;
  /** The files that the app would have had, and that exist. */
  readonly kept: readonly string[];
  /** What installs the app, and then what tests it, each as a command's words. */
  readonly install: readonly (readonly string[])[];
  readonly test: readonly string[];
}

/** The files that an app brings to the spec's folder, none of which is data. */
export const APP_FILES = [
  'cdk.json',
  'cdk',
  'cdk.out',
  'cdk.context.json',
  'package.json',
  'package-lock.json',
  ...Object.keys(SETTINGS),
];

/** The plan, or the path of a file that shows the folder to have an app already. */
export function planApp(specPath: string, lakehouse: string): AppPlan | { readonly existing: string } {
  const folder = realpathSync(dirname(specPath));
  const sources = appSources(basename(specPath), lakehouse);
  const existing =
    cdkProjectOf(folder) ??
    Object.keys(sources)
      .map((path) => join(folder, path))
      .find(existsSync);
  if (existing !== undefined) return { existing };
  const manifest = manifestIn(folder);
  const present = readdirSync(folder);
  // Jest refuses to choose between two configurations.
  const jestConfig = manifest?.jest ? 'package.json' : present.find((name) => /^jest\.config\.\w+$/.test(name));
  const keptFor = (name: string): string | undefined =>
    name.startsWith('jest.') ? jestConfig : present.find((it) => it === name);
  const settings = Object.entries(SETTINGS).filter(([name]) => keptFor(name) === undefined);
  const kept = [...Object.keys(SETTINGS), 'package.json'].flatMap((name) => keptFor(name) ?? []);
  const source = dependenciesOf(manifest)['cdk-assay'] === undefined ? sourceOfAssay(folder) : undefined;
  // npm would link a folder, and the link would bring a second copy of the CDK.
  const isFolder = source?.startsWith('file:') === true && statSync(resolve(folder, source.slice(5))).isDirectory();
  const hasNpmrc = isFolder && !manifest && !present.includes('.npmrc');
  const install = [
    ...(manifest ? installing(folder, manifest) : ['npm', 'install']),
    ...(isFolder && !hasNpmrc ? ['--install-links'] : []),
  ];
  const hasOwnTests = !/^$|no test specified/.test(manifest?.scripts?.test ?? '');
  const addScript = hasOwnTests ? [] : [['npm', 'pkg', 'set', `scripts.test=${TEST_SCRIPT}`]];
  return {
    stack: stackNameOf(lakehouse),
    files: {
      ...sources,
      ...Object.fromEntries(settings),
      ...(manifest ? {} : { 'package.json': newManifest(folder, lakehouse) }),
      ...(hasNpmrc ? { '.npmrc': 'install-links=true\n' } : {}),
    },
    kept: [...new Set(kept)],
    install: [install, ...(manifest ? addScript : [])],
    test: hasOwnTests ? ['npx', 'jest', 'cdk'] : ['npm', 'test'],
  };
}

function newManifest(folder: string, lakehouse: string): string {
  return json({
    name: lakehouse.toLowerCase(),
    private: true,
    scripts: { test: TEST_SCRIPT },
    dependencies: { 'cdk-assay': sourceOfAssay(folder), ...DEPENDENCIES },
    devDependencies: TOOLS,
  });
}

function installing(folder: string, manifest: Manifest): string[] {
  const has = dependenciesOf(manifest);
  const wanted = Object.entries({ 'cdk-assay': sourceOfAssay(folder), ...DEPENDENCIES, ...TOOLS });
  // A major version alone needs no quotes in any shell.
  const missing = wanted
    .filter(([name]) => has[name] === undefined)
    .map(([name, range]) => `${name}@${name === 'cdk-assay' ? range : range.replace(/^[~^](0\.\d+|\d+).*/, '$1')}`);
  return ['npm', 'install', ...(missing.length > 0 ? ['--save-dev', ...missing] : [])];
}
