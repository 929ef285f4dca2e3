import { decode, type Decoded } from '../../registers/description';
import { derived } from '../../registers/field';
import { scaled } from '../../registers/numbers';
import { lowByte } from '../../registers/place';
import { label } from '../../support/label';
import { imageOf, unknownCode, type JournalLayout } from '../rs-family/journal';
import { oneRecordAtATime } from './journal-frames';

const KINDS = new Map([
  [1, { type: 'i1', label: label('Trip on I1', 'Срабатывание по I1') }],
  [2, { type: 'i2', label: label('Trip on I2', 'Срабатывание по I2') }],
]);
const kindOf = (code: number) => KINDS.get(code) ?? unknownCode(code);

const code = scaled(lowByte(3));

export const faultRecord = {
  code,
  type: derived([code], (number) => kindOf(number).type),
  current: scaled(4, { step: 0.001, unit: 'A' }),
};

export const rs83cFaults: JournalLayout<Decoded<typeof faultRecord>> = {
  ...oneRecordAtATime(0x20),
  decode(content, timezone, language) {
    const record = decode(faultRecord, imageOf(content, timezone));
    return { label: kindOf(record.code ?? 0).label[language], ...record };
  },
  columns: ({ code: number, type, current }) => ({ code: number, type, current }),
};
