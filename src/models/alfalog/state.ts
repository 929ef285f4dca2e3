import { flag } from '../../registers/codes';
import { coil, discrete, input } from '../../registers/place';
import { text } from '../../registers/text';
import { wallClock } from '../../registers/wall-clock';
import { joinLabels, label } from '../../support/label';
import { mapValues, numbered } from '../../support/tree';
import { channelLabel, unitLabel } from '../recorder-family/channel';
import { analog, clock, exact, signal, status } from '../../device/point';
import { CONDITIONS, reading } from './reading';
import { unitChoice } from './units';

export const channels = numbered('ch', 6, (index, number) => ({
  title: channelLabel(number),
  name: text(input(0x00fe + 3 * index), 3),
  unit: unitChoice(input(0x00d0 + 4 * index)),
  ...reading(0x00ce + 4 * index),
}));

export const state = {
  clock: clock(
    wallClock({
      year: input(0x00c8),
      month: input(0x00c9),
      day: input(0x00ca),
      hour: input(0x00cb),
      minute: input(0x00cc),
      second: input(0x00cd),
    }),
  ),
  recording: signal(flag(coil(0x0000)), label('Recording', 'Регистрация')),
  paperEnd: signal(flag(discrete(0x0000)), label('Out of paper', 'Нет бумаги'), { severity: 'warning' }),
  alarm: signal(flag(discrete(0x0001)), label('Recorder alarm', 'Сигнализация'), { severity: 'alarm' }),
  channels: mapValues(channels, (channel) => ({
    name: exact(channel.name, joinLabels(channel.title, label('name', 'имя'))),
    value: analog(channel.value, channel.title),
    unit: exact(channel.unit, unitLabel(channel.title)),
    status: status(channel.status, channel.title, CONDITIONS, channel.name),
  })),
};
