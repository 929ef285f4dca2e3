import type { FaultView, WaveformView } from '../../screen/history-protocol';
import { say } from '../common/texts';
import { h, type View } from '../common/vue';
import { note } from '../common/widget';
import { reportView } from '../overview/report';

const bytesOf = (base64: string): BlobPart => Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0));

const progress = (percent: number): View => note(`${say('Downloading', 'Загрузка')}: ${percent}%`);

/** As an image it keeps its proportions at any width, and nothing in it can run. */
const picture = (svg: string): View => (
  <img
    class="ss-waveform"
    src={`data:image/svg+xml,${encodeURIComponent(svg)}`}
    alt={say('Waveform', 'Осциллограмма')}
  />
);

/** A phone saves only one file at a press, so each of COMTRADE's two has its own button. */
export function faultView(fault: FaultView): View {
  if (fault.state === 'loading') return progress(fault.percent);
  const { comtrade, svg } = fault;
  const files = (['cfg', 'dat'] as const).flatMap((part) =>
    comtrade
      ? [[`COMTRADE .${part}`, `${comtrade.name}.${part}`, () => bytesOf(comtrade[part])] as const]
      : [],
  );
  const saveText = say('Save the report', 'Сохранить протокол');
  return (
    <div>
      {reportView(fault, files, { saveText, isPageShown: false })}
      {svg && picture(svg)}
    </div>
  );
}

export function waveformView(waveform: WaveformView): View {
  if (waveform.state === 'none') return note(say('The relay holds no waveform.', 'В реле нет осциллограмм.'));
  return waveform.state === 'loading' ? progress(waveform.percent) : picture(waveform.svg);
}
