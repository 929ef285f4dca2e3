import type { PointRow } from '../../../src/live/point-rows';
import type { DeviceView } from '../../screen/protocol';
import { valueText } from '../common/texts';
import { h, type View } from '../common/vue';
import { readingValue, severityOf, worstLine } from './condition';

/** An input that has only its number for a name. */
const NUMBERED = /^\S+ DI(\d+)$/;

export function tile(device: DeviceView, open: (key: string) => void): View {
  const lamps = device.readings.filter(({ label }) => NUMBERED.test(label));
  const rows = device.readings.filter((reading) => !lamps.includes(reading));
  return (
    <button
      type="button"
      key={device.key}
      class="ss-tile"
      data-quality={device.quality}
      data-severity={severityOf(device)}
      onClick={() => open(device.key)}
    >
      <span class="ss-row">
        <b>{device.name}</b>
        {device.kind !== device.name && <small>{device.kind}</small>}
      </span>
      {worstLine(device)}
      {rows.map(readingRow)}
      {lamps.length > 0 && <span class="ss-lamps">{lamps.map(lamp)}</span>}
    </button>
  );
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
