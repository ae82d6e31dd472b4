import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** A folder of lib/ may import only the folders before it. */
const FOLDERS = [
  'common',
  'sql',
  'dqdl',
  'spec',
  'rules',
  'plan',
  'intake',
  'engines',
  'lake',
  'quality',
  'pipeline',
  'interop',
  'aws',
  'emulator',
  'constructs',
  'cli',
  'testing',
];

const importDirection = FOLDERS.map((folder, position) => {
  const patterns = [];
  const later = FOLDERS.slice(position + 1);
  const barred = position > FOLDERS.indexOf('constructs') ? ['constructs', ...later] : later;
  patterns.push({
    regex: `^(\\.\\./)+(${barred.join('|')})(/|$)`,
    message: `lib/${folder} may not import that folder: see docs/architecture.md.`,
  });
  if (folder !== 'constructs') {
    patterns.push({ regex: '^(aws-cdk-lib|constructs)(/|$)', message: 'Only lib/constructs imports the CDK.' });
  }
  return { files: [`lib/${folder}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
});

export default defineConfig(
  { ignores: ['dist', 'cdk.out', 'coverage', '.cache', '.venv'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**/*.ts'], extends: [tseslint.configs.recommended] },
  {
    files: ['{bench,bin,lambda,lib,examples}/**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // What is loaded only when it is needed. A user's jest has no import(), so cdk-assay/testing must reach none.
      '@typescript-eslint/no-require-imports': [
        'error',
        { allow: ['/reporting$', '/remote-lakehouse$', '^./index$', '^(iconv-lite|saxes|yauzl)$'] },
      ],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  importDirection,
);
