const { availableParallelism } = require('node:os');

const shared = {
  testEnvironment: 'node',
  // hyparquet has only ES modules, which Jest cannot require.
  transform: { '\\.ts$|/hyparquet[^/]*/src/': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  transformIgnorePatterns: ['/node_modules/(?!hyparquet)'],
  // An import() names the compiled file.
  moduleNameMapper: { '^(\\.\\.?/.*)\\.js$': '$1' },
  setupFiles: ['<rootDir>/test/support/offline.ts'],
  modulePathIgnorePatterns: ['<rootDir>/(dist|cdk.out|.cache|.venv)/'],
};

module.exports = {
  testTimeout: 180_000,
  // Jest keeps a core free, which on two cores is half of them.
  maxWorkers: Math.max(2, availableParallelism() - 1),
  testSequencer: '<rootDir>/scripts/slowest-first.js',
  projects: [
    {
      ...shared,
      displayName: 'unit',
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      testPathIgnorePatterns: ['<rootDir>/test/interop/'],
    },
    { ...shared, displayName: 'interop', testMatch: ['<rootDir>/test/interop/**/*.test.ts'] },
  ],
};
