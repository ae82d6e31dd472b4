// `npm run bench`: see docs/performance.md.
const { installPeer } = require('./bench-peers');
const { applyOfflineSettings } = require('./offline');
const { ensureReady } = require('./ready');
const { main } = require('./run');

main(() => {
  ensureReady();
  process.chdir(process.env.INIT_CWD ?? '.');
  // Only the installing of peers may reach a registry.
  const online = { ...process.env };
  applyOfflineSettings(process.env);
  void require('../dist/bench/main').main(process.argv, (peer) => installPeer(peer, online));
});
