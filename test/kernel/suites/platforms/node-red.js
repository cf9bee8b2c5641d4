// One Node-RED for all parts of the suite, as it is slow to start.
const { startLabNodeRed } = require('../../rigs/node-red');

let started;
after(async () => (await started)?.stop());

module.exports = { sharedNodeRed: () => (started ??= startLabNodeRed([])) };
