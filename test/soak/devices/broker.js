const { Duplex } = require('node:stream');
const { now } = require('../frames');
const { TcpDevice } = require('./tcp');

const COMMAND_INTERVAL = 125;
/** Commands count up in tenths of a percent, so that an old one is not taken for a new one. */
const COMMAND_STEPS = 980;
/** It is sent once and retained, so the broker hands it to each later connection. */
const OLD_COMMAND = 100;

/** An MQTT broker, and a client of it that takes the readings and commands a dimmer. */
class BrokerDevice extends TcpDevice {
  #broker;
  #ticker;
  #commandTopic;
  #commands = 0;

  constructor(_, hooks) {
    super({ roles: [] }, hooks);
    this.commanded = hooks.commanded;
  }

  async up() {
    this.#broker ??= await this.#startBroker();
    await super.up();
  }

  open(write, hangUp) {
    const session = { held: [] };
    const pass = (chunk, _, done) => (this.sessions.has(session) && write(chunk), done());
    session.stream = new Duplex({ read() {}, write: pass }).on('close', hangUp);
    this.sessions.add(session);
    this.#broker.handle(session.stream);
    return {
      take: (chunk) => {
        if (!this.sessions.has(session) || this.reached('mid-frame')) return;
        if (this.hanging) session.held.push(chunk);
        else session.stream.push(chunk);
      },
      end: () => (this.sessions.delete(session), session.stream.destroy()),
    };
  }

  recover() {
    super.recover();
    for (const { held, stream } of this.sessions) stream.push(Buffer.concat(held.splice(0)));
  }

  async close() {
    clearInterval(this.#ticker);
    await super.close();
    await new Promise((resolve) => this.#broker.close(resolve));
  }

  async #startBroker() {
    const { Aedes } = await import('aedes');
    const broker = await Aedes.createBroker();
    broker.on('publish', ({ topic, payload }, client) => client && this.#hear(topic, payload));
    this.#ticker = setInterval(() => this.#command(), COMMAND_INTERVAL);
    return broker;
  }

  #hear(topic, payload) {
    if (topic.endsWith('/meter')) this.written(JSON.parse(payload).stamp);
    if (this.#commandTopic || !/^hardware\/\w+\/pwm-[^/]+$/.test(topic)) return;
    this.#commandTopic = `${topic}/duty/set`;
    this.#publish(OLD_COMMAND, true);
  }

  #command() {
    if (!this.#commandTopic || this.hanging) return;
    this.#publish((10 + (this.#commands++ % COMMAND_STEPS)) / 10, false);
  }

  #publish(duty, retain) {
    const payload = String(duty);
    this.commanded(duty, now());
    this.#broker.publish({ topic: this.#commandTopic, payload, retain, qos: 0 }, () => {});
  }
}

module.exports = { BrokerDevice };
