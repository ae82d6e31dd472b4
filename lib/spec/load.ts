import { readFileSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { decodeText } from '../common/decode-text';
import { UsageError, messageOf, reasonOf } from '../common/errors';
import { withCustomModules } from './custom-modules';
import { exportedSpec } from './load-module';
import { parseSpecText } from './load-text';
import { Place } from './problems';
import type { LakehouseSpec } from './types';
import { validateReporting } from './validate';

/**
 * Reads and checks a spec: a `.yaml`, `.yml` or `.json` file, or a `.ts` or `.js` module that exports one.
 *
 * @throws SpecError listing every problem, each with its path, the value and the fix
 * @throws AssayError if the file cannot be read or run
 */
export function loadSpec(path: string): LakehouseSpec {
  const extension = extname(path).toLowerCase();
  const isModule = /^\.[cm]?[jt]s$/.test(extension);
  const text = readText(path);
  if (!isModule && !/^\.(ya?ml|json)$/.test(extension)) {
    throw new UsageError(`${path} is not a spec. Give a .yaml, .yml, .json, .ts or .js file.`);
  }
  const spec = validateReporting(isModule ? exportedSpec(path) : parseSpecText(text, path), new Place(), path);
  return withCustomModules(spec, (module) => resolve(dirname(path), module));
}

function readText(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw new UsageError(`Cannot read the spec ${path}: ${reasonOf(error)}`, { cause: error });
  }
  try {
    return decodeText(bytes);
  } catch (error) {
    throw new UsageError(`Cannot read the spec ${path}. ${messageOf(error)}`, { cause: error });
  }
}
