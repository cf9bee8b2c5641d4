// Runs a flow of this package's nodes, from source, in this process.
const { once } = require('node:events');
const helper = require('node-red-node-test-helper');
const { nodeTypes, sourceOf } = require('../../scripts/sources');
const { findRunning } = require('../../src/nodes/shared/config-nodes');
const { observe, ObservedFlow } = require('./observed-flow');

helper.init(require.resolve('node-red'));

const ours = new Set(nodeTypes());

/** What a running config node offers its users. */
const resourceOf = (id) => findRunning({ nodes: helper }, id).resource;

/** Use as `afterEach(stopFlow)`. */
const stopFlow = () => helper.unload();

/** The helper's own `setFlows` gives up after 300 ms, which a busy machine exceeds. */
async function deploy(nodes, type, credentials) {
  const started = once(helper._events, 'flows:started');
  await helper._redNodes.setFlows(nodes, credentials, type);
  await started;
}

/**
 * Options: `credentials` by node id, `types` that a later redeploy or a route needs, and `extra`
 * modules of other nodes.
 */
async function startFlow(nodes, { credentials = {}, types = [], extra = [] } = {}) {
  const flow = new ObservedFlow({
    send: (id, msg) => helper.getNode(id).receive(msg),
    post: (path, body) => helper.request().post(path).send(body),
  });
  function registerAll(RED) {
    RED.nodes.registerType('test-sink', function (config) {
      RED.nodes.createNode(this, config);
      this.on('input', (msg) => flow.inbox(config.id).push(msg));
    });
    for (const type of new Set([...nodes.map((node) => node.type), ...types])) {
      if (ours.has(type)) require(sourceOf(type, 'node.ts')).default.register(RED);
    }
  }
  await helper.load([registerAll, ...extra], observe(nodes), credentials);
  const log = helper.log();
  return Object.assign(flow, {
    /** `type` is full, flows or nodes. */
    redeploy: (next = nodes, type = 'full') => deploy(observe(next), type, credentials),
    /** Errors and warnings that nodes wrote to the log. */
    logged: () =>
      log.args.map(([entry]) => entry).filter(({ id, level }) => id && level <= log.WARN),
    resource: resourceOf,
    stop: stopFlow,
  });
}

module.exports = { resourceOf, startFlow, stopFlow };
