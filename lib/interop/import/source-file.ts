import { readFileSync, statSync } from 'node:fs';
import { decodeText } from '../../common/decode-text';
import { UsageError, messageOf, reasonOf } from '../../common/errors';
import { printable } from '../../common/words';
import { parseSpecText } from '../../spec/load-text';
import { SpecError } from '../../spec/problems';

/** No file of rules comes near this, and a file of data should not be read whole only to be refused. */
const LARGEST = 16 * 2 ** 20;

/** Parquet, zip and gzip. */
const BINARY_START = /^(?:50415231|504b0304|1f8b)/;

const DATA_ADVICE = 'To write a spec from data, use assay init.';

export function readSourceText(path: string): string {
  let bytes: Buffer | undefined;
  try {
    bytes = statSync(path).size > LARGEST ? undefined : readFileSync(path);
  } catch (cause) {
    throw new UsageError(`Cannot read ${printable(path)}: ${reasonOf(cause)}`, { cause });
  }
  if (!bytes) throw new UsageError(`${printable(path)} is too large to be a file of rules. ${DATA_ADVICE}`);
  if (BINARY_START.test(bytes.toString('hex', 0, 4)))
    throw new UsageError(
      `${printable(path)} is a Parquet file, a workbook or an archive, not a file of rules. ${DATA_ADVICE}`,
    );
  try {
    return decodeText(bytes).replace(/\r\n?/g, '\n');
  } catch (cause) {
    throw new UsageError(`${printable(path)}: ${messageOf(cause)}`, { cause });
  }
}

export interface Document {
  readonly value: unknown;
  /** The places where JSON has a key twice. The later one counts, as it does for the tools that read such files. */
  readonly repeats: readonly { readonly path: string; readonly line: string }[];
}

/** The data in YAML or JSON text, or the error that says why there is none. */
export function parseDocument(text: string, path: string, speltKeys?: readonly string[]): Document | UsageError {
  try {
    return { value: parseSpecText(text, path, speltKeys), repeats: [] };
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    const repeats = error.problems
      .filter(({ message }) => message.includes('must be unique'))
      .map((problem) => ({ path: problem.path, line: String(problem.value) }));
    try {
      return { value: JSON.parse(text), repeats };
    } catch {
      const [first] = error.problems;
      const cause = [first?.path && `At ${first.path}:`, first?.message, first?.fix].filter(Boolean).join(' ');
      return new UsageError(printable(`${path} is not valid ${/^\s*[[{]/.test(text) ? 'JSON' : 'YAML'}. ${cause}`));
    }
  }
}

export const REPEATED_KEY =
  'This key comes twice, and the earlier one is ignored. If both are meant, join them in the source.';
