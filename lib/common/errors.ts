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

/** DuckDB's errors have no code. */
const DUCKDB_DISK_FULL = /^(DuckDB failed\. )?IO Error: .*(No space left on device|Disk quota exceeded)/i;

/** Whether a file operation found no room, on the disk or in the user's quota. */
export function isDiskFull(error: unknown): boolean {
  return codeOf(error) === 'ENOSPC' || codeOf(error) === 'EDQUOT' || DUCKDB_DISK_FULL.test(messageOf(error));
}

const SYSTEM_REASONS = new Map([
  ['ENOENT', 'it does not exist. Check the path.'],
  ['ENOTDIR', 'a part of its path is a file, not a folder. Check the path.'],
  ['EEXIST', 'a file is in the way of a folder. Check the path.'],
  ['EISDIR', 'it is a folder. Name a file.'],
  ['ELOOP', 'its links lead in a circle. Check the path.'],
  ['EACCES', 'permission is denied. Check its owner and mode.'],
  ['EPERM', 'permission is denied. Check its owner and mode.'],
  ['EROFS', 'the disk is read-only. Choose another place.'],
  ['ENOSPC', 'the disk is full. Free some space and run again.'],
  ['EDQUOT', 'your disk quota is used up. Free some space and run again.'],
  ['EMFILE', 'too many files are open. Raise the limit with "ulimit -n" and run again.'],
  ['EIO', 'the disk reported a fault. Check the disk or its mount, and run again.'],
]);

/** Why a file operation failed and what to do, in words that continue "Cannot read the file: ". */
export function reasonOf(error: unknown): string {
  return SYSTEM_REASONS.get(codeOf(error) ?? '') ?? messageOf(error);
}
