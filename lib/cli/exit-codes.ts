export const EXIT = { ok: 0, badData: 1, badUsage: 2, failure: 3 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];
