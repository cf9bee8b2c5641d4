// Runs a program in a process of its own, in which some modules are other files or are absent.
const { execFile } = require('node:child_process');
const { promisify } = require('node:util');
const { root } = require('../../scripts/sources');

/** `files` gives the file for each name that matches a pattern, or null for none. */
const replacing = (files) => `{
  const Module = require('node:module');
  const resolve = Module._resolveFilename;
  Module._resolveFilename = (name, ...rest) => {
    const [, file = name] = Object.entries(${JSON.stringify(files)}).find(([key]) => name.match(key)) ?? [];
    if (file !== null) return resolve.call(Module, file, ...rest);
    throw Object.assign(new Error("Cannot find module '" + name + "'"), { code: 'MODULE_NOT_FOUND' });
  };
}`;

/** Gives what the program prints. It may require `./src/…`. */
async function runReplacing(files, program, env = {}) {
  const args = ['-r', 'tsx/cjs', '-e', `${replacing(files)}\n${program}`];
  const options = { cwd: root, env: { ...process.env, ...env } };
  return (await promisify(execFile)(process.execPath, args, options)).stdout.trim();
}

module.exports = { replacing, runReplacing };
