import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import type { CommandSet } from '../../device/command-set';
import { relayLabel } from '../../device/point';
import { acknowledge, FIRST_COIL, guards } from '../rs-family/commands';
import { deviceClock } from '../rs-family/signalling';
import { settings } from './settings';

const { remoteControl, remoteSettings } = settings;

export const commands = {
  targets: numbered('kl', 7, (index, number) => ({
    address: FIRST_COIL + index,
    label: relayLabel(number),
    needs: remoteControl,
  })),
  actions: {
    acknowledge: { ...acknowledge, mayNeed: [remoteControl] },
    silence: {
      address: 0x3011,
      label: label('Silence the horn', 'Отключение звука'),
      mayNeed: [remoteControl],
    },
  },
  clock: { shown: deviceClock, written: deviceClock, isAtomic: false, mayNeed: [remoteSettings] },
  guards,
} satisfies CommandSet;
