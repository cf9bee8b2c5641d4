import { invalid, show, toHardwareError } from '../../../core/errors';
import type { Raw, Values } from '../../../core/fields';
import { round } from '../../../core/numbers';
import { Display } from '../../../drivers/outputs/hd44780/display';
import { hd44780 } from '../../../drivers/outputs/hd44780/hd44780';
import { backpackPort, gpioPort } from '../../../drivers/outputs/hd44780/ports';
import type { Screen } from '../../../drivers/outputs/hd44780/screen';
import { GPIO_CHIP, I2C_BUS } from '../../shared/bus-types';
import form from './form';
import { ShownReadings } from './shown-readings';
import { overI2c } from '../../../transports/registers';
import { deviceOn, type BusDevice } from '../../../transports/wire';
import { useLines } from '../../gpio/use-lines';
import { defineNode, type NodeContext } from '../../shared/define-node';
import type { Message } from '../../shared/red';

type Request = Values<typeof form>;

/** How often a display is checked, so that it gets its text back after a power loss. */
const CHECK_INTERVAL = 2000;
/** Nodes that write to one display share what it shows. */
const displays = new WeakMap<BusDevice, Display>();

function connect(node: NodeContext<Request>) {
  const {
    wiring,
    bus,
    address = hd44780.addresses[0]!,
    gpio,
    dataLines,
    rsLine,
    enableLine,
    backlightLine,
  } = node.values;
  if (wiring === 'backpack') {
    const { i2c } = node.use(I2C_BUS, bus);
    return { port: backpackPort(overI2c(i2c, address)), device: deviceOn(i2c, address) };
  }
  const hasBacklight = backlightLine !== undefined;
  const lines = [...dataLines, rsLine, enableLine, ...(hasBacklight ? [backlightLine] : [])];
  const held = useLines(node, gpio, {
    lines,
    direction: 'output',
    initial: 0,
    shared: true,
    holder: 'LCD',
  });
  return {
    port: gpioPort(held, dataLines.length === 8 ? 8 : 4, hasBacklight),
    device: deviceOn(node.use(GPIO_CHIP, gpio).gpio, `line ${enableLine}`),
  };
}

/** A list gives one row an item, and a reading one row a value. */
function textOf(payload: unknown, units: unknown): string {
  const withUnit = (value: unknown, unit: unknown) => {
    if (typeof value === 'object' && value !== null)
      throw invalid(`A display cannot show ${show(value)}`);
    return typeof unit === 'string' && typeof value === 'number'
      ? `${round(value, 2)} ${unit}`.trim()
      : String(value);
  };
  if (Buffer.isBuffer(payload)) return payload.toString();
  if (Array.isArray(payload)) return payload.map((line) => withUnit(line, undefined)).join('\n');
  if (typeof payload !== 'object' || payload === null) return withUnit(payload, units);
  const rows = Object.entries(payload).map(([name, value]) => {
    const unit = (units as Raw | undefined)?.[name];
    return unit ? withUnit(value, unit) : `${name} ${withUnit(value, unit)}`;
  });
  return rows.join('\n');
}

function apply(screen: Screen, readings: ShownReadings, request: Request, msg: Message): void {
  const { mode, row, cursor, backlight, display } = request;
  if (!readings.take(msg, request) && msg.payload !== undefined && msg.payload !== null) {
    const text = textOf(msg.payload, typeof msg.payload === 'number' ? msg.unit : msg.units);
    if (mode === 'append') screen.write(text);
    else screen.replace(text, row && row - 1);
  }
  screen.cursor = cursor ?? screen.cursor;
  screen.backlight = backlight ?? screen.backlight;
  screen.visible = display ?? screen.visible;
}

export default defineNode({
  type: 'hw-lcd',
  form,
  start(node) {
    const { columns, rows } = node.values;
    if (columns * rows > 80) throw invalid('One HD44780 drives at most 80 characters');
    const { port, device } = connect(node);
    const known = displays.get(device);
    const display =
      known?.screen.columns === columns && known.screen.rows === rows
        ? known
        : new Display(columns, rows);
    displays.set(device, display);
    display.forget();
    const readings = new ShownReadings(display.screen);
    let written = false;

    const paint = (change?: () => void) =>
      device.lock.run(async () => {
        change?.();
        readings.renew();
        written = true;
        await display.paint(port, node.values.restoreInterval).catch((failure) => {
          const error = toHardwareError(failure);
          throw error.reworded(`The LCD ${device.label}: ${error.message}`);
        });
        return display.screen.lines;
      }, node.signal);

    node.onInput(async (msg) => {
      const request = node.valuesFor(msg);
      const screen = await paint(() => apply(display.screen, readings, request, msg));
      node.status.ok(screen.map((line) => line.trim()).join(' | '));
      return Object.assign(msg, { screen });
    });
    node.poll(CHECK_INTERVAL, async () => void (written && (await paint())));
  },
});
