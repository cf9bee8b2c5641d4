import { companyOf, type Advertisement } from '../../../transports/ble/ble';
import { Recent } from '../../../transports/ble/recent';
import type { Recognised } from './decoded';
import { recognise } from './recognise';
import { SWITCHBOT_COMPANY, switchbotResponse } from './switchbot';

/** What only some of a device's packets say, and what does not change. */
interface Identity {
  name: string | undefined;
  services: readonly string[];
  switchbot: Buffer | undefined;
}

/**
 * Recognises each packet with the help of the device's earlier ones, such as its scan response.
 * Only what names the device is carried over, and never a value.
 */
export class Assembler {
  private readonly identities = new Recent<Identity>();

  /** Takes note of a packet, and gives it with the name and the services that are known. */
  complete(heard: Advertisement): Advertisement {
    const { address, name, services } = heard;
    const switchbot = switchbotResponse(heard);
    let identity = this.identities.get(address);
    if (!identity) {
      if (!name && services.length === 0 && !switchbot) return heard;
      this.identities.set(address, (identity = { name, services, switchbot }));
    }
    if (name) identity.name = name;
    if (services.length > 0) identity.services = services;
    if (switchbot) identity.switchbot = switchbot;
    const whole = name === identity.name && services.length === identity.services.length;
    return whole ? heard : { ...heard, name: identity.name, services: identity.services };
  }

  /** For a packet that `complete` gave. */
  recognise(packet: Advertisement): Recognised {
    if (companyOf(packet) !== SWITCHBOT_COMPANY) return recognise(packet);
    return recognise(packet, this.identities.get(packet.address)?.switchbot);
  }
}
