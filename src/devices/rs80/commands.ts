import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import type { Coil, CommandSet } from '../command-set';
import { relayLabel } from '../point';
import { acknowledge, FIRST_COIL, guards } from '../rs-family/commands';
import { deviceClock } from '../rs-family/signalling';
import { settings } from './settings';
import { terms } from './terms';

const { kl1, kl2, kl3, kl4, deshunt } = settings.relays;
const RELAY_PERMISSIONS = [kl1, kl2, kl3, kl4].map((relay) => relay.remoteControl);
export const PERMISSIONS = [...RELAY_PERMISSIONS, deshunt.remoteControl];

/** The breaker has no permission of its own. It is moved by whichever of KL1 to KL3 are set to do so. */
const breaker = { isPulse: true, mayNeed: RELAY_PERMISSIONS.slice(0, 3) };

export const commands = {
  targets: {
    ...numbered('kl', 4, (index, number): Coil => ({
      address: FIRST_COIL + index,
      label: relayLabel(number),
      needs: RELAY_PERMISSIONS[index],
    })),
    deshunt: { address: 0x3008, label: terms.deshunt, needs: deshunt.remoteControl },
    breakerOpen: { address: 0x3009, label: label('Open the breaker', 'Отключить ВВ'), ...breaker },
    breakerClose: { address: 0x300a, label: label('Close the breaker', 'Включить ВВ'), ...breaker },
  },
  actions: {
    acknowledge,
    triggerOscillogram: { address: 0x3011, label: label('Start the oscillograph', 'Пуск осциллографа') },
  },
  clock: { shown: deviceClock, written: deviceClock, isAtomic: true },
  guards,
} satisfies CommandSet;
