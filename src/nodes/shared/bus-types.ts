// What each bus offers. A config node that is built on another looks it up by one of these names,
// and so need not import it: I2C can run on GPIO lines while GPIO lines run on I2C.
import type { Bench } from '../../simulator/bench';
import type { Board } from '../../simulator/gpio/board';
import type { GpioChip } from '../../transports/gpio/chip';
import type { I2cBus } from '../../transports/i2c/bus';
import type { I2c } from '../../transports/i2c/i2c';
import type { OneWireBus } from '../../transports/onewire/bus';
import type { SpiDevice } from '../../transports/spi/device';
import type { Wired } from '../../transports/wire';
import type { ConnectionType, Resource } from './config-nodes';

export interface BusResource extends Resource {
  /** The bus's part of a device's id. */
  busId: string;
}

export interface I2cResource extends BusResource {
  bus: I2cBus;
  /** The bus with the config node's retries. */
  i2c: I2c & Wired;
  simulation?: Bench;
}

export interface SpiResource extends BusResource {
  spi: SpiDevice;
  simulation?: Bench;
}

export interface GpioResource extends BusResource {
  gpio: GpioChip;
  /** The simulated lines, for wiring a simulated chip to them. */
  board?: Board;
  /** The chip stays open when its config node is replaced, so its outputs can stay driven. */
  outlivesDeploy?: boolean;
}

export interface OneWireResource extends BusResource {
  onewire: OneWireBus;
}

export const I2C_BUS: ConnectionType<I2cResource> = { type: 'hw-i2c' };
export const SPI_DEVICE: ConnectionType<SpiResource> = { type: 'hw-spi' };
export const GPIO_CHIP: ConnectionType<GpioResource> = { type: 'hw-gpio' };
export const ONEWIRE_BUS: ConnectionType<OneWireResource> = { type: 'hw-onewire' };
