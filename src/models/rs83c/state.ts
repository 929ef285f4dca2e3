import { flag, flags } from '../../registers/codes';
import { derived, type WritableField } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { bit, coil } from '../../registers/place';
import { joinLabels, label, type Label } from '../../support/label';
import { mapValues, numbered } from '../../support/tree';
import { analog, clock, inputLabel, signal } from '../../device/point';
import * as family from '../rs-family/signalling';

/** Bits 7 and 15 are for events of unknown code. */
const LATCHED_INPUT_BITS = {
  di3: 2,
  di4: 3,
  di5: 4,
  di6: 5,
  di7: 6,
  di8: 8,
  di9: 9,
  di10: 10,
  di11: 11,
  di12: 12,
  di13: 13,
  di14: 14,
};
const latch = (number: number) => flag(bit(family.UNACKNOWLEDGED, number));

/** The manual gives these faults other bits in the health register than in the coils. We use the coils. */
export const faultCoils = {
  eepromFault: flag(coil(0x2030)),
  framFault: flag(coil(0x2031)),
  clockFault: flag(coil(0x2033)),
};

const fault = (faultCoil: WritableField<boolean>, healthBit: number, text: Label) => {
  const inRegister = flag(bit(family.HEALTH, healthBit));
  const field: WritableField<boolean> = {
    ...faultCoil,
    uses: [family.healthOk],
    decode: (image) => (family.healthOk.decode(image) === true ? false : faultCoil.decode(image)),
    encode(value, image) {
      faultCoil.encode(value, image);
      inRegister.encode(value, image);
    },
  };
  return signal(field, text, { severity: 'alarm' });
};

export const state = {
  clock: clock(family.deviceClock),
  currents: numbered('i', 2, (index, number) =>
    analog(
      scaled(0x0031 + index, { step: 0.001, unit: 'A' }),
      joinLabels(label('Current', 'Ток'), `I${number}`),
    ),
  ),
  inputs: family.inputs(14),
  relays: family.relays(8),
  leds: family.leds(16),
  unacknowledged: {
    alarm: signal(latch(0), label('Alarm signal', 'Аварийный сигнал'), { severity: 'alarm', latch: {} }),
    warning: signal(latch(1), label('Warning signal', 'Предупредительный сигнал'), {
      severity: 'warning',
      latch: {},
    }),
    ...mapValues(flags(family.UNACKNOWLEDGED, LATCHED_INPUT_BITS), (field, name) =>
      signal(field, joinLabels(inputLabel(Number(name.slice(2))), family.UNACKNOWLEDGED_LABEL), {
        severity: 'warning',
        latch: { subject: inputLabel(Number(name.slice(2))) },
      }),
    ),
    unknown: signal(
      derived([latch(7), latch(15)], (first, second) => first || second),
      label('Event of unknown code', 'Код события неизвестен'),
      { severity: 'warning', latch: {} },
    ),
  },
  health: {
    ok: family.healthOk,
    eepromFault: fault(faultCoils.eepromFault, 1, label('EEPROM fault', 'Отказ EEPROM')),
    framFault: fault(faultCoils.framFault, 2, label('FRAM fault', 'Отказ FRAM')),
    clockFault: fault(faultCoils.clockFault, 4, label('Clock fault', 'Отказ RTC')),
  },
};
