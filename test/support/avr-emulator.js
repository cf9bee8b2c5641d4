// The thread behind avr-board.js: an Arduino Uno's chip in avr8js, with our chip models on its I2C.
require('tsx/cjs');
const { parentPort, workerData } = require('node:worker_threads');
const avr = require('avr8js');
const { Bench } = require('../../src/simulator/bench');
const { I2cWire } = require('../../src/simulator/i2c');

const CLOCK = 16e6;
const CYCLES_PER_MS = CLOCK / 1000;
/** The first pin of ports D, B and C. */
const FIRST_PINS = [0, 8, 14];
const HISTORY = 2000;

function flashOf(hex) {
  const flash = Buffer.alloc(32_768, 0xff);
  for (const line of hex.split(/\s+/).filter(Boolean)) {
    const record = Buffer.from(line.slice(1), 'hex');
    if (record[3] === 0) record.copy(flash, record.readUInt16BE(1), 4, 4 + record[0]);
  }
  return new Uint16Array(flash.buffer, flash.byteOffset, flash.length / 2);
}

/** The models take whole messages, and the chip's I2C hardware moves single bytes. */
function joinI2c(twi, bench) {
  const wire = new I2cWire(bench);
  let address, written, reply;
  const endMessage = () => {
    if (written) wire.write(address, Uint8Array.from(written));
    written = undefined;
  };
  twi.eventHandler = {
    start: () => (endMessage(), twi.completeStart()),
    stop: () => (endMessage(), wire.stop(address), twi.completeStop()),
    connectToSlave(to, writes) {
      address = to;
      written = writes && bench.deviceAt(to) ? [] : undefined;
      reply = writes ? undefined : wire.read(to, 32)?.values();
      twi.completeConnect(Boolean(written ?? reply));
    },
    writeByte: (byte) => (written.push(byte), twi.completeWrite(true)),
    readByte: () => twi.completeRead(reply.next().value),
  };
}

class Emulator {
  bench = new Bench(workerData.chips, 'i2c');
  inputs = new Map();
  voltages = [];
  sent = [];

  constructor() {
    this.reset();
  }

  /** As the button does: the serial line stays. */
  reset() {
    const cpu = (this.cpu = new avr.CPU(flashOf(workerData.hex), 2048));
    this.ports = [avr.portDConfig, avr.portBConfig, avr.portCConfig].map(
      (config) => new avr.AVRIOPort(cpu, config),
    );
    for (const config of [avr.timer0Config, avr.timer1Config, avr.timer2Config])
      new avr.AVRTimer(cpu, config);
    this.adc = new avr.AVRADC(cpu, avr.adcConfig);
    this.usart = new avr.AVRUSART(cpu, avr.usart0Config, CLOCK);
    this.usart.onByteTransmit = (byte) => this.sent.push(byte);
    this.usart.onRxComplete = () => this.#feed();
    joinI2c(new avr.AVRTWI(cpu, avr.twiConfig, CLOCK), this.bench);
    this.incoming = [];
    this.changes = Array.from({ length: 20 }, () => []);
    this.ports.forEach((port) => port.addListener(() => this.#notePins()));
    this.#notePins();
    this.startedAt = performance.now();
  }

  receive(bytes) {
    this.incoming.push(...bytes);
  }

  setInput(pin, level) {
    this.inputs.set(pin, level);
    this.#notePins();
  }

  setVoltage(channel, volts) {
    this.voltages[channel] = volts;
  }

  simulate(change) {
    this.bench.apply(change);
  }

  /** What a pin has been since the reset: `Input`, `InputPullUp`, `Low` or `High`. */
  states(pin) {
    return this.changes[pin].map(({ state }) => state);
  }

  /** The last whole pulse and its period, in microseconds. */
  pulse(pin) {
    const changes = this.changes[pin];
    const last = changes.findLastIndex(({ state }) => state === 'High');
    if (last < 3) return undefined;
    const [rise, fall, next] = changes.slice(last - 2).map(({ cycles }) => (1e6 * cycles) / CLOCK);
    return { width: fall - rise, period: next - rise };
  }

  /** Runs up to the present, but for at most 5 ms. A busy computer only makes the board slower. */
  run() {
    const { cpu } = this;
    const due = (performance.now() - this.startedAt) * CYCLES_PER_MS;
    const end = Math.min(due, cpu.cycles + 5 * CYCLES_PER_MS);
    this.startedAt += Math.max(0, (due - end) / CYCLES_PER_MS - 20);
    Object.assign(this.adc.channelValues, this.voltages);
    this.#feed();
    while (cpu.cycles < end) {
      avr.avrInstruction(cpu);
      cpu.tick();
    }
    if (this.sent.length)
      parentPort.postMessage({ event: 'data', value: Uint8Array.from(this.sent.splice(0)) });
    if (end < due) setImmediate(() => this.run());
    else setTimeout(() => this.run(), 1);
  }

  /** At the speed of the line. What comes while the receiver is off is lost. */
  #feed() {
    if (!this.usart.rxEnable) this.incoming.length = 0;
    if (this.incoming.length && !this.usart.rxBusy) this.usart.writeByte(this.incoming.shift());
  }

  #notePins() {
    for (const [pin, changes] of this.changes.entries()) {
      const index = FIRST_PINS.findLastIndex((first) => first <= pin);
      const [port, bit] = [this.ports[index], pin - FIRST_PINS[index]];
      const state = avr.PinState[port.pinState(bit)];
      port.setPin(bit, Boolean(this.inputs.get(pin) ?? state === 'InputPullUp'));
      if (state === changes.at(-1)?.state) continue;
      if (changes.push({ state, cycles: this.cpu.cycles }) > HISTORY) changes.shift();
    }
  }
}

const emulator = new Emulator();
parentPort.on('message', ({ call, args }) =>
  parentPort.postMessage({ event: call, value: emulator[call](...args) }),
);
emulator.run();
