export { contractAsYaml, exportOdcs } from './export';
export { importOdcs } from './import';
export { isOdcs } from './read-head';
