import { wordChoice, flag } from '../../registers/codes';
import { computed, derived, type Field } from '../../registers/field';
import { label } from '../../support/label';
import { numbered } from '../../support/tree';
import type { Setting } from '../../device/setting';
import * as masks from './masks';
import { seconds } from './protections';

export type Signal = keyof typeof masks.RELAY_SIGNALS;
export type BreakerAction = 'breakerOpen' | 'breakerClose';

export const FOLLOWING = label('follows the signal', 'потенциальный');

/**
 * The mask's temporary value has both the old and the new signals. If `action` changes too, it has only the
 * signals common to both.
 */
function withInterimValue<F extends Field<string[]>>(signals: F, action?: Field): F & Setting {
  const interimValue: Setting['interimValue'] = (held, target) => {
    const [old, wanted] = [signals.decode(held) ?? [], signals.decode(target) ?? []];
    const isTurning = action?.decode(held) !== action?.decode(target);
    return isTurning ? old.filter((signal) => wanted.includes(signal)) : [...old, ...wanted];
  };
  return { ...signals, interimValue };
}

function relay(base: number) {
  const action = wordChoice(base + 3, {
    breakerOpen: label('opens', 'отключение'),
    breakerClose: label('closes', 'включение'),
  });
  return {
    mode: wordChoice(base, { following: FOLLOWING, pulse: label('pulse', 'импульсный') }),
    pulseTime: seconds(base + 1, 0.01, 0.05, 0.5),
    releaseDelay: seconds(base + 2, 0.01, 0, 0.5),
    action,
    signals: withInterimValue(masks.mask(base + 4, masks.RELAY_SIGNALS), action),
    remoteControl: flag(base + 5),
  };
}

const tripOutput = (address: number) => ({
  signals: withInterimValue(masks.mask(address, masks.TRIP_SIGNALS)),
  remoteControl: flag(address + 1),
});

const breakerRelays = numbered('kl', 3, (index) => relay(0x00a0 + 8 * index));

export const relays = {
  ...breakerRelays,
  kl4: { ...tripOutput(0x00bc), resetBy: masks.mask(0x00be, masks.RESETS) },
  deshunt: tripOutput(0x00dc),
};

/** Whether any output relay is set to open, or to close, the breaker. Only KL1 to KL3 can be. */
export const hasRelayFor = (wanted: BreakerAction): Field<boolean> =>
  derived(
    Object.values(breakerRelays).map(({ action }) => action),
    (...actions) => actions.includes(wanted),
  );

/** Whether the signal works this output. */
export function works(signal: Signal, { signals }: { signals: Field<string[]> }): Field<boolean> {
  return derived([signals], (names) => names.includes(signal));
}

/** Whether the signal moves the breaker that way. Deshunting opens it; KL4, which latches, only signals. */
export function moves(signal: Signal, wanted: BreakerAction): Field<boolean> {
  const paths = Object.values(breakerRelays).map((own) =>
    derived([own.action, works(signal, own)], (action, isWorked) => action === wanted && isWorked),
  );
  if (wanted === 'breakerOpen') paths.push(works(signal, relays.deshunt));
  return computed(paths, (image) => paths.some((path) => path.decode(image)));
}
