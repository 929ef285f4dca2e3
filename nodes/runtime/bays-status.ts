import { suppliedSections } from '../../src/station/sheet/supplied';
import { isSettled } from '../../src/station/network';
import { sentenceOf } from '../../src/station/sheet/sheet';
import type { Station } from '../../src/station/station';
import { en, label } from '../../src/support/label';
import { mapValues } from '../../src/support/tree';
import type { Host } from './host';

const LONGEST = 60;

/** Green only while every device and position is known, the sheet is sound and no alarm of the station is active. */
export function showStationStatus(host: Host, { problems, layout, state, silent: [silent] }: Station): void {
  const short = (text: string): string => (text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text);
  const error = problems.find(({ isWarning }) => !isWarning);
  const [[alarm], [warning]] = [state.alarms, problems];
  const unknown = layout.flatMap(({ name, switches }) =>
    switches.filter((one) => !isSettled(state.bays[name]?.[one] ?? null)),
  ).length;
  const supplies = Object.values(state.sections);
  const fed = supplies.filter(({ supply }) => supply === 'fed').length;
  if (error) host.status('red', mapValues(sentenceOf(error), short), 'ring');
  else if (layout.length === 0) host.status('yellow', label('the sheet is empty', 'ведомость пуста'), 'ring');
  else if (state.quality !== 'good') host.status('red', label('offline', 'нет связи'), 'ring');
  else if (alarm) host.status('red', short(alarm.label));
  else if (unknown > 0)
    host.status('yellow', en`positions not known: ${unknown}`.ru`неизвестных положений: ${unknown}`);
  else if (silent)
    host.status('yellow', en`no values from ${short(silent.topic)}`.ru`нет данных от ${short(silent.topic)}`);
  else if (warning) host.status('yellow', mapValues(sentenceOf(warning), short));
  else if (suppliedSections(layout).size === 0)
    host.status('green', label('no incomer: supply not known', 'нет ввода: питание неизвестно'));
  else
    host.status(
      'green',
      en`sections fed: ${fed} of ${supplies.length}`.ru`секций под питанием: ${fed} из ${supplies.length}`,
    );
}
