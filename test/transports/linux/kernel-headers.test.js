// Has a C compiler check our ioctl numbers and struct layouts against the kernel's own headers.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const gpio = require('../../../src/transports/gpio/uapi');
const i2c = require('../../../src/transports/i2c/uapi');
const spi = require('../../../src/transports/spi/uapi');

const HEADERS = [
  'stddef.h',
  'linux/gpio.h',
  'linux/i2c.h',
  'linux/i2c-dev.h',
  'linux/spi/spidev.h',
];
/** The size of a pointer on each, the compiler, and its Debian packages. */
const TARGETS = [
  ['x86-64', 8, ['x86_64-linux-gnu-gcc'], 'gcc and linux-libc-dev'],
  // Both kinds of x86 have the same kernel headers.
  [
    '32-bit x86',
    4,
    ['x86_64-linux-gnu-gcc', '-m32', '-I/usr/include/x86_64-linux-gnu'],
    'gcc and linux-libc-dev',
  ],
  ['arm64', 8, ['aarch64-linux-gnu-gcc'], 'gcc-aarch64-linux-gnu and linux-libc-dev-arm64-cross'],
  [
    'armhf',
    4,
    ['arm-linux-gnueabihf-gcc'],
    'gcc-arm-linux-gnueabihf and linux-libc-dev-armhf-cross',
  ],
];

/** Pairs of a C expression and the value that we take it to have. */
function claims(pointerSize) {
  const layouts = { ...gpio.LAYOUTS, ...spi.LAYOUTS, ...i2c.layouts(pointerSize) };
  const members = Object.entries(layouts).flatMap(([struct, layout]) =>
    Object.entries(layout).map(([member, value]) => [
      member === 'sizeof' ? `sizeof(struct ${struct})` : `offsetof(struct ${struct}, ${member})`,
      value,
    ]),
  );
  const constants = Object.entries({ ...gpio, ...spi, ...i2c }).filter(
    ([, value]) => typeof value === 'number',
  );
  const messages = [1, 3, 256].map((count) => [
    `SPI_IOC_MESSAGE(${count})`,
    spi.SPI_IOC_MESSAGE(count),
  ]);
  return [...members, ...constants, ...messages];
}

function compile([compiler, ...flags], pairs) {
  const input = [
    ...HEADERS.map((header) => `#include <${header}>`),
    ...pairs.map(([what, value]) => `_Static_assert((${what}) == ${value}u, "${what}");`),
  ].join('\n');
  return spawnSync(compiler, [...flags, '-ffreestanding', '-fsyntax-only', '-x', 'c', '-'], {
    input,
    encoding: 'utf8',
  });
}

describe("the kernel's headers", () => {
  for (const [target, pointerSize, command, packages] of TARGETS) {
    const usable = compile(command, [['sizeof(struct gpio_v2_line_values) > 0', 1]]).status === 0;
    const reason = usable ? '' : ` (skipped: needs ${packages})`;
    (usable ? it : it.skip)(`agree with our numbers and layouts on ${target}${reason}`, () => {
      const { status, stderr } = compile(command, claims(pointerSize));
      assert.equal(status, 0, stderr);
      // The check can fail: the layouts for the other pointer size do not pass.
      assert.match(compile(command, claims(12 - pointerSize)).stderr, /static assertion failed/);
    });
  }
});
