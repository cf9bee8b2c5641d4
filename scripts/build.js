// Builds dist/ (the library, the nodes, and the process that noble and bleno run in), resources/
// (what the dialogs share, and the manual that they link to), and the two files that Node-RED
// loads for each node.
const fs = require('node:fs');
const path = require('node:path');
const esbuild = require('esbuild');
const { bundleRuntime } = require('./bundle-runtime');
const declarationsOnly = require('./declarations-only');
const { manualFiles } = require('./manual');
const { nativeFiles } = require('./native-libraries');
const { nodeHtml } = require('./node-html');
const { root, filesEnding, nodeTypes, sourceOf } = require('./sources');

const inRoot = (...parts) => path.join(root, ...parts);
const quote = JSON.stringify;
const types = nodeTypes();

/** Takes lines or bytes. */
function write(file, given) {
  const content = Buffer.isBuffer(given) ? given : Buffer.from(`${given.join('\n')}\n`);
  if (fs.existsSync(file) && fs.readFileSync(file).equals(content)) return file;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, content);
  return file;
}

function runtimeEntry() {
  return write(inRoot('.cache/entries/index.js'), [
    `export * from ${quote(inRoot('src/index.ts'))};`,
    `import { createRequire } from 'node:module';`,
    // A program that uses only the library loads no node.
    'export const nodeTypes = {',
    ...types.map(
      (type) =>
        `get ${quote(type)}() { return createRequire(__filename)('./${type}.js').default; },`,
    ),
    '};',
  ]);
}

function editorEntry() {
  const table = (entries) => `{${entries.map(([name, code]) => `${quote(name)}: ${code}`).join()}}`;
  const forms = types.map((type) => [type, `require(${quote(sourceOf(type, 'form.ts'))})`]);
  const widgets = Array.from(filesEnding('.widget.ts'), ([name, file]) => [
    name,
    `require(${quote(file)}).default`,
  ]);
  return write(inRoot('.cache/entries/editor.js'), [
    `require(${quote(inRoot('src/editor/index.ts'))}).install(${table(forms)}, ${table(widgets)});`,
  ]);
}

function listNodes() {
  const { nodeTypes: built } = require('../dist');
  const { outlineOf } = require('../dist/first-use');
  const configTypes = types.filter((type) => 'build' in built[type]);
  for (const type of types) {
    write(inRoot('nodes', `${type}.html`), [nodeHtml(type)]);
    write(inRoot('nodes', `${type}.js`), [
      `module.exports = (RED) => require('../dist/first-use.js').registerForFirstUse(RED,`,
      `  ${quote(outlineOf(built[type]))},`,
      `  (type) => require(\`../dist/\${type}.js\`).default, ${quote(configTypes)});`,
    ]);
  }
  const manifest = JSON.parse(fs.readFileSync(inRoot('package.json'), 'utf8'));
  manifest['node-red'].nodes = Object.fromEntries(types.map((type) => [type, `nodes/${type}.js`]));
  write(inRoot('package.json'), [JSON.stringify(manifest, null, 2)]);
}

async function buildRuntime() {
  const files = new Map([
    ...(await bundleRuntime({
      index: runtimeEntry(),
      'first-use': 'src/nodes/shared/first-use.ts',
      ...Object.fromEntries(types.map((type) => [type, sourceOf(type, 'node.ts')])),
    })),
    ...(await bundleRuntime({ 'ble-host': 'src/transports/ble/host/main.ts' })),
  ]);
  for (const [name, code] of files) write(inRoot('dist', name), [code]);
  for (const [name, bytes] of nativeFiles()) write(inRoot('dist/node_modules', name), bytes);
  write(inRoot('dist/libc-addon.c'), fs.readFileSync(inRoot('src/transports/linux/libc-addon.c')));
  for (const name of fs.readdirSync(inRoot('dist'))) {
    if (name.endsWith('.js') && !files.has(name)) fs.rmSync(inRoot('dist', name));
  }
}

function buildEditor() {
  return esbuild.build({
    entryPoints: [editorEntry()],
    outfile: inRoot('resources/editor.js'),
    tsconfig: inRoot('tsconfig.json'),
    bundle: true,
    format: 'iife',
    target: 'es2022',
    minify: true,
    plugins: [declarationsOnly],
    loader: { '.css': 'text' },
    // Every node's HTML loads this file; only the first load runs it.
    banner: { js: 'if (!window.HW) {' },
    footer: { js: '}' },
    logLevel: 'error',
  });
}

async function build() {
  process.chdir(root);
  for (const [name, content] of await manualFiles())
    write(inRoot('resources/manual', name), content);
  await buildRuntime();
  listNodes();
  await buildEditor();
}

build().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
