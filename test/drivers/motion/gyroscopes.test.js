const assert = require('node:assert/strict');
const { openChip } = require('../../../src');
const { Bench } = require('../../../src/simulator/bench');
const { I2cWire } = require('../../../src/simulator/i2c');
const { assertNear } = require('../../support/assert-near');
const { benchChip } = require('../../support/chip');
const { startFlow, stopFlow } = require('../../support/flow');
const { axes, timed } = require('../../support/motion');

const FIELD = axes('magnetic', -30, 12, 55);
const TILTED = axes('acceleration', -0.5, 0.25, 1);
const TURNING = axes('rotation', -100, 20, 200);

describe('gyroscopes', () => {
  for (const name of ['imu3000', 'itg3200', 'l3g4200d', 'l3gd20', 'mpu6050']) {
    timed(`${name} leaves out an axis beyond either end of its range`, async () => {
      const { chip } = await benchChip(name, { values: axes('rotation', 3000, -3000, -90) });
      const reading = await chip.read();
      assert.ok(!('rotationX' in reading || 'rotationY' in reading));
      assertNear(reading.rotationZ, -90, 0.05);
    });
  }

  timed('mpu6000 turns its I2C off when it is on SPI', async () => {
    const { chip, model } = await benchChip('mpu6000', { bus: 'spi' });
    await chip.read();
    assert.equal(model.device.get(0x6a), 0x10);
  });
});

describe('a magnetometer behind an MPU-6050', () => {
  function bridged(chip = 'hmc5883l', front = 'mpu6050') {
    const entries = [{ chip: front }, { chip, behind: 0x68, values: FIELD }];
    const bench = new Bench(entries, 'i2c');
    const i2c = new I2cWire(bench);
    const [mpu] = bench.chips;
    return {
      mpu,
      open: (name, settings) => openChip(name, { i2c, settings }),
      powerCycle: () => ['absent', 'none'].forEach((fault) => mpu.setFault(fault)),
    };
  }

  timed('answers only once the MPU has been read with bypass on', async () => {
    const { open, powerCycle } = bridged();
    const [compass, plain] = [await open('hmc5883l'), await open('mpu6050', { accelRange: 8 })];
    const bypassing = await open('mpu6050', { bypass: true });
    await plain.read();
    await assert.rejects(compass.read(), { code: 'NOT_FOUND' });
    await bypassing.read();
    await plain.read();
    assertNear(await compass.read(), FIELD, 0.1);
    powerCycle();
    await assert.rejects(compass.read(), { code: 'NOT_FOUND' });
    await bypassing.read();
    assertNear(await compass.read(), FIELD, 0.1);
  });

  for (const name of ['ak8975', 'bmm150', 'hmc5843', 'hmc5883l', 'mag3110']) {
    timed(`${name} opens the bypass itself, also after the MPU lost power`, async () => {
      const { open, powerCycle } = bridged(name);
      const compass = await open(name, { bridge: '0x68' });
      assertNear(await compass.read(), FIELD, 0.2);
      powerCycle();
      assertNear(await compass.read(), FIELD, 0.2);
    });
  }

  timed("does not hide a power loss from the MPU's own user by waking it", async () => {
    const { mpu, open, powerCycle } = bridged();
    mpu.setValues(TILTED);
    const imu = await open('mpu6050', { bandwidth: 256 });
    await imu.read();
    powerCycle();
    await (await open('hmc5883l', { bridge: 0x68 })).read();
    assertNear(await imu.read(), TILTED, 0.001);
    assert.equal(mpu.device.get(0x6b), 0x01);
  });

  timed('names the MPU when that is missing or is another chip', async () => {
    const { mpu, open } = bridged('hmc5883l', 'imu3000');
    const compass = await open('hmc5883l', { bridge: 0x68 });
    await assert.rejects(compass.read(), { code: 'NOT_FOUND', message: /MPU at 0x68.*identity/ });
    mpu.setFault('absent');
    await assert.rejects(compass.read(), { code: 'NOT_FOUND', message: /MPU at 0x68/ });
    await assert.rejects((await open('hmc5883l', { bridge: 0x1e })).read(), { code: 'INVALID' });
  });

  it('cannot be simulated behind a chip that has no auxiliary bus', () => {
    assert.throws(() => bridged('hmc5883l', 'l3g4200d'), /behind 0x68/);
  });
});

describe('boards', () => {
  const values = { ...TILTED, ...TURNING, ...FIELD, temperature: 21.3 };

  timed("atavrsbin1 gives all three parts in the board's axes", async () => {
    const { chip, wire } = await benchChip('atavrsbin1', { values });
    const reading = await chip.read();
    assertNear(reading, values, 0.2);
    // The gyroscope's, since the accelerometer's comes in half degrees.
    assertNear(reading.temperature, 21.3, 0.01);
    const compass = await openChip('ak8975', { i2c: wire });
    assertNear(await compass.read(), axes('magnetic', 30, 12, -55), 0.2);
  });

  timed("a board and a part's own user take turns, each with its own range", async () => {
    const { wire: i2c } = await benchChip('atavrsbin2', {
      values: { ...values, accelerationX: 5 },
    });
    const settings = { accelRange: 8, gyroRange: 2000, magneticRange: 810 };
    const users = [
      await openChip('atavrsbin2', { i2c, settings }),
      ...(await Promise.all(
        ['kxtf9', 'imu3000', 'hmc5883l'].map((name) => openChip(name, { i2c })),
      )),
    ];
    for (let round = 0; round < 3; round++) {
      const [board, accel, gyro, compass] = await Promise.all(users.map((user) => user.read()));
      assertNear(board, { ...values, accelerationX: 5 }, 0.25);
      assert.deepEqual(accel, { accelerationY: 0.25, accelerationZ: 1 });
      assertNear({ ...gyro, ...compass }, { ...TURNING, ...FIELD }, 0.1);
    }
  });

  timed('imu3000-combo takes its accelerometer back from the gyroscope', async () => {
    const { chip, wire } = await benchChip('imu3000-combo', { address: 0x69, values: TILTED });
    await chip.read();
    await wire.transfer(0x69, Buffer.of(0x3d, 0x28), 0);
    await assert.rejects(wire.transfer(0x53, Buffer.of(0), 1), { code: 'NOT_FOUND' });
    assertNear(await chip.read(), TILTED, 0.002);
  });

  timed('names the part that is missing', async () => {
    const i2c = new I2cWire(new Bench([{ chip: 'itg3200' }, { chip: 'ak8975' }], 'i2c'));
    const board = await openChip('atavrsbin1', { i2c });
    await assert.rejects(board.read(), { code: 'NOT_FOUND', message: /bma150 at 0x38/ });
  });

  it("takes up each of its parts' addresses on a simulated bus", () => {
    assert.throws(
      () => new Bench([{ chip: 'bma150' }, { chip: 'atavrsbin1' }], 'i2c'),
      /share 0x38/,
    );
  });
});

describe('sensor-read', () => {
  afterEach(stopFlow);

  it('reads a simulated board, and a magnetometer behind an MPU-6050', async () => {
    const chips = [
      { chip: 'atavrsbin1', values: TILTED },
      { chip: 'mpu6050', address: '0x69' },
      { chip: 'hmc5883l', behind: '0x69', values: FIELD },
    ];
    const sensor = (id, chip, settings) => ({
      id,
      type: 'sensor-read',
      bus: 'bus',
      chip,
      settings,
    });
    const flow = await startFlow([
      { id: 'bus', type: 'hw-i2c', backend: 'simulated', chips },
      sensor('board', 'atavrsbin1'),
      sensor('compass', 'hmc5883l', { bridge: '0x69' }),
    ]);
    const [board, compass] = await Promise.all([flow.ask('board'), flow.ask('compass')]);
    assertNear(board.payload, TILTED, 0.002);
    assert.equal(board.units.rotationZ, '°/s');
    assertNear(compass.payload, FIELD, 0.1);
  });
});
