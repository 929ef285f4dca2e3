import { groups as ENGLISH } from '../../../locales/en-US/parts/shared.json';
import { groups as RUSSIAN } from '../../../locales/ru/parts/shared.json';
import type { PointRow } from '../../../src/live/point-rows';
import type { DeviceDetails, DeviceView } from '../../screen/protocol';
import { button } from '../common/button';
import type { Link } from '../common/link';
import { say } from '../common/texts';
import { h, type View } from '../common/vue';
import { note } from '../common/widget';
import { useTrend } from '../trend/trend';
import { useBayFaults } from '../history/faults';
import { qualityText, troubleLine } from './condition';
import { useControl } from './control';
import { bayFacts } from './station-bay';
import { useTags } from './tags';
import { readingRow } from './tile';

export interface Part {
  /** Takes the open device after each beat, or null when there is none. */
  follow(device: DeviceDetails | null): void;
  render(device: DeviceDetails): View | false;
}

export interface Details extends Part {
  /** Of commands whose device the operator has left before they failed. */
  failures(devices: readonly DeviceView[]): View[];
}

/** All about one device. */
export function useDetails(link: Link, close: () => void): Details {
  const trend = useTrend(link);
  const [control, records, tags] = [useControl(link), useBayFaults(link), useTags(link)];
  return {
    failures: (devices) => [...control.failures(devices), ...tags.failures(devices)],
    follow(device) {
      control.follow(device);
      records.follow(device);
      tags.follow(device);
      trend.follow(device);
    },
    render(device) {
      const groups = [...new Set(device.readings.map(({ group }) => group))];
      const shown = groups.filter((group) => group === device.mainGroup);
      const folded = groups.filter((group) => !shown.includes(group));
      const quality = qualityText(device);
      return (
        <div class="ss-details" key={device.key} data-quality={device.quality}>
          <header class="ss-head">
            {button(say('← Overview', '← Схема'), close)}
            <h2 class="ss-push">{device.name}</h2>
            <small>
              {[
                device.site,
                device.station?.name,
                device.kind,
                device.simulated && say('simulated', 'имитация'),
              ]
                .filter(Boolean)
                .join(' · ')}
            </small>
          </header>
          <div class="ss-live">
            {quality && troubleLine({ label: quality, severity: 'warning', isNew: false })}
            <div class="ss-columns">
              {control.render(device)}
              {device.station && (
                <div>
                  {bayFacts(device)}
                  {tags.render(device)}
                </div>
              )}
              {shown.map((group) => groupView(group, device.readings))}
            </div>
            {device.troubles.length + device.ended.length > 0 && <h3>{say('Alarms', 'Сигнализация')}</h3>}
            {device.troubles.map((trouble) => troubleLine(trouble))}
            {device.ended.map((label) =>
              note(say(`Over, not acknowledged: ${label}`, `Снят, не квитирован: ${label}`)),
            )}
            {trend.render(device)}
            {records.render(device)}
            {!device.isLocal &&
              device.readings.length > 0 &&
              note(
                say(
                  'Its node does not run in this Node-RED, so there are only values.',
                  'Его узел работает не в этом Node-RED, поэтому здесь только значения.',
                ),
              )}
            {folded.length > 0 && (
              <details>
                <summary>{say('All values', 'Все значения')}</summary>
                <div class="ss-groups">{folded.map((group) => groupView(group, device.readings))}</div>
              </details>
            )}
          </div>
        </div>
      );
    },
  };
}

function groupView(group: string, readings: readonly PointRow[]): View {
  const titleIn = (titles: Record<string, string>): string => titles[group || 'general'] ?? '';
  return (
    <div class="ss-group">
      <h3>{say(titleIn(ENGLISH), titleIn(RUSSIAN))}</h3>
      {readings.filter((reading) => reading.group === group).map(readingRow)}
    </div>
  );
}
