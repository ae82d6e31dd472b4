import * as venv from '../../../scripts/venv.js';

/** The interpreter of the virtualenv that `npm run test:interop` sets up. */
export const pythonPath: string = venv.pythonPath;
