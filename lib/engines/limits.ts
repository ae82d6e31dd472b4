import type { Limits } from './engine';

const GIB = 1024 ** 3;

/** What DuckDB takes on under `auto`. docs/scale.md has the measurements. */
export const DEFAULT_LIMITS: Limits = { rawBytes: 2 * GIB, tableBytes: GIB };
