import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import type { BuildFailure } from 'esbuild';
import { decodeText } from '../common/decode-text';
import { UsageError, messageOf } from '../common/errors';
import { listed } from '../common/words';
import { SpecError } from './problems';

const requireFromHere = createRequire(__filename);
const MODULE_PARAMETERS = ['module', 'exports', 'require', '__filename', '__dirname'];

interface Module {
  exports?: object;
}

/** Runs a TypeScript or JavaScript module and returns its exports. */
export function loadModule(path: string): object | undefined {
  try {
    return run(existing(path), new Map());
  } catch (error) {
    if (isSpecError(error)) throw new SpecError(error.problems, path);
    const [reason] = messageOf(error).split('\n');
    throw new UsageError(`${path} failed as it was run: ${reason ?? ''}`, { cause: error });
  }
}

/** The command is a bundle, so the `cdk-assay` that a spec imports has a class of its own. */
function isSpecError(error: unknown): error is SpecError {
  return error instanceof Error && error.name === 'SpecError' && 'problems' in error;
}

/** A module and all that it imports as one CommonJS text, the same from any folder. Lambda has the AWS SDK. */
export function bundleForLambda(path: string): string {
  const absWorkingDir = dirname(resolve(path));
  const options = { bundle: true, platform: 'node', format: 'cjs', target: 'node22', minifyWhitespace: true } as const;
  const { outputFiles } = withEsbuild(path, (esbuild) =>
    esbuild.buildSync({
      ...options,
      absWorkingDir,
      entryPoints: [existing(path)],
      external: ['@aws-sdk/*'],
      write: false,
      logLevel: 'silent',
    }),
  );
  return outputFiles.map(({ text }) => text).join('');
}

/** Runs a TypeScript or JavaScript module and returns the spec that it exports. */
export function exportedSpec(path: string): unknown {
  const exported = loadModule(path);
  if (looksLikeSpec(exported)) return exported;
  const entries = Object.entries<unknown>({ ...exported }).filter(([, value]) => looksLikeSpec(value));
  const isOneSpec = new Set(entries.map(([, value]) => value)).size === 1;
  const chosen = isOneSpec ? entries[0] : entries.find(([name]) => name === 'default');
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

function withEsbuild<Result>(file: string, work: (esbuild: typeof import('esbuild')) => Result): Result {
  try {
    // esbuild is loaded only now, so that a YAML spec does not wait for it.
    return work(requireFromHere('esbuild') as typeof import('esbuild'));
  } catch (error) {
    const { errors } = error as Partial<BuildFailure>;
    if (!errors) throw error;
    const problems = errors.map(({ text, location }) => ({
      path: location
        ? `${location.file.replace('<stdin>', basename(file))}, line ${location.line}, column ${location.column + 1}`
        : '',
      value: location?.lineText.trim(),
      message: `${text}.`,
      fix: /top-level await/i.test(text)
        ? 'A spec is loaded synchronously: remove the await.'
        : 'Correct the code there.',
    }));
    throw new SpecError(problems, file);
  }
}

/** Each of the user's files is run on its own, and not as a bundle, so that each has its own `__dirname`. */
function run(file: string, loaded: Map<string, Module>): object | undefined {
  const known = loaded.get(file);
  if (known) return known.exports;
  const module: Module = { exports: {} };
  loaded.set(file, module);
  const requireFromFile = createRequire(file);
  const load = (id: string): unknown => {
    // The spec gets this copy of the package, so it also loads from a folder that has none installed.
    if (id === 'cdk-assay/spec') return require('./index');
    if (/^cdk-assay(\/|$)/.test(id)) return requireFromHere(id);
    const neighbour = /^(\.\.?(\/|$)|\/)/.test(id) ? sourceFile(resolve(dirname(file), id)) : undefined;
    return neighbour === undefined ? requireFromFile(id) : run(neighbour, loaded);
  };
  const define = {
    'import.meta.url': JSON.stringify(pathToFileURL(file).href),
    'import.meta.dirname': '__dirname',
    'import.meta.filename': '__filename',
  };
  const source = decodeText(readFileSync(file)).replace(/^#!.*/, '');
  const loader = file.endsWith('ts') ? 'ts' : 'js';
  const { code } = withEsbuild(file, (esbuild) =>
    esbuild.transformSync(source, { loader, define, format: 'cjs', target: 'node20', logLevel: 'silent' }),
  );
  const body = compileFunction(code, MODULE_PARAMETERS, { filename: file }) as (...parameters: unknown[]) => void;
  body(module, module.exports, Object.assign(load, requireFromFile), file, dirname(file));
  return module.exports;
}

function existing(path: string): string {
  return sourceFile(resolve(path)) ?? resolve(path);
}

/** The file that a path means by TypeScript's habits, in the sources or where they were compiled to. */
export function sourceFile(path: string): string | undefined {
  const candidates = [
    path,
    path.replace(/\.([cm]?)js$/, '.$1ts'),
    path.replace(/\.([cm]?)ts$/, '.$1js'),
    ...['.ts', '.js', '/index.ts', '/index.js'].map((end) => path + end),
  ];
  const isFile = (candidate: string): boolean => existsSync(candidate) && statSync(candidate).isFile();
  return candidates.find((candidate) => /\.[cm]?[jt]s$/.test(candidate) && isFile(candidate));
}
