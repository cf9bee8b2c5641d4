import { messageOf } from '../../../core/errors';
import { parseList } from '../../../core/fields';
import { isBlank, round } from '../../../core/numbers';
import { button, element } from '../../../editor/controls';
import type { Widget } from '../../../editor/dialog';
import { titleOf, type NearbyDevice } from '../nearby-device';

/** A dialog that is left open must not scan for ever. */
const LISTENING_TIME = 5 * 60_000;
const PAUSE = 300;
const PAUSE_AFTER_ERROR = 3000;
/** Values older than this are greyed out. */
const FRESH = 60_000;
const ROW_LIMIT = 200;

const digitsOf = (address: string) => address.toLowerCase().replace(/[:-]/g, '');

function describeValues({ values, units, needsKey }: NearbyDevice): string {
  if (needsKey) return 'Its readings are encrypted. Enter its key below to read them.';
  return Object.entries(values)
    .map(([name, value]) => `${name} ${round(value, 2)} ${units[name] ?? ''}`.trim())
    .join(', ');
}

class Row {
  readonly tick = element('input').attr('type', 'checkbox');
  readonly box = element('label', 'hw-nearby-device');
  private readonly title = element('b');
  private readonly detail = element('small');
  private readonly values = element('div');
  private heardAt = 0;

  constructor(public device: NearbyDevice) {
    this.box.append(this.tick, element('div').append(this.title, this.detail, this.values));
  }

  /** A packet often holds only some of a sensor's values, so the others stay. */
  hear(heard: NearbyDevice): void {
    const before = this.device;
    const values = { ...before.values, ...heard.values };
    const needsKey = heard.format ? heard.needsKey : before.needsKey;
    const units = { ...before.units, ...heard.units };
    const device = (this.device = { ...before, ...heard, values, units, needsKey });
    if (heard.format || !device.format) this.heardAt = Date.now();
    const title = titleOf(device);
    const details = [device.name, device.address, device.rssi && `${device.rssi} dBm`];
    this.title.text(title);
    this.detail.text(details.filter((text) => text && text !== title).join(' · '));
    this.values.text(describeValues(device));
  }

  age(): void {
    this.box.toggleClass('hw-stale', Date.now() - this.heardAt > FRESH);
  }
}

/** Lists the sensors in reach with their live values. Ticking one adds it to the addresses. */
const nearbySensors: Widget = ({ host, name, dialog }) => {
  const rows = new Map<string, Row>();
  const note = element('div', 'hw-hint');
  const list = element('div', 'hw-found');
  const showAll = element('input').attr('type', 'checkbox');
  const showAllLabel = element('label').append(showAll, 'Also list devices that are not sensors');
  const again = button('Listen again', 'refresh').hide();
  const panel = element('div', 'hw-wide hw-nearby').prependTo(host);
  panel.append(element('b', '', 'Sensors nearby'), note, list);
  panel.append(element('div', 'hw-checks').append(showAllLabel, again));

  const chosen = () => parseList(dialog.raw()[name] ?? '', name);

  function show(): void {
    const ticked = chosen().map(digitsOf);
    for (const { device, tick, box } of rows.values()) {
      const isTicked = ticked.includes(digitsOf(device.address));
      tick.prop('checked', isTicked);
      box.toggle(isTicked || device.format !== undefined || showAll.is(':checked'));
    }
  }

  /** Rows never move, so that a click lands on the one that was aimed at. */
  function hear(device: NearbyDevice): void {
    const { address } = device;
    if (!rows.has(address) && (device.format || rows.size < ROW_LIMIT)) {
      const row = new Row(device);
      row.tick.on('input change', (event) => {
        event.stopPropagation();
        const others = chosen().filter((item) => digitsOf(item) !== digitsOf(address));
        dialog.set({
          [name]: [...others, ...(row.tick.is(':checked') ? [address] : [])].join(', '),
        });
      });
      rows.set(address, row);
      list.append(row.box);
    }
    rows.get(address)?.hear(device);
  }

  let heardThrough: string | undefined;
  const say = (text: string, className = 'hw-hint') => note.attr('class', className).text(text);

  /** Gives the pause before the next round. */
  async function listenOnce(): Promise<number> {
    const { adapter } = dialog.raw();
    const source = `${String(adapter)} ${String(RED.nodes.node(String(adapter))?.backend)}`;
    if (source !== heardThrough) {
      rows.clear();
      list.empty();
      say('Listening…');
    }
    heardThrough = source;
    if (isBlank(adapter)) {
      say('Choose or add an adapter above, and the sensors in its reach appear here.');
      return PAUSE;
    }
    try {
      (await dialog.ask<NearbyDevice[]>('ble-nearby', { id: dialog.node.id })).forEach(hear);
    } catch (error) {
      say(messageOf(error), 'hw-problem');
      return PAUSE_AFTER_ERROR;
    }
    for (const row of rows.values()) row.age();
    show();
    say(
      [...rows.values()].some(({ device }) => device.format)
        ? 'Tick the sensors that you want. While none is ticked, the node takes them all.'
        : 'No sensor has been heard yet. Some send only once a minute, or when something happens.',
    );
    return PAUSE;
  }

  async function listen(): Promise<void> {
    again.hide();
    const end = Date.now() + LISTENING_TIME;
    while (Date.now() < end && dialog.isOpen) {
      // Node-RED detaches this dialog while that of the adapter is open.
      const pause = panel[0]?.isConnected ? await listenOnce() : PAUSE;
      await new Promise((resolve) => setTimeout(resolve, pause));
    }
    say('Listening has stopped, so these values are no longer live.');
    again.show();
  }

  say('Listening…');
  again.on('click', () => void listen());
  dialog.changes.on(show);
  void listen();
};

export default nearbySensors;
