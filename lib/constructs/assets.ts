import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, parse, resolve } from 'node:path';
import { Stage } from 'aws-cdk-lib';
import { Runtime, RuntimeFamily } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { withCustomModules } from '../spec/custom-modules';
import { bundleForLambda } from '../spec/load-module';
import { DEPLOYMENT_MODULE, DEPLOYMENT_PACKAGE, type Deployment } from './handler-contract';
import { digest } from './names';

/** What the handlers are built for. */
export const RUNTIME = new Runtime('nodejs24.x', RuntimeFamily.NODEJS);

/** A path in dist/assets, whether this file runs from dist/ or from the sources. */
export function builtAsset(name: string): string {
  const path = [join(__dirname, '../../assets', name), join(__dirname, '../../dist/assets', name)].find(existsSync);
  if (path === undefined) {
    throw new Error(`cdk-assay lacks its built asset "${name}". Install it again, or in a checkout run npm run build.`);
  }
  return path;
}

/** A folder that outlives the synth: with staging off, the cloud assembly points at an asset instead of copying it. */
export function layerFolder(scope: Construct, hash: string, modules: ReadonlyMap<string, string>): string {
  const folder = resolve(Stage.of(scope)?.outdir ?? tmpdir(), `.assay-${hash.slice(0, 16)}`);
  for (const [module, text] of modules) {
    const path = join(folder, 'nodejs/node_modules', module);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  return folder;
}

/** The text of each module of the spec's layer. The deployed spec names its custom checks by where they are there. */
export function deploymentFiles(deployment: Deployment): Map<string, string> {
  const files = new Map<string, string>();
  const spec = withCustomModules(deployment.spec, (path) => {
    const code = bundleForLambda(path);
    const module = `${DEPLOYMENT_PACKAGE}/${digest(code).slice(0, 16)}/${parse(path).name}.js`;
    files.set(module, code);
    return module;
  });
  return files.set(DEPLOYMENT_MODULE, JSON.stringify({ ...deployment, spec }));
}

/** Changes with the spec and its environment, and not with where custom checks are kept or how they are bundled. */
export function fingerprintOf(deployment: Deployment): string {
  const spec = withCustomModules(deployment.spec, (path) => parse(path).name);
  return digest(JSON.stringify({ ...deployment, spec })).slice(0, 12);
}
