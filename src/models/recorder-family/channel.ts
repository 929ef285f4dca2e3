// What the two recorders have in common.
import { joinLabels, label, type Label, type Language } from '../../support/label';
import { unitWord } from '../../support/units';
import { NORMAL, type Condition } from '../../device/point';

export const channelLabel = (number: number): Label => joinLabels(label('Channel', 'Канал'), number);
export const mathLabel = (number: number): Label =>
  joinLabels(label('Math channel', 'Математический канал'), number);
export const thermocouple = (type: Label | string): Label =>
  joinLabels(label('thermocouple', 'термопара'), type);
export const unitLabel = (channel: Label): Label => joinLabels(channel, label('unit', 'ед. изм.'));

export const CHANNEL_CONDITIONS = {
  ok: { ...NORMAL, detail: label('normal', 'норма') },
  byteOrderUnknown: {
    active: true,
    severity: 'warning',
    detail: label('byte order unknown', 'порядок байтов не определён'),
    isInconclusive: true,
  },
} as const satisfies Record<string, Condition>;

interface Channel {
  name?: string | null;
  value: number | null;
  unit: string | number | null;
  status: string | null;
}

/** The first channel that has a value. */
export function channelHeadline(channels: Readonly<Record<string, Channel>>, language: Language): string {
  const all = Object.entries(channels);
  if (all.some(([, channel]) => channel.status === 'byteOrderUnknown')) {
    return CHANNEL_CONDITIONS.byteOrderUnknown.detail[language];
  }
  const [key = '', channel] = all.find(([, { value }]) => value !== null) ?? [];
  if (!channel) return label('no channel has a value', 'нет значений')[language];
  const name =
    channel.name ||
    label(key, key.replace(/^ch(.*)/, 'канал $1:').replace(/^math(.*)/, 'мат. канал $1:'))[language];
  return `${name} ${channel.value} ${unitWord(String(channel.unit ?? ''))[language]}`.trim();
}
