// What bays, tiles and the details all tell of a device.
import type { PointRow } from '../../../src/live/point-rows';
import { unitWord } from '../../../src/support/units';
import type { DeviceView, Trouble } from '../../screen/protocol';
import { language, say, timeText, valueText } from '../common/texts';
import { h, type View } from '../common/vue';
import { mark } from '../common/widget';

export function qualityText({
  quality,
  timestamp,
}: Pick<DeviceView, 'quality' | 'timestamp'>): string | false {
  const time = timeText(timestamp).slice(11);
  if (quality === 'old') return say(`No data since ${time}`, `Нет данных с ${time}`);
  return quality === 'offline' && say('Offline', 'Нет связи');
}

export function severityOf({ troubles, bay }: DeviceView): Trouble['severity'] | undefined {
  return bay?.trip ? 'alarm' : troubles[0]?.severity;
}

export function troubleLine({ label, severity, isNew }: Trouble, others = 0): View {
  return (
    <span class={['ss-trouble', isNew && 'ss-new']} title={label}>
      {mark(severity)}
      {label}
      {others > 0 && <small> +{others}</small>}
    </span>
  );
}

/** What is most wrong with it, if anything. */
export function worstLine(device: DeviceView): View | undefined {
  const [worst, ...others] = device.troubles;
  const label = qualityText(device) || device.bay?.trip;
  const isNew = device.troubles.some((trouble) => trouble.isNew);
  if (label) return troubleLine({ label, severity: severityOf(device) ?? 'warning', isNew });
  return worst && troubleLine(worst, others.length);
}

export function readingValue({ value, unit, detail, severity }: PointRow): View {
  return (
    <span class="ss-value">
      {mark(severity)}
      {detail ?? valueText(value)}
      {unit && value !== null && <small> {unitWord(unit)[language.value]}</small>}
    </span>
  );
}
