// `npm run api`: writes the pins in api/ from the build. It drops or changes a promise only with --accept.
const { writeFileSync } = require('node:fs');
const { Declarations } = require('./api/declarations');
const { breach, currentPins, pathOf, pinNames, readPin } = require('./api/pins');

async function writePins() {
  const current = await currentPins(new Declarations());
  const breaches = pinNames().flatMap((name) => breach(name, readPin(name), current.get(name) ?? '') ?? []);
  if (breaches.length > 0 && !process.argv.includes('--accept')) {
    console.error(`${breaches.join('\n\n')}\n\nNothing was written.`);
    process.exitCode = 1;
    return;
  }
  for (const [name, text] of current) writeFileSync(pathOf(name), text);
}

writePins();
