import type { InputFile, WrittenFile } from './engine';

export function rowsIn(files: readonly WrittenFile[]): number {
  return files.reduce((sum, { rows }) => sum + rows, 0);
}

export function bytesIn(files: readonly { readonly size: number }[]): number {
  return files.reduce((sum, { size }) => sum + size, 0);
}

/** Files that were written on this machine, for a session to attach. */
export function asInputs(files: readonly WrittenFile[]): InputFile[] {
  return files.map(({ path, size }) => ({ size, localPath: () => Promise.resolve(path) }));
}
