export { DqdlError } from './error';
export { parseDqdl } from './parse';
export { printDqdl } from './print-tree';
export type * from './tree';
