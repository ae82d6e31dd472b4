/** A failure whose message names the cause and the fix, so it needs no stack trace. */
export class AssayError extends Error {
  override readonly name: string = 'AssayError';
}

/** The caller asked for something that cannot be done as asked. The CLI exits with 2. */
export class UsageError extends AssayError {
  override readonly name: string = 'UsageError';
}

/** The message of anything thrown. Errors from native code and other realms are not always `instanceof Error`. */
export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : undefined;
}
