import { invalid, show } from '../../../core/errors';
import { parseFields, parseObject, type Raw, type Values } from '../../../core/fields';
import { isWritable, type Register } from '../../../drivers/modbus/register';
import type { LinkResource } from '../../links/define-link';
import { defineNode, type NodeContext } from '../../shared/define-node';
import { readingOutput, summarise } from '../../shared/reading';
import type { Message, Output } from '../../shared/red';
import { offerControls } from '../../state/controls';
import { Client } from './client';
import { controlsFor } from './controls';
import form from './form';

type Node = NodeContext<Values<typeof form>>;

/** An object names its registers. A bare value is for the only one, or for the one in the topic. */
function valuesIn({ payload, topic }: Message, writable: readonly Register[]): Raw {
  if (typeof payload === 'object' && payload !== null) return parseObject(payload, 'payload');
  const register =
    writable.length === 1 ? writable[0] : writable.find(({ name }) => name === topic);
  if (register) return { [register.name]: payload };
  throw invalid(
    `Say which register is to be ${show(payload)}: put its name in msg.topic, or send an object such as {${show(writable[0]!.name)}: 1}`,
  );
}

/** Lets Home Assistant set the registers, and shows it what the device then holds. */
function beControllable(node: Node, client: Client, read: () => Promise<Output>): void {
  if (node.varies('unit')) {
    throw invalid('Home Assistant can control only a unit with a fixed number: type that in');
  }
  const { unit, interval } = node.values;
  const device = client.describe(unit, node.red.name);
  const tell = () =>
    read().then(
      (output) => node.send(output),
      (error) => node.report(error, { device }),
    );
  const write = (name: string, value: unknown) => client.write(unit, { [name]: value }).then(tell);
  const offer = () => offerControls(device.id, controlsFor(client.map.registers, write));
  let withdraw = offer();
  let isFirstDeploy = true;
  // New controls, so that a publisher that is no longer wired to this node loses its own.
  node.afterDeploy(() => {
    if (!isFirstDeploy) {
      withdraw();
      withdraw = offer();
    }
    if (!isFirstDeploy || interval === 0) void tell();
    isFirstDeploy = false;
  });
  node.onClose(() => withdraw());
}

function start(node: Node): void {
  const { link, operation, controllable, interval, output } = node.values;
  const client = new Client(node.use<LinkResource>(undefined, link), node.values, node.signal);
  const { units, quantities } = client;
  const writable = client.map.registers.filter(isWritable);
  if ((operation === 'write' || controllable) && writable.length === 0) {
    throw invalid('There is nothing to write: list a coil or a holding register');
  }

  async function read(msg: Message, unit: number): Promise<Output> {
    const values = await client.read(unit);
    const device = client.describe(unit, node.red.name);
    const reading = { values, units: { ...units }, quantities, device };
    node.status.ok(summarise(reading));
    return readingOutput(node.RED, msg, reading, output);
  }

  if (controllable) beControllable(node, client, () => read({}, node.values.unit));
  let polled: number | undefined;
  node.poll(
    interval,
    () => read({}, (polled = node.valuesFor({}).unit)),
    // A failed poll names its device too, so that Catch can mark it offline.
    () => (polled === undefined ? {} : { device: client.describe(polled, node.red.name) }),
  );
  node.onInput(async (msg) => {
    const { unit } = node.valuesFor(msg);
    if (operation === 'read') return read(msg, unit);
    await client.write(unit, valuesIn(msg, writable));
    if (controllable) return read(msg, unit);
    node.status.ok('written');
    return msg;
  });
}

export default defineNode({
  type: 'hw-modbus',
  form,
  routes: {
    'hw-modbus/read': async ({ values: raw, borrow, signal }) => {
      const values = parseFields(form, raw);
      const client = new Client(borrow<LinkResource>(undefined, values.link), values, signal);
      return { values: await client.read(values.unit), units: client.units };
    },
  },
  start,
});
