// Answers a page's questions about faults and periods. Screens may share a history, and each shows only its own devices.
import type { History } from '../../src/history/history';
import { pathOf } from '../../src/live/origin';
import type { Picture } from '../../src/live/picture';
import { idPrefixOf } from '../../src/live/point-id';
import { reportingOf } from '../../src/reports/read-fault';
import type { Kept } from '../../src/station/heard';
import { badInput, hasCode } from '../../src/support/errors';
import { label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { valueAt } from '../../src/support/tree';
import type { OnClose } from '../runtime/define-node';
import type { Host } from '../runtime/host';
import { pollingNodeOf, type PollingDevice } from '../runtime/polls';
import { runningDevices } from '../runtime/running';
import { journalLine, keptLine, type ShownRelay } from './fault-lines';
import { askHistory, findHistory, keptFor } from './histories';
import type { FaultPage, FaultView, HistoryRequests } from './history-protocol';
import { periodOf } from './period';
import { RecordCache } from './record-cache';
import { baysOf, type ScreenDevice, type ShownStation } from './stations';

const PAGE_ROWS = 10;

const FAILING = label(
  'The history has failed, so the newest faults may be missing. Call the engineer.',
  'Сбой истории: последних аварий может не быть в списке. Вызовите инженера.',
);
const FROM_RELAY = label(
  'The history has failed, so this is the relay’s own journal.',
  'Сбой истории, поэтому показан журнал самого реле.',
);
const FORMER = label('not on the overview', 'нет на схеме');
const NO_SUCH_FAULT = label('no such fault', 'нет такой аварии');

interface Parts {
  readonly host: Host;
  readonly onClose: OnClose;
  readonly language: Language;
  readonly picture: Picture<Kept>;
  /** Stations too. */
  readonly heard: () => ScreenDevice[];
  readonly stations: () => ShownStation[];
  /** These two go by the `key` in a payload. */
  readonly find: (payload: unknown) => ScreenDevice | undefined;
  readonly nodeOf: (payload: unknown) => PollingDevice;
}

/** Whether the history keeps its faults. */
export const isArchived = ({ model }: ScreenDevice): boolean => !!model && !!reportingOf(model);

const textIn = (payload: unknown, name: string): string | undefined =>
  Properties.ofArguments(payload).optionalText(name, label('the id of a fault', 'id аварии'));

export function historyAnswers(parts: Parts): Record<keyof HistoryRequests, (payload: unknown) => unknown> {
  const { host, language, picture, heard, stations, find, nodeOf } = parts;
  const records = new RecordCache(language);
  parts.onClose(() => records.close());

  /** Asked anew: the history may have met a second device with its topic since its last message came. */
  const idOf = ({ origin }: ScreenDevice): string => idPrefixOf(picture.identify(origin));

  /** By id, each under the name of its bay. */
  function relays(): Map<string, ShownRelay> {
    const found = new Map<string, ShownRelay>();
    const add = (id: string, name: string, source: ScreenDevice, place?: string): void => {
      const { site, simulated: isSimulated } = source.origin;
      const isGood = picture.qualityOf(source) === 'good';
      found.set(id, {
        id,
        name: [...new Set([site, place, name])].filter(Boolean).join(' · '),
        isSimulated,
        isGood,
      });
    };
    for (const device of heard().filter(({ station }) => !station))
      add(idOf(device), device.origin.name ?? device.origin.id ?? device.origin.topic, device);
    const all = stations();
    for (const { bay, relay, station } of all.flatMap(baysOf)) {
      const { site } = station.source.origin;
      const place = all.some((one) => one !== station && one.source.origin.site === site)
        ? station.name
        : undefined;
      if (relay) add(idOf(relay), bay.name, relay, place);
      // Its node is disabled or not heard yet. A running one with that topic is another station's.
      else if (bay.relay !== undefined && (site !== null || runningDevices(bay.relay).length === 0))
        add(pathOf(site, bay.relay), bay.name, station.source, place);
    }
    return found;
  }

  /** Such as those whose nodes have been deleted. If the trends cannot be read, the other faults still can. */
  async function formerRelays(history: History): Promise<ShownRelay[]> {
    const kept = keptFor(host.node, await history.devices().catch(() => []));
    const present = new Set([...relays().keys()].flatMap((id) => [id, history.archive.keptIdOf(id)]));
    return kept
      .filter(({ id, isStation }) => !isStation && !present.has(id))
      .map(({ id, site, name, simulated }) => ({
        ...{ id, isSimulated: simulated, isGood: false },
        name: `${name === null ? id : [site, name].filter(Boolean).join(' · ')} (${FORMER[language]})`,
      }));
  }

  const allRelays = async (history: History): Promise<ShownRelay[]> => [
    ...(await formerRelays(history)),
    ...relays().values(),
  ];

  async function keptPage(
    history: History,
    shown: ShownRelay[],
    before: string | undefined,
  ): Promise<FaultPage> {
    const { archive } = history;
    const byId = new Map(shown.map((relay) => [archive.keptIdOf(relay.id), relay]));
    const asked = [...byId].map(([id, { isSimulated }]) => ({ id, isSimulated }));
    const trips = await archive.newest({ relays: asked, before, count: PAGE_ROWS + 1 });
    const lines = trips.flatMap((trip) => {
      const relay = byId.get(trip.device);
      return relay ? keptLine(trip, relay, language) : [];
    });
    return { ...pageOf(lines), isKept: true, remark: archive.problem && FAILING[language] };
  }

  async function journalPage(
    payload: unknown,
    relay: ShownRelay,
    before: string | undefined,
  ): Promise<FaultPage> {
    const running = nodeOf(payload);
    const all = await records.journal(running);
    const start = all.findIndex(({ id }) => id === before) + 1;
    const lines = all
      .slice(start, start + PAGE_ROWS + 1)
      .map((one) => journalLine(one, running.device.model, relay));
    return { ...pageOf(lines), isKept: false };
  }

  async function faultList(payload: unknown): Promise<FaultPage> {
    const before = textIn(payload, 'before');
    const fromHistory = (shown?: ShownRelay[]): Promise<FaultPage> =>
      askHistory(host.node, async (history) =>
        keptPage(history, shown ?? (await allRelays(history)), before),
      );
    if (valueAt(payload, ['key']) === undefined) return fromHistory();

    const device = find(payload);
    const relay = device && relays().get(idOf(device));
    if (!relay) return { rows: [], isKept: true };
    const history = findHistory(host.node);
    if (!history || !isArchived(device)) return journalPage(payload, relay, before);
    const canAskRelay = relay.isGood && pollingNodeOf(device.origin) !== undefined;
    try {
      if (!history.archive.problem || !canAskRelay) return await fromHistory([relay]);
    } catch (error) {
      if (!hasCode(error, 'STORAGE') || !canAskRelay) throw error;
    }
    return { ...(await journalPage(payload, relay, before)), remark: FROM_RELAY[language] };
  }

  const fault = (payload: unknown): Promise<FaultView> =>
    askHistory(host.node, async (history) => {
      const own = (await allRelays(history)).map(({ id }) => history.archive.keptIdOf(id));
      const { device, html, filename, svg, comtrade, basename } = await history.fault(
        { id: textIn(payload, 'id') },
        language,
      );
      if (!own.includes(device)) throw badInput(NO_SUCH_FAULT, { brief: NO_SUCH_FAULT });
      const files = comtrade && {
        name: basename ?? '',
        cfg: comtrade.cfg.toString('base64'),
        dat: comtrade.dat.toString('base64'),
      };
      return { state: 'ready', html, filename, svg, comtrade: files };
    });

  return {
    faultList,
    fault,
    periodReport: (payload) =>
      askHistory(host.node, async (history) => {
        const [site = null, ...others] = new Set(heard().map(({ origin }) => origin.site));
        const period = periodOf(payload, history.zones, others.length === 0 ? site : null, Date.now());
        const only = [...heard().map(idOf), ...relays().keys()];
        // Only with a trip, or each would leave an empty row in every later report.
        for (const relay of await formerRelays(history))
          if ((await history.archive.newest({ relays: [relay], period, count: 1 })).length > 0)
            only.push(relay.id);
        const { html, filename, csv } = await history.report(period, language, only);
        return { html, filename, csv };
      }),
    faults: (payload) => records.rows(nodeOf(payload)),
    waveform: (payload) => records.waveform(nodeOf(payload)),
    report(payload) {
      const id = Properties.ofArguments(payload).text(
        'id',
        label('the id of a fault record', 'id записи об аварии'),
      );
      return records.report(nodeOf(payload), id);
    },
  };
}

/** @param lines one more than a page holds, if there are older ones */
const pageOf = (lines: FaultPage['rows']): Pick<FaultPage, 'rows' | 'older'> => ({
  rows: lines.slice(0, PAGE_ROWS),
  older: lines.length > PAGE_ROWS ? lines[PAGE_ROWS - 1]?.id : undefined,
});
