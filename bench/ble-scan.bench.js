// Advertisements through the adapter's owner and a ble-scan node, in a real Node-RED.
const assert = require('node:assert/strict');
const path = require('node:path');
const { startNodeRed } = require('../test/support/node-red');
const { isKnown, keys, kinds } = require('./advertisements');
const { median, report } = require('./measure');

const LOAD = { kind: 'bthome', rate: 5000, seconds: 0.1 };
const [WARM_UP_ROUNDS, ROUNDS] = [5, 25];
const MIB = 2 ** 20;

const onTab = (node) => ({ z: 'tab', x: 1, y: 1, wires: [], ...node });
const flow = [
  { id: 'tab', type: 'tab' },
  { id: 'adapter', type: 'hw-ble-adapter', backend: 'simulated' },
  onTab({ id: 'scan', type: 'ble-scan', adapter: 'adapter', wires: [['count']] }),
  onTab({ id: 'air', type: 'bench-air', wires: [['results'], ['count']] }),
  onTab({ id: 'count', type: 'bench-count' }),
  onTab({ id: 'results', type: 'test-sink' }),
];

/**
 * Gives each kind's CPU times in pairs. A pair is two short runs in a row, so that a change in the
 * machine's speed touches both alike, and every round takes every kind, so that none is favoured.
 */
async function timePairs(run) {
  const pairs = new Map(kinds.map((kind) => [kind, []]));
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) {
    for (const kind of kinds) {
      const pair = {};
      for (const side of round % 2 ? ['scan', 'bare'] : ['bare', 'scan']) {
        pair[side] = (await run({ kind, bare: side === 'bare' })).micros;
      }
      if (round >= WARM_UP_ROUNDS) pairs.get(kind).push(pair);
    }
  }
  return pairs;
}

async function main() {
  const nodesDir = ['../test/support/probe', 'probes'].map((name) => path.join(__dirname, name));
  const credentials = { scan: { keys } };
  const options = { asIs: true, credentials, execArgv: ['--expose-gc'], settings: { nodesDir } };
  const red = await startNodeRed(flow, options);
  async function run(changes) {
    const load = { ...LOAD, ...changes };
    red.send('air', { load });
    const result = await red.inbox('results').next(undefined, 120_000);
    assert.equal(result.received, result.total, 'every advertisement gives one message');
    assert.equal(result.readings, isKnown(load.kind) ? result.total : 0, 'each sensor is decoded');
    return result;
  }
  try {
    for (const [kind, pairs] of await timePairs(run)) {
      const [scan, bare] = ['scan', 'bare'].map((side) => median(pairs.map((pair) => pair[side])));
      const detail = `${scan.toFixed(1)} µs against ${bare.toFixed(1)} µs`;
      const title = `CPU time an advertisement (${kind}), against a bare node`;
      report(title, median(pairs.map((pair) => pair.scan / pair.bare)), { detail, atMost: 2 });
    }

    const before = await run({ withMemory: true, seconds: 1 });
    const steady = await run({ withMemory: true, seconds: 20 });
    report('Advertisements from 1,000 devices', steady.perSecond, { unit: '/s', atLeast: 4950 });
    const growth = (from, to) => (to.bytes - from.bytes) / MIB;
    const flat = { unit: 'MiB', atMost: 1 };
    report('Memory growth over 100,000 of them', growth(before, steady), flat);

    const full = await run({ withMemory: true, flood: true, seconds: 2 });
    const flood = await run({ withMemory: true, flood: true, seconds: 10 });
    report('Memory growth over 50,000 new addresses, table full', growth(full, flood), flat);
    report('CPU time an advertisement in that flood', flood.micros, { unit: 'µs' });
  } finally {
    await red.stop();
  }
}

main();
