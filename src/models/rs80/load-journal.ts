import { flags } from '../../registers/codes';
import { decode, type Decoded } from '../../registers/description';
import { wallClock } from '../../registers/wall-clock';
import { label } from '../../support/label';
import { imageOf, type JournalLayout } from '../../device/journal';
import * as family from '../rs-family/journal';
import { packedTime } from '../rs-family/signalling';
import { recordedScales, recordedValues, VALUE_COLUMNS } from './recorded-values';
import { COUNTER_PERIOD } from './scaling';
import { state } from './state';

const FUNCTION = 0x24;
export const LOAD_LENGTH = 30;
const NUMBER_LENGTH = 2;
const LABEL = label('Load', 'Нагрузка');

const calculated = flags(13, { ib: 11, i0: 12 });
export const loadScales = recordedScales(9, calculated.i0);
export const loadRecord = { ...recordedValues(3, loadScales), calculated };

export const rs80Loads: JournalLayout<Decoded<typeof loadRecord>> = {
  ...family.listAt(FUNCTION),
  perFrame: 8,
  restarts: true,
  counter: state.counters.loads,
  counterPeriod: COUNTER_PERIOD,
  time: wallClock(packedTime(0)),
  request: (first, count) =>
    family.vendorRequest(FUNCTION, first, count, family.countedReply(FUNCTION, count * LOAD_LENGTH)),
  split: (reply, count) =>
    Array.from({ length: count }, (_, index) => {
      const start = family.REPLY_HEAD + index * LOAD_LENGTH;
      return family.unlessBlank(reply.subarray(start + NUMBER_LENGTH, start + LOAD_LENGTH));
    }),
  decode: (content, timezone, language) => ({
    label: LABEL[language],
    ...decode(loadRecord, imageOf(content, timezone)),
  }),
  columns: ({ primary, angle }) => ({ ...primary, angle }),
  table: VALUE_COLUMNS,
};
