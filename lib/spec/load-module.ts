import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { BuildFailure, BuildOptions } from 'esbuild';
import { UsageError, messageOf } from '../common/errors';
import { listed } from '../common/words';
import { SpecError } from './problems';

const requireFromHere = createRequire(__filename);

/** Runs a TypeScript or JavaScript module and returns its exports. */
export function loadModule(path: string): object | undefined {
  return run(bundle(path, { packages: 'external', external: ['cdk-assay'], define: importMeta(resolve(path)) }), path);
}

/** A module and all that it imports as one CommonJS text, the same from any folder. Lambda has the AWS SDK. */
export function bundleForLambda(path: string): string {
  const absWorkingDir = dirname(resolve(path));
  return bundle(path, { external: ['@aws-sdk/*'], target: 'node22', minifyWhitespace: true, absWorkingDir });
}

/** Runs a TypeScript or JavaScript module and returns the spec that it exports. */
export function exportedSpec(path: string): unknown {
  const exported = loadModule(path);
  if (looksLikeSpec(exported)) return exported;
  const entries = Object.entries<unknown>({ ...exported }).filter(([, value]) => looksLikeSpec(value));
  const chosen =
    new Set(entries.map(([, value]) => value)).size === 1 ? entries[0] : entries.find(([name]) => name === 'default');
  if (chosen) return chosen[1];
  throw new UsageError(
    entries.length === 0
      ? `${path} exports no spec. Add: export default lakehouse('name', { datasets: [...] });`
      : `${path} exports the specs ${listed(entries.map(([name]) => name))}. Make one of them the default export.`,
  );
}

function looksLikeSpec(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'datasets' in value && 'name' in value;
}

function importMeta(file: string): Record<string, string> {
  const url = JSON.stringify(pathToFileURL(file).href);
  return { 'import.meta.url': url, 'import.meta.dirname': '__dirname', 'import.meta.filename': '__filename' };
}

function bundle(path: string, options: BuildOptions): string {
  // esbuild is loaded only now, so that a YAML spec does not wait for it.
  const esbuild = requireFromHere('esbuild') as typeof import('esbuild');
  try {
    const { outputFiles } = esbuild.buildSync({
      ...options,
      entryPoints: [resolve(path)],
      bundle: true,
      write: false,
      platform: 'node',
      format: 'cjs',
      logLevel: 'silent',
    });
    return outputFiles.map(({ text }) => text).join('');
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    const problems = errors.map(({ text, location }) => ({
      path: location ? `${location.file}, line ${location.line}, column ${location.column + 1}` : '',
      value: location?.lineText.trim(),
      message: `${text}.`,
      fix: 'Correct the code there.',
    }));
    throw new SpecError(problems, path);
  }
}

function run(code: string, path: string): object | undefined {
  const file = resolve(path);
  const requireFromSpec = createRequire(file);
  // The spec gets this copy of the package, so it also loads from a folder that has none installed.
  const load = (id: string): unknown => (/^cdk-assay(\/|$)/.test(id) ? requireFromHere(id) : requireFromSpec(id));
  const module: { exports?: object } = { exports: {} };
  try {
    const body = compileFunction(
      code.replace(/^#!.*/, ''),
      ['module', 'exports', 'require', '__filename', '__dirname'],
      {
        filename: file,
      },
    ) as (...parameters: unknown[]) => void;
    body(module, module.exports, load, file, dirname(file));
  } catch (error) {
    if (error instanceof SpecError) throw new SpecError(error.problems, path);
    const [reason] = messageOf(error).split('\n');
    throw new UsageError(`${path} failed as it was run: ${reason ?? ''}`, { cause: error });
  }
  return module.exports;
}
