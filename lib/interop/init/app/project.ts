/** What is known of the npm project that a folder is in. */
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';

export interface Manifest {
  readonly scripts?: Readonly<Record<string, string>>;
  readonly dependencies?: Readonly<Record<string, string>>;
  readonly devDependencies?: Readonly<Record<string, string>>;
  readonly jest?: object;
}

/** The folder's package.json. One that cannot be read is npm's to complain of, and counts as empty. */
export function manifestIn(folder: string): Manifest | undefined {
  const path = join(folder, 'package.json');
  if (!existsSync(path)) return undefined;
  try {
    return { ...(JSON.parse(readFileSync(path, 'utf8')) as Manifest) };
  } catch {
    return {};
  }
}

export function dependenciesOf(manifest: Manifest | undefined): Readonly<Record<string, string | undefined>> {
  return { ...manifest?.devDependencies, ...manifest?.dependencies };
}

/** The cdk.json of the project that the folder belongs to. */
export function cdkProjectOf(folder: string): string | undefined {
  const path = join(folder, 'cdk.json');
  if (existsSync(path)) return path;
  return manifestIn(folder) || folder === dirname(folder) ? undefined : cdkProjectOf(dirname(folder));
}

/**
 * Where a project in `folder` gets the copy of Assay that is running. The package is not on npm, so a bare version
 * would name nothing, or somebody else's.
 */
export function sourceOfAssay(
  folder: string,
  root = dirname(createRequire(__filename).resolve('cdk-assay/package.json')),
): string {
  const installer = basename(dirname(root)) === 'node_modules' ? dirname(dirname(root)) : undefined;
  const source = installer === undefined ? undefined : dependenciesOf(manifestIn(installer))['cdk-assay'];
  if (source !== undefined && !source.startsWith('file:')) return source;
  const file = source === undefined ? root : resolve(installer ?? '', source.slice('file:'.length));
  return `file:${relative(folder, existsSync(file) ? file : root).replaceAll(sep, '/')}`;
}
