// The fault list of the whole overview, or of one bay.
import type { FaultLine, FaultPage, FaultView, WaveformView } from '../../screen/history-protocol';
import type { DeviceDetails } from '../../screen/protocol';
import type { Link } from '../common/link';
import { pager } from '../common/pager';
import { say, timeText } from '../common/texts';
import { h, nextTick, shallowRef, type View } from '../common/vue';
import { note } from '../common/widget';
import type { Part } from '../overview/details';
import { useAnswer } from './answer';
import { faultView, waveformView } from './fault';
import { causeOf, faultTable } from './fault-table';

/** Without a key, all bays. */
type Scope = Partial<Pick<DeviceDetails, 'key' | 'records' | 'bay' | 'quality'>>;

export interface FaultList {
  /** Call it at each beat, with null while the list is not shown. */
  follow(scope: Scope | null): void;
  render(): View;
}

export function useFaults(link: Link): FaultList {
  const page = useAnswer<FaultPage>(() => false);
  const fault = useAnswer<FaultView>(({ state }) => state !== 'loading');
  const waveform = useAnswer<WaveformView>(({ state }) => state !== 'loading');
  /** The last row of each page above this one. */
  const above = shallowRef<readonly string[]>([]);
  const chosen = shallowRef<FaultLine>();
  const panel = shallowRef<HTMLElement>();
  let scope: Scope | null = null;

  /** A bay shows its newest trip until another is chosen. A chosen one stays when new trips push it off the page. */
  function shown(): FaultLine | undefined {
    const { rows = [], isKept } = page.value ?? {};
    const own = chosen.value;
    if (own) return rows.find(({ id, device }) => id === own.id && device === own.device) ?? own;
    return isKept && scope?.key !== undefined ? rows.find(({ hasReport }) => hasReport) : undefined;
  }

  const showsNewestWaveform = (): boolean => page.value?.isKept === false && !!scope?.bay && !chosen.value;

  function followFault(): void {
    const [line, key] = [shown(), scope?.key];
    fault.follow(
      line && {
        subject: `${line.device} ${line.id}`,
        version: JSON.stringify(line),
        ask: () =>
          line.waveform === null && key !== undefined
            ? link.ask('report', { key, id: line.id })
            : link.ask('fault', { id: line.id }),
      },
    );
    if (key === undefined || !showsNewestWaveform()) waveform.follow(undefined);
    else if (scope?.quality === 'good')
      waveform.follow({ subject: key, version: scope.records, ask: () => link.ask('waveform', { key }) });
  }

  function follow(next: Scope | null): void {
    if (!next || next.key !== scope?.key) [above.value, chosen.value] = [[], undefined];
    scope = next;
    const question = { key: scope?.key, before: above.value.at(-1) };
    const ask = (): Promise<FaultPage> => link.follow('faultList', question).finally(afterAnswer);
    page.follow(scope ? { subject: question.key ?? '', version: question.before, ask } : undefined);
    followFault();
  }
  const afterAnswer = (): void => void setTimeout(followFault);

  async function show(line: FaultLine): Promise<void> {
    chosen.value = line;
    followFault();
    await nextTick();
    panel.value?.scrollIntoView({ block: 'nearest' });
  }

  function turnTo(rows: readonly string[]): void {
    above.value = rows;
    follow(scope);
  }

  function list({ rows, older, isKept, remark }: FaultPage): unknown {
    const none = isKept
      ? say('No fault has been recorded.', 'Аварий не записано.')
      : say('The journal holds no fault.', 'В журнале нет аварий.');
    const options = { isOfOneBay: scope?.key !== undefined, shown: shown(), show };
    return [
      remark && <p class="ss-failure">{remark}</p>,
      rows.length > 0 ? faultTable(rows, options) : note(none),
      pager(above.value, older, turnTo, !link.isLive),
    ];
  }

  return {
    follow,
    render() {
      const line = shown();
      return (
        <div>
          {page.render(list)}
          {line && (
            <div class="ss-fault" ref={panel}>
              <h3>{[line.bay, timeText(line.time, 23), causeOf(line)].join(' · ')}</h3>
              {fault.render(faultView)}
            </div>
          )}
          {showsNewestWaveform() && [
            <h3>{say('Newest waveform', 'Последняя осциллограмма')}</h3>,
            waveform.render(waveformView),
          ]}
        </div>
      );
    },
  };
}

export function useBayFaults(link: Link): Part {
  const faults = useFaults(link);
  return {
    follow: (device) => faults.follow(device?.hasFaultList ? device : null),
    render: (device) =>
      device.hasFaultList && (
        <div>
          <h3>{say('Faults', 'Аварии')}</h3>
          {faults.render()}
        </div>
      ),
  };
}
