// The requirements. Each gives its title and what speaks against it: nothing, if it is met.
const MIB = 2 ** 20;
const HELD = ['descriptors', 'timers', 'listeners', 'threads'];
/** Over the second half of the redeploys, and over the whole storm with its warming up. */
const LATE_GROWTH = 1 * MIB;
const WHOLE_GROWTH = 3 * MIB;
/** A link's last error holds the node in whose call it arose, so one of each may stay. */
const LEAKED_FROM = 3;
const REFUSAL_LIMIT = 2000;
const EDITOR_LIMIT = 1000;
const KEPT_LIMIT = 16 * MIB;
const PEAK_LIMIT = 256 * MIB;

const FAULT_TITLES = {
  crash: 'no crash, unhandled rejection or listener warning',
  ending: 'every input message ends exactly once',
  order: 'no reordering or duplicate',
  reply: 'no reply goes to the wrong request',
  login: 'no message goes out before the login',
  frame: 'no frame is cut short or spliced',
  reading: 'no wrong or stale reading',
  unasked: 'no output takes a level that nobody asked for',
  unmet: 'an output that is reported as set has that level',
  recovery: 'data flows again, within 2 s on all but BLE',
  close: 'every close takes under 2 s',
};

const unless = (met, complaint) => (met ? [] : [complaint]);
const mebibytes = (bytes) => `${(bytes / MIB).toFixed(1)} MiB`;

function stormChecks({ ledger, cuts, deploys, wanted, idle, retained = [] }) {
  const [before, halfway, after] = idle;
  const measured = (check) => (after ? check() : ['the storm did not get that far']);
  const grew = (from, limit) =>
    unless(after.bytes - from.bytes < limit, `it grew by ${mebibytes(after.bytes - from.bytes)}`);
  const timesRetained = (id) => retained.filter((one) => one === id).length;
  return [
    [
      `${wanted.cuts} cuts land at their moments, and ${wanted.deploys} redeploys are made`,
      [
        ...cuts.filter(({ landed }) => !landed).map(({ lane, kind }) => `${lane.id}: ${kind}`),
        ...unless(cuts.length >= wanted.cuts, `${cuts.length} cuts`),
        ...unless(deploys.length >= wanted.deploys, `${deploys.length} redeploys`),
      ],
    ],
    ...Object.entries(FAULT_TITLES).map(([kind, title]) => [
      title,
      ledger.faults.filter((fault) => fault.kind === kind).map(({ detail }) => detail),
    ]),
    ...HELD.map((name) => [
      `${name} are back at their baseline`,
      measured(() => unless(after[name] <= before[name], `${before[name]}, then ${after[name]}`)),
    ]),
    [
      'closed nodes are let go while their config nodes run on',
      measured(() => [...new Set(retained)].filter((id) => timesRetained(id) >= LEAKED_FROM)),
    ],
    [
      'the heap is flat',
      measured(() => [...grew(halfway, LATE_GROWTH), ...grew(before, WHOLE_GROWTH)]),
    ],
  ];
}

function floodChecks(flood) {
  const { title, failure, code, says, text, refusedAfter, editor, logLines, kept, peak } = flood;
  if (failure) return [[`${title}: Node-RED withstands it`, [failure]]];
  const refusal = [
    `a quick, clear ${code}`,
    [
      ...unless(says?.test(text), `it said: ${text}`),
      ...unless(refusedAfter < REFUSAL_LIMIT, `it came after ${Math.round(refusedAfter)} ms`),
    ],
  ];
  return [
    ['the flow gets what it should', unless(flood.sound, 'it got more or less')],
    ...(code ? [refusal] : []),
    ['the log is not flooded', unless(logLines <= (flood.logLimit ?? 0), `${logLines} lines`)],
    ['the editor is answered', unless(editor < EDITOR_LIMIT, `after ${Math.round(editor)} ms`)],
    [
      'memory is bounded',
      unless(
        kept < KEPT_LIMIT && peak < PEAK_LIMIT,
        `${mebibytes(kept)}, at most ${mebibytes(peak)}`,
      ),
    ],
  ].map(([what, complaints]) => [`${title}: ${what}`, complaints]);
}

module.exports = { HELD, mebibytes, stormChecks, floodChecks };
