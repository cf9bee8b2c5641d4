// Compiles for a guest what would take long under emulation: kernel modules and our source.
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../../../scripts/sources');
const { part } = require('./cache');

const OWN_MODULES = path.join(__dirname, '../modules');

/** Builds `modules`, which gives each one's name and the texts of its C files. Gives the folder. */
async function buildModules({ kernel, source }, modules) {
  const files = { Kbuild: `ccflags-y := -I${source}\n` };
  for (const [name, texts] of modules) {
    files.Kbuild += `obj-m += ${name}.o\n`;
    for (const [index, text] of texts.entries()) {
      files[`${name}-part${index}.c`] = text;
      files.Kbuild += `${name}-y += ${name}-part${index}.o\n`;
    }
  }
  return part('modules', kernel, ...Object.entries(files).flat());
}

function ownModules() {
  return fs
    .readdirSync(OWN_MODULES)
    .map((file) => [
      path.parse(file).name,
      [fs.readFileSync(path.join(OWN_MODULES, file), 'utf8')],
    ]);
}

function modulesOfSuite(suite) {
  const list = path.join(__dirname, '../suites', `${suite}.modules.json`);
  if (!fs.existsSync(list)) return [];
  return Object.entries(require(list)).map(([name, entry]) => {
    const lines = [entry].flat();
    const directives = lines.filter((line) => line.startsWith('#'));
    const files = lines.filter((line) => !directives.includes(line));
    return [name, files.map((file) => [...directives, `#include "${file}"\n`].join('\n'))];
  });
}

/** The files of the lab's own modules, and of those listed in suites/<suite>.modules.json. */
async function compileModules(system, suite) {
  const files = [];
  for (const modules of [ownModules(), modulesOfSuite(suite)]) {
    if (modules.length === 0) continue;
    const folder = await buildModules(system.folders, modules);
    files.push(...modules.map(([name]) => path.join(folder, `${name}.ko`)));
  }
  return files;
}

/** Writes src/ as JavaScript, for guest/sources.js. */
async function compileSources(runFolder) {
  const esbuild = require('esbuild');
  const { outputFiles } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ['src/**/*.ts'],
    outbase: '.',
    outdir: '.',
    outExtension: { '.js': '.ts' },
    allowOverwrite: true,
    write: false,
    format: 'cjs',
    target: 'node20',
    logLevel: 'error',
  });
  const compiled = outputFiles.map((file) => [path.relative(root, file.path), file.text]);
  fs.writeFileSync(path.join(runFolder, 'sources.json'), JSON.stringify(compiled));
}

module.exports = { compileModules, compileSources };
