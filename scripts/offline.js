/** The settings of lib/emulator/offline.ts. They come from the build, so call `ensureReady` first. */
function applyOfflineSettings(env) {
  return require('../dist/lib/emulator/offline').applyOfflineSettings(env);
}

module.exports = { applyOfflineSettings };
