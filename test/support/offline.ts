import { applyOfflineSettings } from '../../lib/emulator/offline';

applyOfflineSettings(process.env);
