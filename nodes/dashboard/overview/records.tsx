import type { Row } from '../../../src/device/journal';
import type { DeviceDetails, Failure, WaveformView } from '../../screen/protocol';
import { button } from '../common/button';
import { failureNotice } from '../common/failure';
import { failureOf, type Link } from '../common/link';
import { say, timeText, valueText } from '../common/texts';
import { h, shallowRef, type View } from '../common/vue';
import { note } from '../common/widget';
import type { Part } from './details';
import { useReport } from './report';

/** Of the columns that a journal has, those to show. */
const headings = (): Record<string, string> => ({
  phases: say('Phases', 'Фазы'),
  ...{
    ia: say('Ia, A', 'Ia, А'),
    ib: say('Ib, A', 'Ib, А'),
    ic: say('Ic, A', 'Ic, А'),
    i0: say('3I0, A', '3I0, А'),
  },
  current: say('Current, A', 'Ток, А'),
});

interface Fetched<T> {
  value?: T;
  failure?: Failure;
}

/** Keeps what is read from the open device, and reads it again when the device has a new record. */
function useFetched<T>(
  fetch: (key: string) => Promise<T>,
  isDone: (value: T) => boolean = () => true,
): { follow: Part['follow']; render: (show: (value: T) => View) => View } {
  const fetched = shallowRef<Fetched<T>>({});
  let task: { key: string; records: string; isDue: boolean } | undefined;
  const retry = (): void => {
    task = undefined;
    fetched.value = {};
  };
  return {
    follow(device) {
      if (device?.key !== task?.key) retry();
      if (device?.quality !== 'good') return;
      if (task?.records !== device.records) task = { key: device.key, records: device.records, isDue: true };
      const own = task;
      if (!own.isDue) return;
      own.isDue = false;
      const take = (result: Fetched<T>): void => {
        if (task === own) fetched.value = result;
        own.isDue = result.value === undefined ? result.failure?.code === 'NO_ANSWER' : !isDone(result.value);
      };
      fetch(own.key).then(
        (value) => take({ value }),
        (error: unknown) => take({ failure: failureOf(error) }),
      );
    },
    render(show) {
      const { value, failure } = fetched.value;
      if (value !== undefined) return show(value);
      if (!failure) return note(say('Waiting for the device…', 'Ожидание устройства…'));
      return (
        <div>
          {failureNotice(failure)}
          {button(say('Read again', 'Прочитать снова'), retry)}
        </div>
      );
    },
  };
}

/** A relay's faults and its newest waveform. */
export function useRecords(link: Link): Part {
  const faults = useFetched((key) => link.ask('faults', { key }));
  const waveform = useFetched(
    (key) => link.ask('waveform', { key }),
    ({ state }) => state !== 'loading',
  );
  const report = useReport(link);
  return {
    follow(device) {
      report.follow(device);
      faults.follow(device?.hasFaults ? device : null);
      waveform.follow(device?.hasFaults && device.bay ? device : null);
    },
    render: (device: DeviceDetails) =>
      device.hasFaults && (
        <div>
          <h3>{say('Faults', 'Аварии')}</h3>
          {faults.render((rows) => faultTable(rows, (id) => device.bay && report.cell(device.key, id)))}
          {device.bay && <h3>{say('Newest waveform', 'Последняя осциллограмма')}</h3>}
          {device.bay && waveform.render(waveformView)}
        </div>
      ),
  };
}

function faultTable(rows: readonly Row[], reportCell: (id: string) => unknown): View {
  const [first] = rows;
  if (!first) return note(say('The journal holds no fault.', 'В журнале нет аварий.'));
  const columns = Object.entries(headings()).filter(([name]) => name in first);
  return (
    <div class="ss-scroll ss-faults">
      <table>
        <thead>
          <tr>
            <th>{say('Relay’s time', 'Время реле')}</th>
            <th>{say('Fault', 'Авария')}</th>
            {columns.map(([, heading]) => (
              <th>{heading}</th>
            ))}
            <th />
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={String(row.id)}>
              <td class="ss-time">{timeText(row.time, 23)}</td>
              <td>{row.label}</td>
              {columns.map(([name]) => (
                <td>{valueText(row[name])}</td>
              ))}
              <td>{reportCell(String(row.id))}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

function waveformView(waveform: WaveformView): View {
  if (waveform.state === 'none') return note(say('The relay holds no waveform.', 'В реле нет осциллограмм.'));
  if (waveform.state === 'loading') return note(`${say('Downloading', 'Загрузка')}: ${waveform.percent}%`);
  // As an image it keeps its proportions at any width, and nothing in it can run.
  const source = `data:image/svg+xml,${encodeURIComponent(waveform.svg)}`;
  return <img class="ss-waveform" src={source} alt={say('Waveform', 'Осциллограмма')} />;
}
