import { flag, flags, wordChoice } from '../../registers/codes';
import { decode, type Decoded } from '../../registers/description';
import { computed, derived, figureIn, onlyIf } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { bit, bits, lowByte } from '../../registers/place';
import { label, listOf, type Label } from '../../support/label';
import { mapValues } from '../../support/tree';
import { imageOf, type JournalLayout } from '../../device/journal';
import * as family from '../rs-family/journal';
import { FAULT_WORDS, faultKind } from './fault-codes';
import { faultEvents } from './fault-events';
import { FAULT_FUNCTION, faultsRequest, SHORT_CONTENT, splitFaults } from './fault-frames';
import { faultReporting } from './fault-reporting';
import { CURVES } from './protections';
import { recordedScales, recordedValues, VALUE_COLUMNS } from './recorded-values';
import { COUNTER_PERIOD } from './scaling';
import { DESHUNT_LABEL } from './stages';
import { state } from './state';

const SIGNALS = 4;
const KIND = 18;

const code = scaled(lowByte(3));
const calculated = flags(KIND, { ib: 11, i0: 12 });
export const faultScales = recordedScales(11, calculated.i0);
export const faultedPhases = flags(KIND, { A: 15, B: 14, C: 13 });

const pickupStep = computed([code], (image) => {
  const { current } = faultKind(code.decode(image) ?? 0);
  return current ? figureIn(faultScales.channels[current === 'phase' ? 'ia' : 'i0'].step, image) : null;
});
const hasCurve = derived([code], (number) => faultKind(number).type.startsWith('overcurrent'));
const isPhaseFault = derived([code], (number) => faultKind(number).current === 'phase');

export const faultRecord = {
  code,
  type: derived([code], (number) => faultKind(number).type),
  phases: derived([isPhaseFault, faultedPhases.A, faultedPhases.B, faultedPhases.C], (applies, ...marks) =>
    (['A', 'B', 'C'] as const).filter((_, index) => applies && marks[index]),
  ),
  ...recordedValues(5, faultScales),
  setting: {
    pickup: scaled(15, { step: pickupStep, unit: 'A' }),
    delay: scaled(16, { step: 0.01, unit: 's' }),
    curve: onlyIf(hasCurve, wordChoice(bits(KIND, 8, 3), CURVES)),
  },
  operateTime: scaled(17, { step: 0.01, unit: 's' }),
  inputs: flags(SIGNALS, { di1: 8, di2: 9, di3: 10, di4: 11 }),
  relays: { ...flags(SIGNALS, { kl1: 0, kl2: 1, kl3: 2, kl4: 3, kl5: 4 }), deshunt: flag(bit(SIGNALS, 7)) },
  calculated,
};

/** The inputs or relays in a cell, as the terminals are marked. */
const terminalsIn = (cell: string | number): Label =>
  listOf(
    String(cell)
      .split(' ')
      .map((name) => (name === 'deshunt' ? DESHUNT_LABEL : name.toUpperCase())),
    ' ',
  );

export const rs80Faults: JournalLayout<Decoded<typeof faultRecord>> = {
  ...family.listAt(FAULT_FUNCTION),
  perFrame: 6,
  counter: state.counters.faults,
  counterPeriod: COUNTER_PERIOD,
  events: faultEvents,
  reporting: faultReporting,
  time: family.recordTime(),
  request: faultsRequest,
  split: splitFaults,
  decode(content, timezone, language) {
    const record = decode(faultRecord, imageOf(content, timezone));
    if (content.length < SHORT_CONTENT) record.relays = mapValues(record.relays, () => null);
    return { label: faultKind(record.code ?? 0).label[language], ...record };
  },
  columns: ({ code: number, type, phases, primary, angle, setting, operateTime, inputs, relays }) => ({
    code: number,
    type,
    phases: phases?.join('') ?? null,
    ...primary,
    angle,
    ...setting,
    operateTime,
    inputs: family.namesSetIn(inputs),
    relays: relays.kl1 === null ? null : family.namesSetIn(relays),
  }),
  table: {
    ...family.kindColumns(FAULT_WORDS),
    phases: { heading: label('Phases', 'Фазы') },
    ...VALUE_COLUMNS,
    pickup: { heading: label('Pickup sec., A', 'Уставка втор., А') },
    delay: { heading: label('Delay, s', 'Выдержка, с') },
    curve: {
      heading: label('Curve', 'Характеристика'),
      wordOf: (curve) => faultRecord.setting.curve.wordOf?.(curve),
    },
    operateTime: { heading: label('Operate time, s', 'Время работы, с') },
    inputs: { heading: label('Inputs', 'Входы'), wordOf: terminalsIn },
    relays: { heading: label('Relays', 'Реле'), wordOf: terminalsIn },
  },
};
