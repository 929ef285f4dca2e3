import { decode, type Decoded } from '../../registers/description';
import { derived } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { lowByte } from '../../registers/place';
import { label } from '../../support/label';
import { FAULT, imageOf, type JournalLayout, type Meaning } from '../../device/journal';
import { kindColumns, typeWordsOf, unknownCode } from '../rs-family/journal';
import { LOOK_EVERY, oneRecordAtATime } from './journal-frames';

const KINDS = new Map([
  [1, { type: 'i1', label: label('Signal on I1', 'Срабатывание по I1') }],
  [2, { type: 'i2', label: label('Signal on I2', 'Срабатывание по I2') }],
]);
const kindOf = (code: number) => KINDS.get(code) ?? unknownCode(code);

/** I1 is taken to watch the alarm bus, and I2 the warning bus. */
function meaningOf(code: number): Meaning {
  const { type, label: text } = kindOf(code);
  const severity = type === 'i1' ? 'alarm' : 'warning';
  const latch = `unacknowledged.${type === 'unknown' ? type : severity}`;
  return { point: FAULT, value: type, label: text, severity, latch };
}

const code = scaled(lowByte(3));

export const faultRecord = {
  code,
  type: derived([code], (number) => kindOf(number).type),
  current: scaled(4, { step: 0.001, unit: 'A' }),
};

export const rs83cFaults: JournalLayout<Decoded<typeof faultRecord>> = {
  ...oneRecordAtATime(0x20),
  events: {
    lookEvery: LOOK_EVERY,
    hints: ['unacknowledged', 'relays', 'leds'],
    latches: /\.(alarm|warning|unknown)$/,
    meaningsOf: (record) => [{ ...meaningOf(record.code ?? 0), current: record.current }],
  },
  decode(content, timezone, language) {
    const record = decode(faultRecord, imageOf(content, timezone));
    return { label: kindOf(record.code ?? 0).label[language], ...record };
  },
  columns: ({ code: number, type, current }) => ({ code: number, type, current }),
  table: { ...kindColumns(typeWordsOf(KINDS.values())), current: { heading: label('Current, A', 'Ток, А') } },
};
