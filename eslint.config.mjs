import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A folder of src/ imports only from those after it.
const LAYERS = [
  'simulator',
  'diagnostics',
  'alarms',
  'waveform',
  'records',
  'commands',
  'polling',
  'devices',
  'registers',
  'bus',
  'modbus',
  'link',
  'storage',
  'support',
];

const zones = [
  { target: './src', from: ['./nodes', './tools'] },
  { target: './nodes', from: './tools' },
  ...LAYERS.map((layer, index) => ({
    target: `./src/${layer}`,
    from: ['./src/index.ts', ...LAYERS.slice(0, index).map((above) => `./src/${above}`)],
  })),
];

export default defineConfig(
  globalIgnores(['dist', 'resources', '.demo']),
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'max-lines': ['error', { max: 320, skipBlankLines: true }] } },
  {
    files: ['**/*.ts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createTypeScriptImportResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-confusing-void-expression': ['error', { ignoreArrowShorthand: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', { patterns: ['node-red', 'node-red/*', '@node-red/*'] }] },
  },
  {
    // The types of the payloads are inferred from the register tables.
    files: ['src/devices/*/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': 'off' },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
);
