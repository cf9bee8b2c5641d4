// A link to a simulated Arduino, and the host's side of it.
const { parseFields } = require('../../src/core/fields');
const { linkFields } = require('../../src/nodes/links/link-fields');
const { SimulatedArduino } = require('../../src/simulator/firmata/arduino');
const { boardOn } = require('../../src/transports/firmata/board');
const { firmataGpio } = require('../../src/transports/firmata/gpio');
const { firmataI2c, withFirmataLimits } = require('../../src/transports/firmata/i2c');
const { firmataPwm } = require('../../src/transports/firmata/pwm');
const { Link } = require('../../src/transports/link/link');
const { inVirtualTime } = require('./chip');

/**
 * Runs a test in virtual time, and lets go of all that it held. `line.toHost` may change what the
 * board sends. `changes` lists what the host has made the pins do.
 */
function withBoard({ chips, options, transport, settings }, test) {
  return inVirtualTime(async () => {
    const arduino = new SimulatedArduino('the port', chips, options);
    const line = { toHost: (bytes) => bytes, written: [] };
    async function open(events) {
      const data = (bytes) => events.data(line.toHost(bytes));
      const stream = await arduino.open({ ...events, data });
      const write = (bytes) => (line.written.push(Buffer.from(bytes)), stream.write(bytes));
      return { ...stream, write };
    }
    const linkSettings = { ...parseFields(linkFields, {}), ...settings };
    const link = new Link({ label: arduino.label, open, ...transport }, linkSettings);
    const board = boardOn(link);
    const changes = [];
    arduino.outputs.on(({ pin, kind, value, atStart }) => {
      if (!atStart) changes.push(`${pin} ${kind} ${value}`);
    });
    const releases = [];
    const held = (thing) => (releases.push(thing.release), thing);
    const retain = ({ connection }) => releases.push(connection.retain());
    try {
      return await test({
        ...{ arduino, line, link, board, changes, held, retain },
        openI2c() {
          const bus = firmataI2c(board);
          retain(bus);
          return { bus, i2c: withFirmataLimits(bus, bus.withRetries(0)) };
        },
        claim: (lines, request) =>
          held(firmataGpio(board).claim({ lines, holder: 'a test', ...request })),
        channel: (channel, request) =>
          held(
            firmataPwm(board).claim({
              channel,
              holder: 'a dimmer',
              initial: { duty: 0 },
              usualFrequency: 1000,
              ...request,
            }),
          ),
      });
    } finally {
      for (const release of releases.reverse()) await release();
    }
  });
}

module.exports = { withBoard };
