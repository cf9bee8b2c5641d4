// The places where Node-RED runs: a Raspberry Pi 5, containers, and a PC with a USB bridge.
require('./platforms/header-chip');
require('./platforms/bridges');
require('./platforms/remedies');
