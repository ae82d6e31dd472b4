import { applyOfflineSettings } from '../../scripts/offline.js';

applyOfflineSettings(process.env);
