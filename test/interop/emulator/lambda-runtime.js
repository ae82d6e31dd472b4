// Stands in for Lambda's Node runtime: loads the handler in the working folder, and serves one invocation at a time.
const { join } = require('node:path');

process.on('message', async (event) => {
  let reply;
  try {
    reply = { result: (await require(join(process.cwd(), 'index.js')).handler(event)) ?? null };
  } catch (error) {
    reply = { error: { errorType: error.name, errorMessage: error.message, trace: error.stack.split('\n') } };
  }
  // The callback runs once all that the handler printed has left this process.
  process.stdout.write('', () => process.send(reply));
});
