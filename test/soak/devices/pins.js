// Reads the outputs of simulated chips, as a meter on their pins would.
const { LINE_COUNT } = require('../levels');

/** The `lines` node has the first pins, and the `steady` node the one after them. */
function expanderLevels(levelOf) {
  return ({ pins }) =>
    Array.from({ length: LINE_COUNT + 1 }, (_, pin) => [
      ...(pin < LINE_COUNT ? ['lines', pin] : ['steady', 0]),
      levelOf(pins.driven.get(`p${pin}`)),
    ]);
}

function pca9685Duty({ device, fault }) {
  const [on, off] = [6, 8].map(
    (register) => device.get(register) | (device.get(register + 1) << 8),
  );
  const isOff = fault === 'absent' || device.get(0) & 0x10 || off & 0x1000;
  return [['duty', 0, isOff ? 0 : on & 0x1000 ? 100 : ((off - on) & 0xfff) / 40.96]];
}

/** By chip, each giving `[role, line, level]` for all that the soak uses of it. */
const LEVELS_OF = {
  mcp23017: expanderLevels((driven) => driven ?? null),
  // A relay board, which is on while its pin is pulled low.
  pcf8574: expanderLevels((driven) => Number(driven === 0)),
  pca9685: pca9685Duty,
};

/** Gives a function that takes the present levels, and tells `changed` of those that are new. */
function levelWatch(changed) {
  const last = new Map();
  return (levels, byPower = false) => {
    for (const [role, line, level] of levels) {
      const key = `${role} ${line}`;
      if (byPower || last.get(key) !== level) changed(role, { line, level, byPower });
      last.set(key, level);
    }
  };
}

module.exports = { LEVELS_OF, levelWatch };
