import { flag, flags } from '../../registers/codes';
import { computed, derived } from '../../registers/field';
import { scaled, withinRange } from '../../registers/numbers';
import { bit } from '../../registers/place';
import { withWords } from '../../registers/words';
import { joinLabels, label, type Label } from '../../support/label';
import { mapValues } from '../../support/tree';
import { contactsOf, positionOf } from '../../device/breaker';
import { analog, clock, exact, signal, type Severity } from '../../device/point';
import * as family from '../rs-family/signalling';
import { FAULT_KINDS, FAULT_WORDS, faultKind } from './fault-codes';
import { names } from './names';
import { PHASE_STEP, U0_STEP } from './recorded-values';
import { i0Ratio, i0Step, isI0Calculated, isIbCalculated, phaseRatio, primary, u0Ratio } from './scaling';
import {
  AUTORECLOSE_LABELS,
  DESHUNT_LABEL,
  PICKUP_LABEL,
  STAGE_BITS,
  STAGE_LABELS,
  TRIP_LABEL,
} from './stages';

const phaseCurrent = (address: number) => scaled(address, { step: PHASE_STEP, unit: 'A' });

const MEASUREMENTS = {
  ia: { title: 'Ia', field: phaseCurrent(0x0030), ratio: phaseRatio },
  ib: { title: 'Ib', field: phaseCurrent(0x0031), ratio: phaseRatio },
  ic: { title: 'Ic', field: phaseCurrent(0x0032), ratio: phaseRatio },
  i1: { title: 'I1', field: phaseCurrent(0x0039), ratio: phaseRatio },
  i2: { title: 'I2', field: phaseCurrent(0x0035), ratio: phaseRatio },
  i0: { title: '3I0', field: scaled(0x0033, { step: i0Step, unit: 'A' }), ratio: i0Ratio },
  u0: { title: '3U0', field: scaled(0x0043, { step: U0_STEP, unit: 'V' }), ratio: u0Ratio },
};

const stages = (address: number, what: Label, severity: Severity) =>
  mapValues(flags(address, STAGE_BITS), (field, stage) =>
    signal(field, joinLabels(STAGE_LABELS[stage], what), { severity }),
  );

const lastFaultCode = scaled(0x0018);

const lastFaultStep = computed([lastFaultCode, i0Step], (image) => {
  const current = FAULT_KINDS.get(lastFaultCode.decode(image) ?? 0)?.current;
  if (current === undefined) return null;
  return current === 'phase' ? PHASE_STEP : i0Step.decode(image);
});

const healthFlag = (number: number, text: Label, severity: Severity) =>
  signal(flag(bit(family.HEALTH, number)), text, { severity });

const counter = (address: number, text: Label) => exact(scaled(address), text);

const inputs = family.inputs(4, Object.values(names.inputs));
export const contacts = contactsOf(inputs);

export const state = {
  clock: clock(family.deviceClock),
  primary: mapValues(MEASUREMENTS, ({ title, field, ratio }) =>
    analog(primary(field, ratio), joinLabels(title, label('primary', 'перв.'))),
  ),
  secondary: mapValues(MEASUREMENTS, ({ title, field }) =>
    analog(field, joinLabels(title, label('secondary', 'втор.'))),
  ),
  angle: analog(withinRange(scaled(0x004b, { max: 359, unit: '°' })), label('Angle 3I0–3U0', 'Угол 3I0^3U0')),
  calculated: {
    ib: exact(isIbCalculated, label('Ib calculated, not measured', 'Ib расчётный')),
    i0: exact(isI0Calculated, label('3I0 calculated, not measured', '3I0 расчётный')),
  },
  pickup: stages(0x004d, PICKUP_LABEL, 'warning'),
  trip: stages(0x004e, TRIP_LABEL, 'alarm'),
  // A trip can start and end between two polls, but its latch stays set.
  unacknowledged: {
    ...mapValues(flags(family.UNACKNOWLEDGED, STAGE_BITS), (field, stage) =>
      signal(field, joinLabels(STAGE_LABELS[stage], label('trip', 'работа,'), family.UNACKNOWLEDGED_LABEL), {
        severity: 'alarm',
        latch: {
          subject: joinLabels(STAGE_LABELS[stage], TRIP_LABEL),
          trip: `trip.${stage}`,
          pickup: `pickup.${stage}`,
        },
      }),
    ),
    ...mapValues(flags(family.UNACKNOWLEDGED, { autoreclose1: 8, autoreclose2: 9 }), (field, shot) =>
      signal(field, joinLabels(AUTORECLOSE_LABELS[shot], family.UNACKNOWLEDGED_LABEL), {
        severity: 'warning',
        latch: { subject: AUTORECLOSE_LABELS[shot] },
      }),
    ),
  },
  inputs,
  relays: {
    ...family.relays(5, Object.values(names.relays)),
    deshunt: signal(flag(bit(family.RELAYS, 7)), DESHUNT_LABEL),
  },
  leds: family.leds(8),
  health: {
    ok: family.healthOk,
    memoryFault: healthFlag(4, label('Memory fault', 'Отказ NVSRAM'), 'alarm'),
    batteryLow: healthFlag(5, label('Battery low', 'Замена батарейки'), 'warning'),
    relayConfigFault: healthFlag(6, label('Relay configuration fault', 'Ошибка конфигурации KL'), 'alarm'),
  },
  breaker: {
    position: positionOf(contacts),
    life: analog(
      withinRange(scaled(0x003a, { step: 0.1, max: 100, unit: '%' })),
      label('Breaker life', 'Ресурс ВВ'),
    ),
    wornOut: signal(flag(bit(0x0020, 7)), label('Breaker life running out', 'Ресурс ВВ заканчивается'), {
      severity: 'warning',
    }),
  },
  lastFault: {
    code: exact(lastFaultCode, label('Last fault code', 'Код последней аварии')),
    type: exact(
      withWords(
        derived([lastFaultCode], (code) => (code === 0 ? null : faultKind(code).type)),
        FAULT_WORDS,
      ),
      label('Last fault', 'Последняя авария'),
    ),
    current: exact(
      scaled(0x0019, { step: lastFaultStep, unit: 'A' }),
      label('Last fault current, secondary', 'Ток последней аварии, втор.'),
    ),
  },
  lastFaultCurrents: {
    phase: exact(
      phaseCurrent(0x0036),
      label('Last phase fault current, secondary', 'Ток последней аварии МТЗ, ТО, втор.'),
    ),
    earth: exact(
      scaled(0x0037, { step: i0Step, unit: 'A' }),
      label('Last earth fault current, secondary', 'Ток последней аварии ЗНЗ, втор.'),
    ),
  },
  counters: {
    faults: counter(0x001c, label('Fault counter', 'Счётчик аварий')),
    loads: counter(0x001d, label('Load record counter', 'Счётчик журнала нагрузок')),
    oscillograms: counter(0x001a, label('Oscillogram counter', 'Счётчик осциллограмм')),
  },
};
