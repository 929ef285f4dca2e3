import type { DeviceView, StationView } from '../../screen/protocol';
import { pressable } from '../common/button';
import { say } from '../common/texts';
import { h, type View } from '../common/vue';
import { note } from '../common/widget';
import { severityOf, troubleLine, worstLine } from './condition';

const MOST_SHOWN = 4;

/** Trips first, and of those the ones that nobody has acknowledged. */
function urgencyOf(device: DeviceView): number {
  const isNew = device.troubles.some((trouble) => trouble.isNew);
  return 4 * Number(Boolean(device.bay?.trip)) + 2 * Number(isNew) + Number(severityOf(device) === 'alarm');
}

/** The stations and devices in trouble, for a screen that is too small to show all devices at once. */
export function attention(
  devices: readonly DeviceView[],
  stations: readonly StationView[],
  open: (key: string) => void,
): View | false {
  const general = stations.flatMap(({ name, troubles: [worst, ...others] }) =>
    worst ? troubleLine({ ...worst, label: `${name}: ${worst.label}` }, others.length) : [],
  );
  const troubled = devices.filter(worstLine).sort((a, b) => urgencyOf(b) - urgencyOf(a));
  const more = troubled.length - MOST_SHOWN;
  const entry = (device: DeviceView): View =>
    pressable(
      { key: device.key, act: () => open(device.key), 'data-severity': severityOf(device) ?? 'warning' },
      () => [<b>{[device.site, device.name].filter(Boolean).join(' · ')}</b>, worstLine(device)],
    );
  return (
    troubled.length + stations.length > 0 && (
      <nav class={['ss-attention', stations.length > 0 && 'ss-strip']}>
        {general.slice(0, MOST_SHOWN)}
        {troubled.slice(0, MOST_SHOWN).map(entry)}
        {more > 0 && note(say(`${more} more below`, `Ещё ниже: ${more}`))}
      </nav>
    )
  );
}
