// I2C within the firmware's limits, and the whole catalogue through them.
const assert = require('node:assert/strict');
const { sleep } = require('../../../src/core/time');
const { CHIPS } = require('../../../src/drivers/catalogue');
const { isWarmingUp } = require('../../../src/drivers/chip-errors');
const { expanderGpio } = require('../../../src/drivers/expanders/expander-gpio');
const { Display } = require('../../../src/drivers/outputs/hd44780/display');
const { backpackPort } = require('../../../src/drivers/outputs/hd44780/ports');
const { pca9685Pwm } = require('../../../src/drivers/pwm/pca9685-pwm');
const { TagWatcher } = require('../../../src/drivers/rfid/tag-watcher');
const { ChipSession } = require('../../../src/drivers/session');
const { Bench } = require('../../../src/simulator/bench');
const { I2cWire } = require('../../../src/simulator/i2c');
const { findModel } = require('../../../src/simulator/models');
const { muxChannelBus } = require('../../../src/transports/i2c/mux-channel');
const { overI2c } = require('../../../src/transports/registers');
const { inVirtualTime } = require('../../support/chip');
const { benchDisplay, pattern } = require('../../support/display');
const { withBoard } = require('../../support/firmata');

const test = (title, chips, run) =>
  it(title, () => withBoard({ chips }, (bench) => run({ ...bench, ...bench.openI2c() })));
const MEMORY = [{ chip: 'memory' }];
const bytes = (length) => Buffer.from(Array.from({ length }, (_, n) => 0xff - n));

describe('Firmata I2C', () => {
  test('carries the longest transfers, and refuses longer ones', MEMORY, async ({ i2c }) => {
    await i2c.transfer(0x50, Buffer.from([0, ...bytes(29)]), 0);
    const read = await i2c.transfer(0x50, Buffer.of(0), 32);
    assert.deepEqual(read.subarray(0, 29), bytes(29));
    await assert.rejects(i2c.transfer(0x50, bytes(31), 0), /write at most 30 bytes/);
    await assert.rejects(i2c.transfer(0x50, bytes(1), 33), /read at most 32 bytes/);
  });

  test('does not pass on the stale bytes of a failed read', MEMORY, async ({ i2c, line }) => {
    await i2c.transfer(0x50, Buffer.of(0), 2);
    const readAbsent = () => i2c.transfer(0x51, Buffer.of(0), 2);
    await assert.rejects(readAbsent(), { code: 'NOT_FOUND' });
    const changed = (from, to) => (data) =>
      Buffer.from(data.toString('hex').replace(from, to), 'hex');
    // The warning is damaged on its way.
    line.toHost = changed(/^f071/, '71');
    await assert.rejects(readAbsent(), { code: 'CORRUPT' });
    // Newer firmware sends no bytes, and ConfigurableFirmata no warning either.
    line.toHost = changed(/^f071$|^4900.*?f7f07751000000.*?f7/, (text) =>
      text === 'f071' ? 'f077' : '51000000f7',
    );
    await assert.rejects(readAbsent(), { code: 'NOT_FOUND' });
  });

  test('keeps many requests apart', MEMORY, async ({ i2c }) => {
    await i2c.transfer(0x50, Buffer.from([0, ...bytes(29)]), 0);
    const reads = Array.from(bytes(29), (_, at) => i2c.transfer(0x50, Buffer.of(at), 1));
    assert.deepEqual(Buffer.concat(await Promise.all(reads)), bytes(29));
  });

  const behind = [{ chip: 'tca9548a' }, { chip: 'sht31', channel: 2 }];
  test('scans a multiplexer', behind, async ({ bus, retain }) => {
    const channel = muxChannelBus(bus, { chip: 'tca9548a', address: 0x70, channel: 2 });
    retain(channel);
    assert.deepEqual(await channel.scan(), [0x44]);
  });
});

/** What a reading gives, and each command that needs no value; or else their errors. */
async function outcomesOf(chip, i2c) {
  const session = new ChipSession(chip, { i2c });
  const outcomes = {};
  const failure = ({ summary }) => summary;
  for (let tries = 0; chip.read && tries < 200; tries++) {
    const reading = await session.read().catch((error) => error);
    outcomes.read = reading.values ?? failure(reading);
    if (!isWarmingUp(reading)) break;
    await sleep(chip.samplePeriod ? 0 : 60_000);
  }
  for (const [name, { fields }] of Object.entries(chip.commands ?? {})) {
    const sample = ({ choices, kind, min = 0 }) => choices?.[0].value ?? (kind === 'flag' || min);
    const needed = Object.entries(fields).filter(([, field]) => field.required);
    const given = Object.fromEntries(needed.map(([key, field]) => [key, sample(field)]));
    outcomes[name] = await session.command(name, given).then(() => 'done', failure);
  }
  return outcomes;
}

/** For chips that have nodes of their own. Each checks one use, and gives a further one. */
const USES = {
  async display({ chip, i2c, model }) {
    const plain = benchDisplay(chip.name, { bus: 'i2c' });
    const { draw, module } = benchDisplay(chip.name, { bus: 'i2c', port: { i2c } });
    const frame = (seed) => pattern({ height: 1, ...module }, seed);
    for (const one of [plain.draw, draw]) await one(frame(1));
    const shown = ({ device }) => device.visible(0, 0, 128, 64);
    assert.deepEqual(shown(model), shown(plain.model));
    return () => draw(frame(2));
  },
  async expander({ chip, i2c, bus, address, held }) {
    const gpio = expanderGpio(chip, { i2c, connection: bus.connection, address, pollInterval: 20 });
    const lines = held(
      gpio.claim({ lines: [0, 1], holder: 'a test', direction: 'output', initial: 3 }),
    );
    await lines.write(2);
    assert.equal(await lines.read(), 2);
    return () => lines.write(1);
  },
  async hd44780({ i2c, address, model }) {
    const display = new Display(16, 2);
    const show = (text) => {
      display.screen.replace(text);
      return display.paint(backpackPort(overI2c(i2c, address)), 30_000);
    };
    await show('Through Firmata!');
    assert.equal(String(model.device.visible(16, 2)[0]), 'Through Firmata!');
    return () => show('Gone');
  },
  async pca9685({ chip, i2c, bus, address, held }) {
    const pwm = pca9685Pwm({
      i2c,
      connection: bus.connection,
      address,
      frequency: 50,
      oscillator: 25e6,
    });
    const channel = held(
      pwm.claim({ channel: 1, holder: 'a test', initial: { duty: 0 }, usualFrequency: 50 }),
    );
    await channel.write({ duty: 0.25 });
    const times = await new ChipSession(chip, { i2c }).hold(undefined, (io) =>
      io.readRegisters(0x0a, 4),
    );
    assert.equal((times.readUInt16LE(2) - times.readUInt16LE(0)) & 0xfff, 1024);
    return () => channel.write({ duty: 0.5 });
  },
  async pn532({ chip, i2c, model }) {
    const tags = [];
    const watcher = new TagWatcher(chip, new ChipSession(chip, { i2c }), ({ tag }) =>
      tags.push(tag),
    );
    model.setValues({ present: 1, tag: '0x04A1B2C3D4E580' });
    await watcher.search();
    assert.deepEqual(tags, ['04A1B2C3D4E580']);
    return () => watcher.search();
  },
  async tca9548a({ bus, address, retain }) {
    const channel = muxChannelBus(bus, { chip: 'tca9548a', address, channel: 2 });
    retain(channel);
    assert.deepEqual(await channel.scan(), []);
    return () => channel.transfer(0x50, Buffer.of(0), 1);
  },
};

const useOf = ({ name, modules, port }) =>
  modules ? USES.display : port ? USES.expander : USES[name];

describe('the I2C catalogue through Firmata', () => {
  for (const chip of CHIPS.filter(({ buses }) => buses.includes('i2c'))) {
    const { name } = chip;
    const [address] = chip.addresses;
    const steady = Object.entries(findModel(name).values).map(([key, [middle]]) => [key, middle]);
    const chips = [{ chip: name, address, values: Object.fromEntries(steady) }];
    const use = useOf(chip);

    it(`${name} is found, does as on a plain bus, and fails when it is absent`, async () => {
      const expected = await inVirtualTime(async () => {
        const wire = new I2cWire(new Bench(chips, 'i2c'));
        await sleep(1000);
        return outcomesOf(chip, wire);
      });
      if (chip.read) assert.equal(typeof expected.read, 'object');
      else assert.ok(use || Object.values(expected).includes('done'), 'Nothing exercises it');
      await withBoard({ chips }, async (bench) => {
        const { i2c, bus } = bench.openI2c();
        const [model] = bench.arduino.bench.chips;
        await sleep(1000);
        assert.equal(await i2c.confirmPresence(address), !chip.writeOnly);
        assert.deepEqual(await outcomesOf(chip, i2c), expected);
        const useAgain = await use?.({ ...bench, chip, i2c, bus, address, model });
        if (chip.writeOnly) return;
        model.setFault('absent');
        if (useAgain) await assert.rejects(useAgain(), { code: /NOT_FOUND|TIMEOUT/ });
        const absent = Object.values(await outcomesOf(chip, i2c));
        assert.deepEqual(
          absent.filter((one) => one === 'done' || typeof one === 'object'),
          [],
        );
      });
    });
  }
});
