import type { PointRow } from '../../../src/live/point-rows';
import type { DeviceView } from '../../screen/protocol';
import { pressable } from '../common/button';
import { valueText } from '../common/texts';
import { h, type View } from '../common/vue';
import { readingValue, severityOf, worstLine } from './condition';

/** An input that has only its number for a name. */
const NUMBERED = /^\S+ DI(\d+)$/;

export function tile(device: DeviceView, open: (key: string) => void): View {
  const lamps = device.readings.filter(({ label }) => NUMBERED.test(label));
  const rows = device.readings.filter((reading) => !lamps.includes(reading));
  const marks = { 'data-quality': device.quality, 'data-severity': severityOf(device) };
  return pressable({ key: device.key, class: 'ss-tile', act: () => open(device.key), ...marks }, () => [
    <span class="ss-row">
      <b>{device.name}</b>
      {device.kind !== device.name && <small>{device.kind}</small>}
    </span>,
    worstLine(device),
    rows.map(readingRow),
    lamps.length > 0 && <span class="ss-lamps">{lamps.map(lamp)}</span>,
  ]);
}

export function readingRow(reading: PointRow): View {
  return (
    <span class="ss-row ss-reading" data-path={reading.path}>
      <span>{reading.label}</span>
      {readingValue(reading)}
    </span>
  );
}

function lamp({ label, value }: PointRow): View {
  return (
    <span class="ss-lamp" data-value={String(value)} title={`${label}: ${valueText(value)}`}>
      {NUMBERED.exec(label)?.[1]}
    </span>
  );
}
