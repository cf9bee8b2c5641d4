// Runs inside Node-RED: sends the traffic, and reports what becomes of each message.
// Catch nodes stop with the rest on a full deploy, so endings are seen by Node-RED's hooks.
const Node = require('@node-red/runtime/lib/nodes/Node');
const { bulkFrame, frame, newStamp, now, timeOf } = require('../frames');
const { OUTPUTS } = require('../levels');
const { collectGarbage, watchResources } = require('./resources');

const TICK = 25;
/** A saved level costs two syncs of the disk, and a Firmata reading many exchanges. */
const SLOW_EVERY = 5;
/** A message with no outcome after this long no longer holds back the next. */
const GIVE_UP = 500;
const PAYLOADS = {
  request: (stamp) => `${frame('Q', stamp)}\n`,
  write: (stamp) => `${frame('W', stamp)}\n`,
  sensor: () => 'read',
  publish: (stamp) => ({ stamp }),
};

/** What a node is sent, and how many messages it may have at once. Undefined if it gets none. */
function trafficFor({ bus, compared, modbus, habits, firmata }, role) {
  if (role in OUTPUTS) {
    const payloadOf = OUTPUTS[role].valueOf;
    return bus === 'mqtt' ? undefined : { payloadOf, window: 1, every: SLOW_EVERY };
  }
  if (!(role in PAYLOADS)) return undefined;
  return {
    payloadOf: modbus ? (stamp) => stamp : PAYLOADS[role],
    // The core request node can tell replies apart only if it is asked one thing at a time.
    window: { request: compared ? 1 : 4, write: modbus ? 4 : Infinity, sensor: 2, publish: 4 }[
      role
    ],
    // Those with habits answer about as many requests as giving up would add, and fall behind.
    giveUp: habits ? undefined : GIVE_UP,
    every: firmata || bus === 'mqtt' ? SLOW_EVERY : 1,
  };
}

/** Nodes stay in reach while they close, as they do for a message that is on its wire. */
function watchCloses(note) {
  const closing = new Map();
  const closed = new Set();
  const { close } = Node.prototype;
  Node.prototype.close = function (removed) {
    const { id } = this;
    note('closing', id);
    closing.set(id, this);
    return close.call(this, removed).finally(() => {
      if (closing.get(id) === this) closing.delete(id);
      closed.add(new WeakRef(this));
      note('closed', id);
    });
  };
  async function retained() {
    await collectGarbage();
    for (const node of closed) if (!node.deref()) closed.delete(node);
    return Array.from(closed, (node) => node.deref().id);
  }
  return { closing, retained };
}

module.exports = (RED, tell) => {
  const sources = new Map();
  let devices = new Map();
  const events = [];
  let ticker;
  let ticks = 0;
  const note = (what, id, stamp, detail) => events.push([what, id, now(), stamp, detail]);
  const flush = () => events.length > 0 && tell({ events: events.splice(0) });
  const { closing, retained } = watchCloses(note);
  const measure = watchResources(RED);

  function send(id, payloadOf) {
    const stamp = newStamp();
    const node = RED.nodes.getNode(id) ?? closing.get(id);
    if (node) sources.get(id).unfinished.add(stamp);
    const named = id.endsWith(':publish') && { device: 'meter' };
    node?.receive({ stamp, payload: payloadOf(stamp), ...named });
  }

  function tick() {
    ticks++;
    for (const [id, { payloadOf, window, every, giveUp = Infinity, unfinished }] of sources) {
      if (ticks % every > 0) continue;
      for (const stamp of unfinished) if (now() - timeOf(stamp) > giveUp) unfinished.delete(stamp);
      if (unfinished.size < window) send(id, payloadOf);
    }
  }

  function ended(what, id, { stamp }, detail) {
    sources.get(id)?.unfinished.delete(stamp);
    note(what, id, stamp, detail);
  }

  RED.hooks.add('onReceive', ({ msg, destination: { id } }) => {
    if (sources.has(id) && msg.stamp) note('in', id, msg.stamp, Buffer.isBuffer(msg.payload));
  });
  RED.hooks.add('onSend', (sendings) => {
    // A publisher sends its announcements before the message that caused them.
    const { msg, source } = sendings.at(-1);
    if (source.id === 'catch') return;
    const payload = Buffer.isBuffer(msg.payload) ? undefined : msg.payload;
    // This is how the serial request node reports a timeout.
    if (msg.status === 'ERR_TIMEOUT') ended('caught', source.id, msg);
    else ended('out', source.id, msg, payload);
  });
  RED.hooks.add('onComplete', ({ msg, error, node: { id } }) => {
    if (error) ended('failed', id, msg, error.code);
    else if (sources.has(id)) note('done', id, msg.stamp);
  });
  RED.events.on('flows:stopping', () => {
    tell({ stopping: true });
    setImmediate(() => devices.forEach((device) => device.reached('close')));
  });
  // Node-RED would exit at the first, and hide all that follows.
  process.on('unhandledRejection', (error) => note('trouble', error?.stack ?? String(error)));
  process.on('warning', ({ name, stack }) => /MaxListeners/.test(name) && note('trouble', stack));
  setInterval(flush, TICK).unref();

  return {
    prepare(lanes) {
      const simulated = lanes.filter(({ bus, chips }) => bus === 'ble' || chips);
      const tookLevel = (id, change) => note('level', id, undefined, change);
      if (simulated.length) {
        devices = require('../devices/simulated').simulatedDevices(simulated, tookLevel);
      }
      for (const lane of lanes) {
        for (const role of lane.roles) {
          const traffic = trafficFor(lane, role);
          if (traffic) sources.set(`${lane.id}:${role}`, { ...traffic, unfinished: new Set() });
        }
      }
    },
    traffic(on) {
      clearInterval(ticker);
      if (on) ticker = setInterval(tick, TICK);
      flush();
    },
    sunk: (id, msg) => id === 'caught' && ended('caught', msg.error.source.id, msg),
    bulk: (id, size) => send(id, () => bulkFrame(size)),
    cut: (id, plan) => devices.get(id).cut(plan),
    retained,
    // The list of closed nodes is pruned first, or it would count as growth.
    measure: () => retained().then(measure),
  };
};
