// The chips in the storm. Each measures a ramp, so a reading tells when it was taken.
const STEP_TIME = 40;
const STEPS = 200;

/** The two `settings` take turns on one chip, and neither is the range that it powers up with. */
const CHIPS = {
  sht31: { ramp: ['temperature', 10, 0.25], settings: [{}, { repeatability: 'low' }] },
  mpu6050: { ramp: ['accelerationX', 3, 0.02], settings: [{ accelRange: 16 }, { accelRange: 8 }] },
  lis331dlh: { ramp: ['accelerationX', 1, 0.014], settings: [{ range: 8 }, { range: 4 }] },
  hmc5883l: { ramp: ['magneticX', 100, 1.5], settings: [{ range: 810 }, { range: 470 }] },
  ads1115: { ramp: ['voltage', 1, 0.01], settings: [{ fullScale: 6.144 }, { fullScale: 4.096 }] },
};

const stepAt = (time) => Math.floor(time / STEP_TIME);

/** Behind a multiplexer, the ramps of two chips that are five channels apart do not overlap. */
function truthAt(chip, time, channel = 0) {
  const [quantity, lowest, step] = CHIPS[chip].ramp;
  return { [quantity]: lowest + ((stepAt(time) % STEPS) + (channel * STEPS) / 5) * step };
}

/** Whether the chip had this value at some time between the two. */
function wasTrue(chip, reading, from, to, channel) {
  const [quantity, , step] = CHIPS[chip].ramp;
  for (let at = stepAt(from); at <= stepAt(to); at++) {
    const truth = truthAt(chip, at * STEP_TIME, channel)[quantity];
    if (Math.abs(reading[quantity] - truth) < 0.45 * step) return true;
  }
  return false;
}

module.exports = { CHIPS, truthAt, wasTrue };
