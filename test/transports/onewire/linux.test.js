// On a made-up folder. The lab's suite "onewire" has the real driver.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { oneWireAt } = require('../../../src/transports/onewire/linux');
const { useScratch } = require('../../support/scratch');

const ID = '28-00000d1efbf6';
const REPLY = 'f4 00 4b 46 7f ff 0c 10 fa : crc=fa YES\nf4 00 4b 46 7f ff 0c 10 fa t=15250\n';

describe("Linux's 1-Wire files", () => {
  const scratch = useScratch();
  let bus, release;
  beforeEach(() => {
    for (const name of ['w1_bus_master1', ID, '00-400000000000']) fs.mkdirSync(scratch(name));
    bus = oneWireAt(scratch());
    release = bus.connection.retain();
  });
  afterEach(() => release());

  it('lists the chips but not the phantoms of an open line, and reads a scratchpad', async () => {
    fs.writeFileSync(scratch(ID, 'w1_slave'), REPLY);
    assert.deepEqual(await bus.list(), [ID]);
    assert.equal((await bus.measure(ID)).toString('hex'), 'f4004b467fff0c10fa');
  });

  it('tells a missing driver, a silent probe, a missing probe and a missing bus apart', async () => {
    await assert.rejects(bus.measure(ID), /modprobe w1_therm/);
    fs.writeFileSync(scratch(ID, 'w1_slave'), '');
    await assert.rejects(bus.measure(ID), /no reply with a valid CRC/);
    await assert.rejects(bus.measure('28-000000000001'), new RegExp(`now sees: ${ID}\\.`));
    const none = oneWireAt(scratch('nothing'));
    const letGo = none.connection.retain();
    await assert.rejects(none.list(), /no 1-Wire bus.*simulated backend/).finally(letGo);
  });

  it('holds no pool thread while a file is slow', async () => {
    const [slow, ...others] = [
      scratch(ID, 'w1_slave'),
      ...[1, 2, 3].map((n) => scratch(`pipe${n}`)),
    ];
    execFileSync('mkfifo', [slow, ...others]);
    const reading = bus.measure(ID);
    // Opening a pipe waits for its other end, so this ends once the read has begun.
    const writer = await fs.promises.open(slow, 'w');
    const blocked = others.map((pipe) => fs.promises.readFile(pipe));
    // It needs the fourth thread.
    await fs.promises.stat(slow);
    for (const pipe of others) fs.writeFileSync(pipe, '');
    await writer.writeFile(REPLY);
    await Promise.all([writer.close(), ...blocked]);
    assert.equal((await reading).length, 9);
  });
});
