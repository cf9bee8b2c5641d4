// What the process holds. Linux only, as descriptors and threads are read from /proc.
const { createHook } = require('node:async_hooks');
const fs = require('node:fs');
const { setImmediate: nextTurn } = require('node:timers/promises');
const v8 = require('node:v8');

async function collectGarbage() {
  // A weak reference holds on until the end of the turn in which it was used.
  for (let round = 0; round < 3; round++) globalThis.gc(await nextTurn());
}

/** Bytes in objects and Buffers. Machine code and bytecode, which grow in warming up, are left out. */
async function liveBytes() {
  await collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const code = v8.getHeapCodeStatistics();
  return heapUsed + arrayBuffers - code.code_and_metadata_size - code.bytecode_and_metadata_size;
}

/** Gives a count of the pending timers. Node.js's own list leaves out the unreferenced ones. */
function watchTimers() {
  const timers = new Set();
  const count = () => {
    for (const timer of timers) if (timer._destroyed) timers.delete(timer);
    return timers.size;
  };
  createHook({
    init: (_id, type, _cause, timer) => type === 'Timeout' && timers.add(timer),
  }).enable();
  setInterval(count, 1000).unref();
  return count;
}

function watchResources(RED) {
  const countTimers = watchTimers();
  const listenersOf = (emitter) => emitter.eventNames().flatMap((name) => emitter.listeners(name));
  // The connections of the admin API come and go, each with a timer.
  const admin = new Set();
  RED.server.on('connection', (socket) =>
    admin.add(socket.on('close', () => admin.delete(socket))),
  );
  return async () => {
    for (const socket of admin) socket.destroy();
    const bytes = await liveBytes();
    return {
      descriptors: fs.readdirSync('/proc/self/fd').length,
      threads: fs.readdirSync('/proc/self/task').length,
      timers: countTimers(),
      listeners: [process, RED.events, RED.server].flatMap(listenersOf).length,
      bytes,
    };
  };
}

module.exports = { collectGarbage, liveBytes, watchResources };
