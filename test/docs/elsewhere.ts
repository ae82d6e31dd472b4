/** The pages whose samples another test checks. Add a block's language here once that test covers the block. */
export const ELSEWHERE: Record<string, { test: string; blocks: string }> = {
  'README.md': { test: 'interop/package.test.ts', blocks: 'sh sh text yaml sh sh sh sh' },
  'docs/generate.md': { test: 'generate/files.test.ts', blocks: 'sh yaml json' },
  'docs/import.md': { test: 'import/command.test.ts', blocks: 'sh yaml yaml' },
  'docs/diff.md': { test: 'diff/command.test.ts', blocks: 'yaml yaml text sh json' },
  'docs/testing.md': { test: 'interop/testing.test.ts', blocks: 'ts ts' },
  'docs/init.md': { test: 'init/command.test.ts', blocks: 'sh csv csv yaml sh' },
  'docs/odcs.md': { test: 'odcs/manual.test.ts', blocks: 'sh yaml yaml' },
  'docs/rule-kinds.md': { test: 'rules/reference.test.ts', blocks: 'generated' },
  'docs/profile.md': { test: 'profile/command.test.ts', blocks: 'csv console' },
};
