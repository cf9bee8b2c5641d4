const js = require('@eslint/js');
const html = require('eslint-plugin-html');
const globals = require('globals');
const typescript = require('typescript-eslint');

/** Imports go one way: each layer names the layers that it may not reach. */
function layer(name, forbidden, { browser = false } = {}) {
  const patterns = [
    { regex: `^(\\.\\./)+(${forbidden.join('|')})/`, message: `${name} may not import this layer` },
  ];
  if (browser) patterns.push({ regex: '^node:', message: `${name} also runs in the editor` });
  return {
    files: [`src/${name}/**/*.ts`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
}

const NO_EDITOR = { regex: '/editor/', message: 'the runtime loads this file too' };

function inBrowser(files, more = []) {
  const runtime = { regex: '^node:|/node$', message: 'this file runs in the editor' };
  return { files, rules: { 'no-restricted-imports': ['error', { patterns: [runtime, ...more] }] } };
}

module.exports = typescript.config(
  { ignores: ['dist', 'resources', 'nodes/*.js', '.cache', '.demo'] },
  js.configs.recommended,
  { files: ['**/*.js'], languageOptions: { sourceType: 'commonjs', globals: globals.node } },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
  // These pass functions to the page.
  {
    files: ['test/editor/*.js'],
    languageOptions: { globals: { document: 'readonly', RED: 'readonly', $: 'readonly' } },
  },
  {
    files: ['nodes/*.html'],
    plugins: { html },
    languageOptions: {
      sourceType: 'script',
      globals: { ...globals.browser, RED: 'readonly', HW: 'readonly', $: 'readonly' },
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: {
        project: ['tsconfig.json', 'src/editor/tsconfig.json'],
        tsconfigRootDir: __dirname,
      },
    },
    rules: { eqeqeq: 'error' },
  },
  layer('core', ['transports', 'drivers', 'simulator', 'nodes', 'editor']),
  layer('transports', ['drivers', 'simulator', 'nodes', 'editor']),
  layer('drivers', ['simulator', 'nodes', 'editor'], { browser: true }),
  layer('simulator', ['drivers', 'nodes', 'editor']),
  layer('nodes', ['editor']),
  // What the editor loads of a node's folder.
  inBrowser(['src/nodes/**/form.ts', 'src/nodes/**/*-fields.ts'], [NO_EDITOR]),
  inBrowser(['src/nodes/**/*.widget.ts', 'src/nodes/**/*.browser.ts', 'src/editor/**/*.ts']),
);
