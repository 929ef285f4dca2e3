import { flag } from '../../registers/codes';
import { derived, onlyIf, type Field, type WritableField } from '../../registers/field';
import { float, scaled } from '../../registers/numbers';
import { highByte, input, lowByte } from '../../registers/place';
import { wallClock } from '../../registers/wall-clock';
import { joinLabels, label, type Label } from '../../support/label';
import { numbered } from '../../support/tree';
import { CHANNEL_CONDITIONS, channelLabel, mathLabel, unitLabel } from '../recorder-family/channel';
import { analog, clock, exact, signal, status, type Condition } from '../../device/point';
import { channelUnit, mathUnit } from './layout';

const CONDITIONS = {
  ...CHANNEL_CONDITIONS,
  off: { active: false, severity: 'info', ifLost: 'warning', detail: label('off', 'выключен') },
  error: { active: true, severity: 'alarm', detail: label('error', 'ошибка') },
} as const satisfies Record<string, Condition>;

const ERROR_CODE = label('error code', 'код ошибки');
/** The manual lists no error codes. */
const SOME_ERROR = 1;

function reading(base: number, title: Label, unit: Field<string>) {
  // Here 0 means on; in the settings 1 does.
  const isOn = flag(highByte(input(base)), { inverted: true });
  const errorCode = scaled(lowByte(input(base)));
  const value = float(input(base + 1));
  const condition: WritableField<keyof typeof CONDITIONS> = {
    shape: { kind: 'choice', choices: ['ok', 'off', 'error'] },
    slots: [],
    uses: [isOn, errorCode, value],
    decode(image) {
      if (isOn.decode(image) === null) return null;
      if (!isOn.decode(image)) return 'off';
      if (errorCode.decode(image) !== 0) return 'error';
      if (value.decode(image) !== null) return 'ok';
      return image.byteOrders.some((order) => value.decodeAs(order, image) !== null)
        ? 'byteOrderUnknown'
        : 'error';
    },
    encode(name, image) {
      isOn.encode(name !== 'off', image);
      errorCode.encode(name === 'error' ? SOME_ERROR : 0, image);
    },
  };
  const isSound = derived([isOn, errorCode], (on, code) => on && code === 0);
  const points = {
    value: analog(onlyIf(isSound, value), title),
    unit: exact(unit, unitLabel(title)),
    status: status(condition, title, CONDITIONS),
    errorCode: exact(errorCode, joinLabels(title, ERROR_CODE)),
  };
  return { isOn, isSound, points };
}

function channel(index: number, number: number) {
  const base = 4 + 7 * index;
  const title = channelLabel(number);
  const { isOn, isSound, points } = reading(base, title, channelUnit(index));
  return {
    ...points,
    signal: analog(onlyIf(isSound, float(input(base + 3))), joinLabels(title, label('signal', 'сигнал'))),
    coldJunction: analog(
      onlyIf(isOn, float(input(base + 5), { unit: '°C' })),
      joinLabels(title, label('cold junction', 'температура ХС')),
    ),
  };
}

const mathChannel = (index: number, number: number) =>
  reading(32 + 3 * index, mathLabel(number), mathUnit(index)).points;

export const measuredChannels = numbered('ch', 4, channel);

export const state = {
  clock: clock(
    wallClock({
      second: highByte(input(0)),
      minute: lowByte(input(0)),
      hour: highByte(input(1)),
      day: lowByte(input(1)),
      month: highByte(input(2)),
      year: lowByte(input(2)),
    }),
  ),
  errorCode: signal(scaled(input(3)), label('Device error', 'Ошибка прибора'), {
    severity: 'warning',
    normal: 0,
  }),
  setpoints: numbered('sp', 8, (index, number) => {
    const place = (index % 2 === 0 ? highByte : lowByte)(input(44 + Math.floor(index / 2)));
    return signal(flag(place), joinLabels(label('Setpoint', 'Уставка'), number), { severity: 'warning' });
  }),
  channels: { ...measuredChannels, ...numbered('math', 4, mathChannel) },
};
