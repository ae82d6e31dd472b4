export { importOdcs } from './import';
export { SPELT_KEYS, isOdcs } from './read-head';
