import type { FaultLine } from '../../screen/history-protocol';
import { button } from '../common/button';
import { say, timeText, UNKNOWN, valueText } from '../common/texts';
import { h, type View } from '../common/vue';

const amperes = (value: number | null): string =>
  value === null ? UNKNOWN : `${valueText(value)} ${say('A', 'А')}`;

export const causeOf = ({ cause, simulated }: FaultLine): string =>
  simulated ? `${cause} (${say('simulated', 'имитация')})` : cause;

interface Options {
  /** If not, each row names its bay. */
  readonly isOfOneBay: boolean;
  readonly shown: FaultLine | undefined;
  readonly show: (line: FaultLine) => void;
}

export function faultTable(lines: readonly FaultLine[], { isOfOneBay, shown, show }: Options): View {
  function row(line: FaultLine): View {
    const { id, device, waveform } = line;
    const opener = (text: string): View => button(text, () => show(line), { about: `${device} ${id}` });
    const waveforms = {
      kept: opener(say('Waveform', 'Осциллограмма')),
      reading: <small>{say('Waveform is being read', 'Осциллограмма читается')}</small>,
      waiting: <small>{say('Waveform waits for the relay', 'Осциллограмма ждёт связи с реле')}</small>,
      none: <small>{say('No waveform', 'Нет осциллограммы')}</small>,
    };
    const currents = line.currents.map(([name, value]) => `${name}\u00a0${valueText(value)}`);
    return (
      <tr key={`${device} ${id}`} aria-current={line.id === shown?.id && device === shown.device}>
        <td class="ss-time">{timeText(line.time, 23)}</td>
        {!isOfOneBay && <th scope="row">{line.bay}</th>}
        <td class="ss-cause">
          {causeOf(line)}
          {line.later.map((text) => (
            <small>{text}</small>
          ))}
        </td>
        <td data-empty={!line.phases}>{line.phases?.split('').join('\u2011') ?? UNKNOWN}</td>
        <td data-empty={line.current === null}>
          <span class="ss-time">{amperes(line.current)}</span>
          {isOfOneBay && <small>{currents.join(' · ')}</small>}
        </td>
        <td class="ss-files">
          <div>
            {line.hasReport && opener(say('Report', 'Протокол'))}
            {waveform && waveforms[waveform]}
          </div>
        </td>
      </tr>
    );
  }
  return (
    <table class="ss-faults">
      <thead>
        <tr>
          <th>{say('Relay’s time', 'Время реле')}</th>
          {!isOfOneBay && <th>{say('Bay', 'Присоединение')}</th>}
          <th>{say('Fault', 'Авария')}</th>
          <th>{say('Phases', 'Фазы')}</th>
          <th>{say('Current', 'Ток')}</th>
          <th />
        </tr>
      </thead>
      <tbody>{lines.map(row)}</tbody>
    </table>
  );
}
