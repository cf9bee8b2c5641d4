import { invalid } from '../../core/errors';
import type { Raw } from '../../core/fields';
import type { Chip } from '../../drivers/chip';
import type { Buses } from '../../drivers/chip-io';
import { ChipSession } from '../../drivers/session';
import type { ConnectionView } from '../../transports/connection';
import { boardOn } from '../../transports/firmata/board';
import { thisComputer } from '../../transports/host/linux';
import { Link } from '../../transports/link/link';
import { partOn } from '../../transports/part-on-link';
import type { LinkResource } from '../links/define-link';
import { GPIO_CHIP, I2C_BUS, ONEWIRE_BUS, SPI_DEVICE, type BusResource } from '../shared/bus-types';
import type { ConnectionType, Resource } from '../shared/define-connection';
import type { DeviceInfo } from '../shared/reading';
import chipNode from './hw-chip/node';

/** How a running node or an admin route gets at a config node. */
export type Use = <R extends Resource>(kind: ConnectionType<R> | undefined, id: string) => R;

export interface BusChoice {
  bus?: string;
  spi?: string;
  gpio?: string;
  onewire?: string;
  link?: string;
  declaration?: string;
}

type Chosen = BusResource & Buses & { firmata?: ConnectionView };

function useLink(use: Use, id: string): Chosen {
  const { link, connection } = use<LinkResource>(undefined, id);
  if (!(link instanceof Link)) throw invalid('The link must be a serial port or a TCP connection');
  return {
    connection,
    link: partOn(link),
    firmata: boardOn(link).connection,
    busId: `${connection.simulated ? 'sim' : 'link'}-${id}`,
  };
}

function useChosen(use: Use, choice: BusChoice): Chosen | undefined {
  const { bus, spi, gpio, onewire, link } = choice;
  if (bus && spi) throw invalid('Choose either an I2C bus or an SPI device, not both');
  if (gpio && (bus || spi)) throw invalid('Choose either a GPIO chip or a bus, not both');
  if ([bus, spi, gpio, onewire, link].filter(Boolean).length > 1) {
    throw invalid('Choose only one bus or link');
  }
  if (bus) return use(I2C_BUS, bus);
  if (spi) return use(SPI_DEVICE, spi);
  if (gpio) return use(GPIO_CHIP, gpio);
  if (onewire) return use(ONEWIRE_BUS, onewire);
  return link ? useLink(use, link) : undefined;
}

/** The bus that a chip node is set to, with the `hw-chip` that it names, if any. */
export class ChipBus {
  readonly declared: Chip | undefined;
  private readonly chosen: Chosen | undefined;

  constructor(use: Use, choice: BusChoice) {
    this.chosen = useChosen(use, choice);
    this.declared = choice.declaration ? use(chipNode, choice.declaration).chip : undefined;
  }

  open(chip: Chip, address: number | undefined, settings: Raw): ChipSession {
    return new ChipSession(chip, { ...this.chosen, host: thisComputer, address, settings });
  }

  /** The Firmata board that a chip is part of. Its link can be open while it is dead. */
  boardOf({ chip }: ChipSession): ConnectionView | undefined {
    return chip.speaksFirmata ? this.chosen?.firmata : undefined;
  }

  describe({ chip, address, place }: ChipSession, name: string | undefined): DeviceInfo {
    const id = [chip.name, this.chosen?.busId, place ?? address?.toString(16).padStart(2, '0')]
      .filter(Boolean)
      .join('-');
    const simulated = this.chosen?.connection.simulated ?? false;
    return { id, chip: chip.name, name: name || chip.name, address, simulated };
  }
}
