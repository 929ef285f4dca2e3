import type { ByteOrderSample } from '../../registers/byte-order';
import { decode, fieldsOf } from '../../registers/description';
import type { RegisterImage } from '../../registers/image';
import { planReads } from '../../registers/read-plan';
import { label } from '../../support/label';
import { ByteOrderFinder } from '../recorder-family/byte-order-finder';
import { channelHeadline } from '../recorder-family/channel';
import { guard } from '../../device/command-set';
import { pathsIn } from '../../device/define-model';
import type { Model, ReaderContext, StateReader } from '../../device/model';
import { serves, showsDate, UNKNOWN_KIND, unsureIf } from '../../device/recognition';
import { ruleOutRelays } from '../rs-family/nameplate';
import { assumptions } from './assumptions';
import { channelFloats, port, UNITS, NETWORK_BASE } from './layout';
import { settingsMap } from './settings';
import { measuredChannels, state } from './state';

/** The display has six digits, at most five of them after the point. */
const isShowable = (value: number): boolean =>
  value === 0 || (Math.abs(value) >= 1e-5 && Math.abs(value) < 1e6);
const isRoomTemperature = (value: number): boolean => isShowable(value) && value >= -60 && value <= 125;

const SETTING_FLOATS = [0, 1, 2, 3].flatMap((index) => Object.values(channelFloats(index)));
const SETTING_SAMPLES: ByteOrderSample[] = SETTING_FLOATS.map((field) => ({
  field,
  isPlausible: isShowable,
}));
const UNIT_FIELDS = Object.values(state.channels).map((channel) => channel.unit);

const PORT_PLAN = planReads(fieldsOf(port));
const RARE_PLAN = planReads([...UNIT_FIELDS, ...SETTING_FLOATS]);
const POLL_PLAN = planReads(fieldsOf(state), { except: UNIT_FIELDS });

const CHANNEL_WORDS = { space: 'input', address: 4, count: 40 } as const;
/** The high byte of each channel's first register says whether it is on. */
const FIRST_WORDS = [4, 11, 18, 25, 32, 35, 38, 41];
const SETPOINT_WORDS = { space: 'input', address: 44, count: 4 } as const;

/** Every flag is a byte of 0 or 1, and some channel is off or has a reading. */
function holdsReadings(image: RegisterImage): boolean {
  return (
    FIRST_WORDS.every((address) => (image.word('input', address) ?? 0) >> 8 <= 1) &&
    (image.words(SETPOINT_WORDS) ?? []).every((word) => (word & ~0x0101) === 0) &&
    (image.words(CHANNEL_WORDS) ?? []).some((word) => word !== 0)
  );
}

function createReader({ image, findsByteOrder }: ReaderContext): StateReader {
  const finder = new ByteOrderFinder();
  const samples = (): ByteOrderSample[] => [
    ...SETTING_SAMPLES,
    ...Object.values(measuredChannels)
      .filter((channel) => channel.status.decode(image) !== 'off')
      .map((channel) => ({ field: channel.coldJunction, isPlausible: isRoomTemperature })),
  ];
  return {
    refresh(access) {
      finder.doubt();
      return access.loadIfServed(RARE_PLAN, image);
    },
    async poll(access) {
      await access.load(POLL_PLAN, image);
      if (findsByteOrder) image.byteOrders = finder.find(image, samples);
    },
  };
}

export const recorder4ch: Model<typeof state> = {
  id: 'recorder4ch',
  title: label('four-channel recorder', 'четырёхканальный регистратор'),
  units: UNITS,
  hasByteOrder: true,
  state,
  channels: pathsIn(state, 'channels'),
  polled: POLL_PLAN,
  settings: settingsMap,
  // It has no coils, and its clock cannot be set.
  commands: { guards: [guard('link', NETWORK_BASE, NETWORK_BASE + 27)] },
  assumptions,
  /** It has no name to show, so it is known by a calendar date and port settings where it keeps them. */
  async recognise(access, image) {
    const relay = await ruleOutRelays(access, image);
    if (relay) return relay;
    if (!(await serves(access, POLL_PLAN, image))) return UNKNOWN_KIND;
    const [hasDate, hasReadings] = [showsDate(state.clock, image), holdsReadings(image)];
    if (!hasDate && !hasReadings) return UNKNOWN_KIND;
    await serves(access, PORT_PLAN, image);
    const found = decode(port, image);
    const hasPort = typeof found.interface === 'string' && typeof found.baudRate === 'number';
    // A dead battery stops the clock, and not the measuring.
    return hasDate && hasPort ? { is: 'yes' } : unsureIf(hasReadings && (hasDate || hasPort));
  },
  oddity(image) {
    if (showsDate(state.clock, image)) return undefined;
    return holdsReadings(image) ? 'clock' : 'readings';
  },
  async identify(access, image) {
    await access.load(PORT_PLAN, image);
    return { serialNumber: null, firmware: null, ...decode(port, image) };
  },
  createReader,
  headline: (values, language) => channelHeadline(values.channels, language),
};
