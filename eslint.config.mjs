import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { createTypeScriptImportResolver } from 'eslint-import-resolver-typescript';
import { importX } from 'eslint-plugin-import-x';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A folder imports only from those in later rows.
const LAYERS = [
  ['nodes/dashboard'],
  ['nodes/editor'],
  ['nodes/admin', 'nodes/screen'],
  ['nodes/runtime'],
  ['src/models'],
  ['src/simulator'],
  ['src/diagnostics'],
  ['alarms', 'event-log', 'history', 'iec104', 'notify', 'points', 'sites'].map((folder) => `src/${folder}`),
  ...[
    ...['station', 'live', 'reports', 'records', 'commands', 'polling', 'device', 'waveform', 'registers'],
    ...['bus', 'modbus', 'link', 'storage', 'support'],
  ].map((folder) => [`src/${folder}`]),
];
const ENTRIES = readdirSync(`${import.meta.dirname}/nodes`).filter((name) => name.endsWith('.ts'));

const FOLDERS = readdirSync(`${import.meta.dirname}/src/models`);
const FAMILIES = FOLDERS.filter((folder) => folder.endsWith('-family'));
// A model's folder is named by its id. `table` is also a common word.
const IDS = FOLDERS.filter((folder) => !FAMILIES.includes(folder) && folder !== 'table');
const MODEL_NAME = new RegExp([...IDS, 'РС8\\d', 'Альфалог', 'К-3201'].join('|'), 'gi');

/** Looks at comments and texts too. */
const namesNoModel = {
  create: (context) => ({
    Program() {
      const { sourceCode } = context;
      for (const { 0: name, index } of sourceCode.text.matchAll(MODEL_NAME)) {
        const message = `"${name}" names a model. Let the model declare what is needed here.`;
        context.report({ loc: sourceCode.getLocFromIndex(index), message });
      }
    },
  }),
};

const zones = [
  { target: './src', from: ['./nodes', './tools'] },
  { target: './nodes', from: './tools' },
  { target: ['./nodes', './src/connect.ts', './src/cli.ts'], from: './src/models', except: ['./table'] },
  ...FOLDERS.map((own) => ({
    target: `./src/models/${own}`,
    from: './src/models',
    except: [...new Set([own, ...FAMILIES])].map((folder) => `./${folder}`),
  })),
  ...LAYERS.flatMap((row, index) =>
    row.map((folder) => ({
      target: `./${folder}`,
      from: [
        ...(folder.startsWith('src/')
          ? ['src/index.ts', 'src/connect.ts']
          : ENTRIES.map((name) => `nodes/${name}`)),
        ...LAYERS.slice(0, index + 1).flat(),
      ]
        .filter((path) => path !== folder)
        .map((path) => `./${path}`),
    })),
  ),
];

export default defineConfig(
  globalIgnores(['dist', 'resources', '.demo']),
  js.configs.recommended,
  { rules: { eqeqeq: 'error', 'max-lines': ['error', { max: 320, skipBlankLines: true }] } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.tsx'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts', '.tsx'] },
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
    files: ['src/**/*.ts', 'nodes/**/*.{ts,tsx}'],
    ignores: ['src/index.ts', 'src/models/**', ...IDS.map((id) => `nodes/${id}.ts`)],
    plugins: { layout: { rules: { 'names-no-model': namesNoModel } } },
    rules: { 'layout/names-no-model': 'error' },
  },
  {
    // The types of the payloads are inferred from the register tables.
    files: ['src/models/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': 'off' },
  },
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
);
