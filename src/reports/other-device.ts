import type { Model } from '../device/model';
import { en, label, type Label } from '../support/label';
import { siteOf, type SettingSource } from './setting-source';

/** Two sets of settings were read from different devices. */
export interface OtherDevice {
  /** Only serial numbers prove it. An address, a name or a line may have been changed. */
  readonly isCertain: boolean;
  readonly message: Label;
}

const OPENINGS = {
  backup: {
    certain: label('This is another device’s backup.', 'Это резервная копия другого устройства.'),
    possible: label(
      'This may be another device’s backup.',
      'Возможно, это резервная копия другого устройства.',
    ),
  },
  pair: {
    certain: label('These settings are of two different devices.', 'Это уставки двух разных устройств.'),
    possible: label(
      'These settings may be of two different devices.',
      'Возможно, это уставки двух разных устройств.',
    ),
  },
};

/** Undefined if nothing shows that the two sources are of different devices. */
export function otherDeviceIn(
  model: Model,
  sources: readonly [SettingSource, SettingSource],
): OtherDevice | undefined {
  const [first, second] = sources[0].live ? [sources[1], sources[0]] : sources;
  const isDevice = second.live !== undefined && !first.live;
  const finding = (isCertain: boolean, what: Label, values: readonly (string | number)[]): OtherDevice => {
    const opening = OPENINGS[isDevice ? 'backup' : 'pair'][isCertain ? 'certain' : 'possible'];
    const [one, other] = values;
    const sides = isDevice
      ? en`${one} in the backup, ${other} in the device`.ru`в копии — ${one}, в устройстве — ${other}`
      : en`${one} and ${other}`.ru`${one} и ${other}`;
    return { isCertain, message: en`${opening} ${what}: ${sides}.`.ru`${opening} ${what}: ${sides}.` };
  };

  if (first.serialNumber !== undefined && second.serialNumber !== undefined) {
    if (first.serialNumber === second.serialNumber) return undefined;
    const what = label('Serial number', 'Заводской номер');
    return finding(true, what, [first.serialNumber, second.serialNumber]);
  }
  if (first.unit !== undefined && second.unit !== undefined && first.unit !== second.unit)
    return finding(false, label('Address', 'Адрес'), [first.unit, second.unit]);
  const sites = [first, second].map((source) => siteOf(model, source));
  // A partial backup may hold only one of the names.
  const isRenamed = sites[0]?.some((name, at) => name && sites[1]?.[at] && name !== sites[1][at]);
  const names = sites.map((site) => site.filter(Boolean).join(' · '));
  if (isRenamed) return finding(false, label('Place', 'Объект'), names);
  if (first.line === undefined || second.line === undefined || first.line === second.line) return undefined;
  return finding(false, label('Line', 'Линия'), [first.line, second.line]);
}
