const tlsConfig = require('@node-red/nodes/core/network/05-tls');
const { startFlow, stopFlow } = require('../../support/flow');
const { HOST, stopPeers } = require('../../support/tcp-peer');

const LINES = { framing: 'line', encoding: 'utf8', suffix: '\\n' };

/** One link, with a node of each kind named for its job. */
function tcpNodes(link, { write, request } = {}) {
  return [
    { id: 'link', type: 'hw-tcp', host: HOST, ...link },
    { id: 'write', type: 'tcp-write', link: 'link', ...write },
    { id: 'read', type: 'hw-tcp-read', link: 'link' },
    { id: 'request', type: 'hw-tcp-request', link: 'link', ...request },
    { id: 'control', type: 'hw-link-control', link: 'link' },
  ];
}

function serialNodes(link, { write, request } = {}) {
  return [
    { id: 'link', type: 'hw-serial', ...link },
    { id: 'write', type: 'hw-serial-write', link: 'link', ...write },
    { id: 'read', type: 'hw-serial-read', link: 'link' },
    { id: 'request', type: 'hw-serial-request', link: 'link', ...request },
    { id: 'control', type: 'hw-link-control', link: 'link' },
  ];
}

const startTcp = (link, options) => startLink(tcpNodes(link, options), options);
const startSerial = (link, options) => startLink(serialNodes(link, options), options);

async function startLink(nodes, { more = [], extra, credentials } = {}) {
  const flow = await startFlow([...nodes, ...more], { extra, credentials });
  const payloadOf = async (id, payload, rest) => (await flow.ask(id, { payload, ...rest })).payload;
  return Object.assign(flow, {
    write: (payload, rest) => flow.ask('write', { payload, ...rest }),
    request: (payload, rest) => payloadOf('request', payload, rest),
    control: (payload, rest) => payloadOf('control', payload, rest),
    frames: async (count) => (await flow.outputs('read').take(count)).map((msg) => msg.payload),
    connected: () => flow.status('control', /^connected/),
    failures: (id) => flow.errors.all.filter(({ error }) => error.source.id === id),
  });
}

function startSecure(link, { cert, key, ca }) {
  const config = { cert: '', key: '', ca: '', servername: 'device', verifyservercert: true };
  return startTcp(
    { ...LINES, tls: 'tls', ...link },
    {
      more: [{ id: 'tls', type: 'tls-config', ...config }],
      extra: [tlsConfig],
      credentials: { tls: { certdata: cert, keydata: key, cadata: ca } },
    },
  );
}

async function stopAll() {
  await stopFlow();
  await stopPeers();
}

module.exports = { LINES, tcpNodes, startTcp, startSerial, startSecure, stopAll };
