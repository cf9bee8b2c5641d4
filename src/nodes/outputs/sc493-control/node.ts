import { isDeepStrictEqual } from 'node:util';
import { invalid } from '../../../core/errors';
import { need, parseJson, parseObject, type Raw, type Values } from '../../../core/fields';
import { parseInteger } from '../../../core/numbers';
import { parseFieldMap, type FieldMap } from '../../../drivers/outputs/sc493/field-map';
import * as operations from '../../../drivers/outputs/sc493/operations';
import { sc493 } from '../../../drivers/outputs/sc493/sc493';
import { ChipSession } from '../../../drivers/session';
import { GPIO_CHIP, I2C_BUS } from '../../shared/bus-types';
import form from './form';
import { MADE_UP_FIELD_MAP } from '../../../simulator/models/outputs/sc493';
import type { Registers } from '../../../transports/registers';
import { useLines } from '../../gpio/use-lines';
import { defineNode } from '../../shared/define-node';
import type { Message } from '../../shared/red';

type Request = Values<typeof form>;

function mapFor(given: FieldMap | undefined, simulated: boolean): FieldMap | undefined {
  if (simulated) return given ?? parseFieldMap(MADE_UP_FIELD_MAP, 'fieldMap');
  if (given?.madeUp)
    throw invalid("This field map is the simulator's made-up one: enter the datasheet's");
  return given;
}

function needMap(map: FieldMap | undefined, command: string): FieldMap {
  if (map) return map;
  throw invalid(
    `SC493 ${command} needs a field map, and nothing was sent. The bit positions are not public, and a guess could destroy the load: enter them from the datasheet`,
  );
}

function settingsIn({ payload, topic }: Message, { setting }: Request): Raw {
  const given =
    typeof payload === 'string' && /^\s*\{/.test(payload) ? parseJson(payload, 'payload') : payload;
  const name = setting ?? topic;
  return typeof given !== 'object' && typeof name === 'string' && name
    ? { [name]: given }
    : parseObject(given, 'payload');
}

/** Checks a request, and gives the work that yields the properties of its answer. */
function plan(
  map: FieldMap | undefined,
  request: Request,
  msg: Message,
): (chip: Registers) => Promise<Message> {
  const answer = (work: (chip: Registers) => Promise<unknown>) => async (chip: Registers) => ({
    payload: await work(chip),
  });
  const command = need(request.command, 'command');
  if (command === 'reset') return answer(operations.reset);
  if (command === 'readRegister' || command === 'writeRegister') {
    const register = need(request.register, 'register');
    if (command === 'readRegister') return answer((chip) => chip.readRegister(register));
    const value = parseInteger(msg.payload, 'payload', { min: 0, max: 255 });
    return answer(operations.writeRegister(map, register, value));
  }
  const known = needMap(map, command);
  if (command === 'get') return answer(operations.readSettings(known));
  if (command === 'set') {
    const write = operations.writeSettings(known, settingsIn(msg, request));
    return (chip) => write(chip).then(({ settings, changed }) => ({ payload: settings, changed }));
  }
  const read = operations.readStatus(known);
  if (command === 'status') return answer(read);
  const clear = operations.clearFlags(known);
  return answer((chip) => clear(chip).then(() => read(chip)));
}

export default defineNode({
  type: 'sc493-control',
  form,
  start(node) {
    const { bus, gpio, line, fieldMap, interval } = node.values;
    const { i2c, connection, simulation } = node.use(I2C_BUS, bus);
    const map = mapFor(fieldMap, connection.simulated);
    // No initial level: a deploy must not switch the supply.
    const enablePin = gpio
      ? useLines(node, gpio, {
          lines: [line],
          direction: 'output',
          shared: true,
          holder: 'SC493 EN',
        })
      : undefined;
    const simulatedChip = simulation?.at(node.values.address ?? sc493.addresses[0]!);
    const board = gpio && node.use(GPIO_CHIP, gpio).board;
    if (board && simulatedChip) node.onClose(board.connect(simulatedChip, { en: line }));

    async function run(request: Request, msg: Message): Promise<Message> {
      const session = new ChipSession(sc493, { i2c, address: request.address });
      const { command } = request;
      if (command !== 'enable' && command !== 'disable')
        return session.hold(node.signal, plan(map, request, msg));
      if (!enablePin)
        throw invalid(`SC493 ${command} needs the GPIO line of its EN pin: choose it in the node`);
      await session.hold(node.signal, () => enablePin.write(command === 'enable' ? 1 : 0));
      return { payload: command === 'enable' };
    }

    node.onInput(async (msg) => {
      const request = node.valuesFor(msg);
      const answer = await run(request, msg);
      node.status.ok(map?.madeUp ? `${request.command}, made-up map` : request.command);
      return Object.assign(msg, answer);
    });

    let last: Raw | undefined;
    node.poll(interval, async () => {
      const before = last;
      last = undefined;
      const request = node.varies('address') ? node.valuesFor({}) : node.values;
      const flags = (await run({ ...request, command: 'status' }, {})).payload as Raw;
      last = { ...flags };
      if (isDeepStrictEqual(flags, before)) return undefined;
      const changed = Object.keys(flags).filter((flag) => flags[flag] !== before?.[flag]);
      return { topic: 'status', payload: flags, changed };
    });
  },
});
