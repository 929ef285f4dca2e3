// The single-line diagram, with a tile for each other device. A click shows one device in its place.
import type { DeviceDetails, DeviceView, Overview } from '../screen/protocol';
import { say } from './common/texts';
import { useUser } from './common/user';
import { h, nextTick, shallowRef, watch, type View } from './common/vue';
import { defineWidget, note } from './common/widget';
import { useHistoryPages } from './history/pages';
import { attention } from './overview/attention';
import { bay } from './overview/bay';
import { useDetails } from './overview/details';
import { stationDiagram } from './overview/station';
import { tile } from './overview/tile';

/** So that a reload or a deploy leaves the same device open. */
const OPEN_DEVICE = 'substation-open-device';
/** Characters. A longer name needs a wider bay. */
const SHORT_NAME = 24;

export default defineWidget('overview', (link) => {
  const overview = shallowRef<Overview>({ stations: [], devices: [] });
  const opened = shallowRef<DeviceDetails | null>(null);
  let openKey = sessionStorage.getItem(OPEN_DEVICE);
  const details = useDetails(link, () => open(null));
  const history = useHistoryPages(link);

  const user = useUser(link);
  const root = shallowRef<HTMLElement>();
  let diagramScroll = 0;

  // On a phone the diagram is many screens long, and a device is shown in its place.
  watch(
    () => opened.value?.key ?? history.shown,
    async (key, before) => {
      if (before === undefined) diagramScroll = scrollY;
      await nextTick();
      if (key === undefined) scrollTo({ top: diagramScroll });
      else root.value?.querySelector('.ss-head')?.scrollIntoView({ block: 'nearest' });
    },
  );

  function open(key: string | null): void {
    openKey = key;
    if (key === null) sessionStorage.removeItem(OPEN_DEVICE);
    else sessionStorage.setItem(OPEN_DEVICE, key);
    if (key === null) details.follow((opened.value = null));
    void link.refreshNow();
  }

  link.onBeat(async () => {
    const key = openKey;
    const [all, one] = await Promise.all([
      link.follow('overview', null),
      key === null ? null : link.follow('device', { key }),
    ]);
    overview.value = all;
    if (key === openKey) details.follow((opened.value = one));
    history.follow();
  });

  return () => [
    user(),
    details.failures(allOf(overview.value).filter(({ key }) => key !== opened.value?.key)),
    <div ref={root}>
      {opened.value
        ? details.render(opened.value)
        : (history.render() ?? diagram(overview.value, open, history.buttons()))}
    </div>,
  ];
});

/** All that can be opened. */
const allOf = ({ stations, devices }: Overview): DeviceView[] => [
  ...stations.flatMap(({ bays }) => bays),
  ...devices,
];

function diagram(overview: Overview, open: (key: string) => void, buttons: View[]): View {
  const { stations, devices: others } = overview;
  const all = allOf(overview);
  const devices = [...stations.flatMap(({ bays }) => bays.filter((one) => one.bay)), ...others];
  const sites = [...new Set([...stations, ...others].map(({ site }) => site))];
  sites.sort((a, b) => (a ?? '').localeCompare(b ?? ''));
  const lastStation = sites.flatMap((site) => stations.filter((one) => one.site === site)).at(-1);
  const bayCount = stations.reduce((sum, { layout }) => sum + layout.length, 0);
  const unheard = devices.filter(({ quality }) => quality !== 'good').length;
  const facts = [
    say(`devices: ${devices.length}`, `устройств: ${devices.length}`),
    unheard > 0 && say(`without data: ${unheard}`, `без данных: ${unheard}`),
    all.some(({ simulated }) => simulated) && say('simulated', 'имитация'),
  ];
  return (
    <div class="ss-live">
      <header class="ss-head ss-overview-head">
        <h2 class="ss-push">{say('Overview', 'Схема')}</h2>
        <small>{facts.filter(Boolean).join(' · ')}</small>
        {buttons}
      </header>
      {all.length > 2 && attention(all, stations, open)}
      {sites.length === 0 &&
        note(
          say(
            'No device yet. Wire output 1 of a device node here.',
            'Устройств пока нет. Подключите сюда выход 1 узла устройства.',
          ),
        )}
      {sites.map((site) => {
        const here = others.filter((device) => device.site === site);
        const bays = here.filter((device) => device.bay);
        return (
          <div key={site ?? ''}>
            {site !== null && <h3>{site}</h3>}
            {stations
              .filter((station) => station.site === site)
              .map((station) =>
                stationDiagram(station, open, station.layout.length / bayCount, station === lastStation),
              )}
            <div
              class={[
                'ss-bays',
                bays.length > 8 && 'ss-many',
                bays.some(({ name }) => name.length > SHORT_NAME) && 'ss-wide',
              ]}
            >
              {bays.map((device) => bay(device, open))}
            </div>
            <div class="ss-tiles">{here.map((device) => !device.bay && tile(device, open))}</div>
          </div>
        );
      })}
    </div>
  );
}
