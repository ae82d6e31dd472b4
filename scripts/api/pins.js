// The files in api/: titled sections, in which each line is one promise.
const { readdirSync } = require('node:fs');
const { basename, join } = require('node:path');
const { readIfPresent } = require('../files');
const { root } = require('../run');

const FOLDER = join(root, 'api');

const pathOf = (name) => join(FOLDER, `${name}.txt`);
const pinNames = () => readdirSync(FOLDER).map((file) => basename(file, '.txt'));
const readPin = (name) => readIfPresent(pathOf(name))?.replaceAll('\r\n', '\n') ?? '';

/** The text of each pin as the build in dist/ has it, by name. */
async function currentPins(declarations) {
  const reports = [
    ...declarations.reports(),
    ['spec-keys', require('./spec-keys').specKeys()],
    ['commands', require('./commands').commands()],
    ['json-keys', await require('./json-keys').jsonKeys()],
    ['resources', require('./resources').resources()],
  ];
  const textOf = ([title, lines]) => `${[title, ...lines].join('\n  ')}\n`;
  return new Map(reports.map(([name, sections]) => [name, sections.map(textOf).join('\n')]));
}

function promisesIn(text) {
  return text.split('\n\n').flatMap((section) => {
    const [title, ...lines] = section.trim().split('\n  ');
    return lines.map((line) => `${title}: ${line}`);
  });
}

/** The promises of one text that the other lacks. */
function lacking(from, to) {
  const kept = new Set(promisesIn(to));
  return promisesIn(from).filter((promise) => !kept.has(promise));
}

/** Why the pin cannot simply be written again, if a promise of it is gone or has changed. */
function breach(name, pinned, current) {
  const broken = lacking(pinned, current);
  if (broken.length === 0) return undefined;
  const added = lacking(current, pinned);
  return [
    name === 'resources'
      ? 'A deployed stack keeps its resources for good: a new logical id or name replaces one, and loses what it holds.'
      : 'A program, spec or script that was written against a release keeps working for good.',
    `api/${name}.txt promises this, which is gone or has changed:`,
    ...broken.map((promise) => `  - ${promise}`),
    ...(added.length > 0 ? ['This is new:', ...added.map((promise) => `  + ${promise}`)] : []),
    'Put it back. If nothing that worked can notice the change, run "npm run api -- --accept". See docs/api.md.',
  ].join('\n');
}

module.exports = { breach, currentPins, pathOf, pinNames, readPin };
