const assert = require('node:assert/strict');
const fc = require('fast-check');
const { DeviceTable } = require('../../../src/nodes/ble/ble-scan/device-table');

const LIMIT = 4;

describe('the table of devices heard', () => {
  it('gives up the longest silent first, whether for room or for time', () => {
    const steps = fc.array(fc.oneof(fc.constantFrom(...'abcdef'), fc.nat(6)), { size: 'medium' });
    const property = fc.property(steps, (list) => {
      const [gone, expected] = [[], []];
      const table = new DeviceTable(
        LIMIT,
        (now) => now,
        ({ address }) => gone.push(address),
      );
      let heard = [];
      for (const [now, step] of list.entries()) {
        if (typeof step === 'string') {
          table.touch(step, now);
          heard = [...heard.filter(({ address }) => address !== step), { address: step, at: now }];
          if (heard.length > LIMIT) expected.push(heard.shift().address);
        } else {
          gone.push(...table.expire(now - step).map(({ address }) => address));
          while (heard[0]?.at <= now - step) expected.push(heard.shift().address);
        }
        assert.deepEqual([gone, table.size], [expected, heard.length]);
      }
    });
    fc.assert(property);
  });
});
