// Adds up jest's JSON reports, named as arguments, into one closing line.
const { readIfPresent } = require('./files');

const reports = process.argv.slice(2).flatMap((path) => JSON.parse(readIfPresent(path) ?? '[]'));
const total = (field) => reports.reduce((sum, report) => sum + report[field], 0);

console.log(
  `${total('numPassedTests')} passed, ${total('numFailedTests') + total('numRuntimeErrorTestSuites')} failed`,
);
