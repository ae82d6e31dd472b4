export { importOdcs } from './import';
export { isOdcs } from './read-head';
