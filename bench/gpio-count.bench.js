// What an edge costs the counter, against a message for each edge. It runs in the real-kernel lab.
const { runInGuest } = require('../test/kernel/host/boot');
const { prepareSystem } = require('../test/kernel/host/systems');

async function main() {
  const missing = await prepareSystem().then(
    () => undefined,
    (error) => error,
  );
  if (missing) return console.log(`  Skipped. ${missing.message}`);
  const script = 'bench/gpio-count.guest.js';
  const { status, problem } = await runInGuest(`node -r ./test/kernel/guest/sources.js ${script}`);
  if (status !== 0) throw new Error(problem ?? 'The benchmark failed in the guest');
}

main();
