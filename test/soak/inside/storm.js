// Runs inside Node-RED: sends the traffic, and reports what becomes of each message.
// Catch nodes stop with the rest on a full deploy, so endings are seen by Node-RED's hooks.
const Node = require('@node-red/runtime/lib/nodes/Node');
const { bulkFrame, frame, newStamp, now, timeOf } = require('../frames');
const { collectGarbage, watchResources } = require('./resources');

const TICK = 25;
/** A message with no outcome after this long no longer holds back the next. */
const GIVE_UP = 500;
const PAYLOADS = {
  request: (stamp) => `${frame('Q', stamp)}\n`,
  write: (stamp) => `${frame('W', stamp)}\n`,
  sensor: () => 'read',
};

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
  const note = (what, id, stamp, detail) => events.push([what, id, now(), stamp, detail]);
  const flush = () => events.length > 0 && tell({ events: events.splice(0) });
  const { closing, retained } = watchCloses(note);
  const measure = watchResources(RED);

  function send(id, payloadOf) {
    const stamp = newStamp();
    const node = RED.nodes.getNode(id) ?? closing.get(id);
    if (node) sources.get(id).unfinished.add(stamp);
    node?.receive({ stamp, payload: payloadOf(stamp) });
  }

  function tick() {
    for (const [id, { payloadOf, window, giveUp, unfinished }] of sources) {
      for (const stamp of unfinished) if (now() - timeOf(stamp) > giveUp) unfinished.delete(stamp);
      if (unfinished.size < window) send(id, payloadOf);
    }
  }

  function ended(what, id, { stamp }, detail) {
    sources.get(id)?.unfinished.delete(stamp);
    note(what, id, stamp, detail);
  }

  RED.hooks.add('onReceive', ({ msg, destination: { id } }) => {
    if (sources.has(id)) note('in', id, msg.stamp, Buffer.isBuffer(msg.payload));
  });
  RED.hooks.add('onSend', ([{ msg, source }]) => {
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
      const simulated = lanes.filter(({ bus }) => bus === 'ble' || bus === 'i2c');
      if (simulated.length) devices = require('../devices/simulated').simulatedDevices(simulated);
      for (const { id, roles, compared, modbus, habits } of lanes) {
        for (const role of roles.filter((one) => one in PAYLOADS)) {
          // The core request node can tell replies apart only if it is asked one thing at a time.
          const window = { request: compared ? 1 : 4, write: modbus ? 4 : Infinity, sensor: 2 }[
            role
          ];
          sources.set(`${id}:${role}`, {
            payloadOf: modbus ? (stamp) => stamp : PAYLOADS[role],
            window,
            // These answer about as many requests as giving up would add, so a backlog would grow.
            giveUp: habits ? Infinity : GIVE_UP,
            unfinished: new Set(),
          });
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
