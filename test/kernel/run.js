// Runs suites against a real Linux kernel, each in a guest of its own. See docs/lab.md.
const fs = require('node:fs');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { runInGuest, shellWord } = require('./host/boot');
const { compileModules } = require('./host/compile');
const { SYSTEMS, prepareSystem } = require('./host/systems');

const GUESTS_AT_ONCE = 2;
/** These start first, so that no core is left idle while a long suite ends the run. */
const LONGEST = ['gpio', 'ble-noble', 'ble-habits', 'outputs', 'i2c', 'climate-sensors', 'onewire'];

const SUITES = fs
  .readdirSync(path.join(__dirname, 'suites'))
  .filter((file) => file.endsWith('.js'))
  .map((file) => path.basename(file, '.js'));
const USUAL_SUITES = {
  amd64: SUITES.filter((suite) => suite !== 'raspberry-pi'),
  raspi3b: ['raspberry-pi'],
};

function requireKnown(what, names, known) {
  const unknown = names.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no ${what} "${unknown}". There are: ${known.join(', ')}`);
}

/** A run is a `suite` on an `arch`. */
function chooseRuns(suites, chosen) {
  const archs = chosen.includes('all') ? Object.keys(SYSTEMS) : chosen;
  requireKnown('suite', suites, SUITES);
  requireKnown('architecture', archs, Object.keys(SYSTEMS));
  const usual = (arch) => USUAL_SUITES[arch] ?? ['every-bus'];
  const rank = ({ arch, suite }) =>
    LONGEST.includes(suite) ? LONGEST.indexOf(suite) : LONGEST.length + (arch === 'amd64' ? 1 : 0);
  return archs
    .flatMap((arch) => (suites.length ? suites : usual(arch)).map((suite) => ({ arch, suite })))
    .sort((one, other) => rank(one) - rank(other));
}

const nameOf = ({ arch, suite }) => (arch === 'amd64' ? suite : `${suite} on ${arch}`);

async function runSuite(run, grep, print) {
  const start = Date.now();
  const words = ['node', 'test/kernel/guest/run-suite.js', run.suite, ...(grep ? [grep] : [])];
  const result = await runInGuest(words.map(shellWord).join(' '), { ...run, print }).catch(
    (error) => ({ problem: error.message }),
  );
  const { passed = 0, failed = 0 } = result.counts ?? {};
  const problem = result.problem ?? (passed + failed === 0 ? 'no test ran to its end' : undefined);
  const seconds = Math.round((Date.now() - start) / 1000);
  const summary = `${nameOf(run)}: ${problem ?? `${passed} passed, ${failed} failed`} (${seconds} s)`;
  return { passed, failed: failed + (problem ? 1 : 0), summary };
}

async function runSuites(runs, grep) {
  const waiting = [...runs];
  const results = [];
  async function work() {
    for (let run; (run = waiting.shift());) {
      const prefix = runs.length > 1 ? `[${nameOf(run)}] ` : '';
      results.push(await runSuite(run, grep, (line) => console.log(prefix + line)));
    }
  }
  await Promise.all(Array.from({ length: GUESTS_AT_ONCE }, work));
  const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
  for (const { summary } of results) console.log(summary);
  console.log(`kernel: ${total('passed')} passed, ${total('failed')} failed`);
  return total('failed') === 0 && total('passed') > 0 ? 0 : 1;
}

async function main() {
  const text = { type: 'string' };
  const { values, positionals } = parseArgs({
    options: {
      arch: { ...text, multiple: true, default: ['amd64'] },
      grep: text,
      shell: text,
      script: text,
      prepare: { type: 'boolean' },
    },
    allowPositionals: true,
  });
  const runs = chooseRuns(positionals, values.arch);
  if (values.prepare) {
    for (const { arch, suite } of runs) await compileModules(await prepareSystem(arch), suite);
    return 0;
  }
  const command = values.script
    ? `node -r ./test/kernel/guest/sources.js ${shellWord(values.script)}`
    : values.shell;
  if (!command) return runSuites(runs, values.grep);
  if (new Set(runs.map(({ arch }) => arch)).size > 1) {
    throw new Error('--shell and --script take one architecture');
  }
  const { status, problem } = await runInGuest(command, { ...runs[0], suite: positionals[0] });
  if (problem) throw new Error(problem);
  return status;
}

main().then(
  (status) => (process.exitCode = status),
  (error) => {
    console.error(error.message);
    process.exitCode = 1;
  },
);
