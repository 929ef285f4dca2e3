import type { Breaker } from '../../device/breaker';
import type { Coil, CommandSet } from '../../device/command-set';
import { relayLabel } from '../../device/point';
import { computed, derived, type Field } from '../../registers/field';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import { acknowledge, FIRST_COIL, guards } from '../rs-family/commands';
import { deviceClock } from '../rs-family/signalling';
import type { BreakerAction } from './outputs';
import { hasRelayFor, settings } from './settings';
import { STAGE_BITS, type Stage } from './stages';
import { contacts, state } from './state';
import { terms } from './terms';

const { kl1, kl2, kl3, kl4, deshunt } = settings.relays;
const RELAY_PERMISSIONS = [kl1, kl2, kl3, kl4].map((relay) => relay.remoteControl);
const setTo = (wanted: BreakerAction) =>
  [kl1, kl2, kl3].map(({ action }) => derived([action], (move) => move === wanted));
const [CLOSES, OPENS] = [setTo('breakerClose'), setTo('breakerOpen')];

/** What the polls keep at hand for the controls. */
export const CONTROL_SETTINGS = [...RELAY_PERMISSIONS, deshunt.remoteControl, ...CLOSES];

/** The breaker has no permission of its own. It is moved by whichever of KL1 to KL3 are set to do so. */
const breakerCoil = { isPulse: true, mayNeed: RELAY_PERMISSIONS.slice(0, 3) };

export const commands = {
  targets: {
    ...numbered('kl', 4, (index, number): Coil => ({
      address: FIRST_COIL + index,
      label: relayLabel(number),
      needs: RELAY_PERMISSIONS[index],
      closesIf: CLOSES[index],
      opensIf: OPENS[index],
    })),
    deshunt: {
      address: 0x3008,
      label: terms.deshunt,
      needs: deshunt.remoteControl,
      opensIf: computed([], () => true),
    },
    breakerOpen: {
      address: 0x3009,
      label: label('Open the breaker', 'Отключить ВВ'),
      moves: 'open',
      ...breakerCoil,
    },
    breakerClose: {
      address: 0x300a,
      label: label('Close the breaker', 'Включить ВВ'),
      moves: 'close',
      ...breakerCoil,
    },
  },
  actions: {
    acknowledge,
    triggerOscillogram: { address: 0x3011, label: label('Start the oscillograph', 'Запуск осциллографа') },
  },
  clock: { shown: deviceClock, written: deviceClock, isAtomic: true },
  guards,
} satisfies CommandSet;

const STAGES = Object.keys(STAGE_BITS) as Stage[];

/** Those of an output's signals that a state shows. */
const SIGNALS: Readonly<Record<string, Field<boolean>>> = {
  ...Object.fromEntries(STAGES.map((stage) => [`${stage}Pickup`, state.pickup[stage]])),
  ...Object.fromEntries(STAGES.map((stage) => [`${stage}Trip`, state.trip[stage]])),
  breakerWornOut: state.breaker.wornOut,
};

const CLOSING = (['kl1', 'kl2', 'kl3'] as const).map((name) => {
  const { action, signals } = settings.relays[name];
  return computed([action, signals, state.relays[name], ...Object.values(SIGNALS)], (image) => {
    const isWorked = signals.decode(image)?.some((signal) => SIGNALS[signal]?.decode(image));
    return action.decode(image) === 'breakerClose' && (isWorked === true || state.relays[name].decode(image));
  });
});

export const breaker: Breaker = {
  contacts,
  position: state.breaker.position,
  wiredContact: settings.autoreclose.breakerContact,
  latches: STAGES.map((stage) => state.unacknowledged[stage]),
  trips: STAGES.map((stage) => state.trip[stage]),
  tripCounter: state.counters.faults,
  hasReclosed: derived([state.lastFault.type], (type) => type.endsWith('Succeeded')),
  hasOutput: { open: hasRelayFor('breakerOpen'), close: hasRelayFor('breakerClose') },
  isToldToClose: computed(CLOSING, (image) => CLOSING.some((output) => output.decode(image))),
};
