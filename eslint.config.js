import { builtinModules } from 'node:module';
import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** The folders of src, lowest first. A folder may import only from those before it. */
const LAYERS = [
  'math',
  'model',
  'description',
  'collision',
  'ik',
  'motion',
  'planning',
  'arm',
  'control',
  'runtime',
  'files',
  'ros',
  'viewer',
  'cli',
];
/** Earlier folders that a folder must still do without. */
const KEPT_APART = { collision: ['description'], ik: ['collision'] };
/** Up to this folder the code also runs in a browser. */
const LAST_PORTABLE = LAYERS.indexOf('control');

function layerRules(layer, index) {
  const barred = [...LAYERS.slice(index + 1), ...(KEPT_APART[layer] ?? [])];
  const above = [...barred.map((name) => `${name}/`), 'index\\.js$', 'browser\\.js$'];
  const patterns = [
    {
      regex: `^(\\.\\./)+(${above.join('|')})`,
      message: `src/${layer} may not import from ${barred.join(', ')}.`,
    },
  ];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (index <= LAST_PORTABLE) {
    patterns.push({
      regex: `^(node:.*|rclnodejs|${builtinModules.join('|')})$`,
      message: `src/${layer} also runs in a browser.`,
    });
    rules['no-restricted-globals'] = ['error', 'process', 'Buffer', 'require', 'window', 'document'];
  }
  return { files: [`src/${layer}/**/*.ts`], rules };
}

export default tseslint.config(
  { ignores: ['dist', 'build', 'install', 'log'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
  },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  ...LAYERS.map(layerRules),
);
