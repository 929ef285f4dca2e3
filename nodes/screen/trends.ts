// Answers a page's questions for the trend of an open device.
import type { Node } from 'node-red';
import { SLACK } from '../../src/history/faults/host-times';
import type { History } from '../../src/history/history';
import type { KeptDevice, Period, TrendRow } from '../../src/history/types';
import { idPrefixOf, pointIdOf, prefixesIn } from '../../src/live/point-id';
import { label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { askHistory, keptFor } from './histories';
import type { DeviceView } from './protocol';
import type { ScreenDevice, ShownBay } from './stations';
import {
  MOST_POINTS,
  SPANS,
  type TrendChoice,
  type TrendLine,
  type TrendPoint,
  type TrendView,
  type TripMark,
} from './trend-protocol';
import { offsetsIn, stepsOf } from './trend-steps';

/** How many of a tile's readings its chart begins with, and of how many units. More would not fit a phone. */
const FIRST = { points: 4, units: 2 };
const LONGEST_ID = 1000;
const MOST_TRIPS = 500;

const FAILING = label(
  'The history has failed, so values and trips may be missing. Call the engineer.',
  'Сбой истории: значения и срабатывания могут отсутствовать. Вызовите инженера.',
);
const NO_TRIPS = label(
  'The trips cannot be read, so they are not marked. Call the engineer.',
  'Срабатывания не читаются и поэтому не отмечены. Вызовите инженера.',
);
const MANY_TRIPS = label(
  `Only the newest ${MOST_TRIPS} trips are marked. Zoom in for the others.`,
  `Отмечены только последние ${MOST_TRIPS} срабатываний. Чтобы увидеть остальные, увеличьте масштаб.`,
);

/** What the page has open. A bay's device is its relay. */
export interface Opened {
  readonly bay: ShownBay | undefined;
  readonly device: ScreenDevice | undefined;
  readonly view: DeviceView | undefined;
}

/** By id. A relay that has no name of its own goes by its bay's. */
function namesOf(devices: readonly KeptDevice[]): Map<string, string> {
  const bays = new Map(
    devices.flatMap(({ isStation, bays }) => (isStation ? bays.map(({ relay, name }) => [relay, name]) : [])),
  );
  const names = devices.map(({ id, site, name }) => {
    const own = name ?? bays.get(id);
    return [id, own === undefined ? id : [site, own].filter(Boolean).join(' · ')] as const;
  });
  const counts = new Map<string, number>();
  for (const [, name] of names) counts.set(name, (counts.get(name) ?? 0) + 1);
  return new Map(names.map(([id, name]) => [id, counts.get(name) === 1 ? name : `${name} (${id})`]));
}

/** The point that a station's sheet names as the bay's current. The sheet knows no site. */
function sheetCurrentOf({ bay: { current = '' }, station }: ShownBay): string[] {
  return prefixesIn(current).flatMap((prefix) => {
    const device = station.devices.get(prefix);
    return device ? idPrefixOf(device.origin) + current.slice(prefix.length) : [];
  });
}

function firstPoints(
  { bay, view }: Opened,
  own: KeptDevice | undefined,
  find: (id: string) => TrendPoint[],
): TrendPoint[] {
  const [current] = [...(bay ? sheetCurrentOf(bay) : []), own?.bays[0]?.current ?? ''].flatMap(find);
  if (current || !own) return current ? [current] : [];
  const shown = view?.readings.flatMap(({ path }) => find(pointIdOf(own.id, path))) ?? [];
  const points = shown.length > 0 ? shown : own.points.slice(0, FIRST.points).flatMap(({ id }) => find(id));
  const units = [...new Set(points.map(({ unit }) => unit))].slice(0, FIRST.units);
  return points.filter(({ unit }) => units.includes(unit)).slice(0, FIRST.points);
}

const ownersOf = (devices: readonly KeptDevice[], point: string): KeptDevice[] =>
  devices.filter(({ id, points }) => point.startsWith(id) && points.some((one) => one.id === point));

function readIds(value: unknown): string[] | undefined {
  const isId = (id: unknown): id is string => typeof id === 'string' && id.length <= LONGEST_ID;
  return Array.isArray(value) && value.length <= MOST_POINTS && value.every(isId)
    ? [...new Set(value)]
    : undefined;
}

const lineOf = (id: string, rows: readonly TrendRow[]): TrendLine => ({
  id,
  min: rows.map(({ min }) => min),
  mean: rows.map(({ mean }) => mean),
  max: rows.map(({ max }) => max),
});

export class Trends {
  readonly #screen: Node;
  readonly #language: Language;

  constructor(screen: Node, language: Language) {
    this.#screen = screen;
    this.#language = language;
  }

  choice(opened: Opened, payload: unknown): Promise<TrendChoice> {
    const asked = Properties.ofArguments(payload).optionalText(
      'device',
      label('the id of a device', 'id устройства'),
    );
    return this.#ask((history, devices) => {
      const names = namesOf(devices);
      const pointsOf = ({ id, points }: KeptDevice): TrendPoint[] =>
        points.map((point) => ({ ...point, device: names.get(id) ?? id }));
      const find = (id: string): TrendPoint[] =>
        ownersOf(devices, id)
          .flatMap(pointsOf)
          .filter((point) => point.id === id);
      const ownId = opened.device && idPrefixOf(opened.device.origin);
      const { compare } = new Intl.Collator(this.#language, { numeric: true });
      const nameOf = ({ id }: KeptDevice): string => names.get(id) ?? id;
      const offered = devices
        .filter(({ points }) => points.length > 0)
        .sort((a, b) => compare(nameOf(a), nameOf(b)));
      const chosen = offered.find(({ id }) => id === (asked ?? ownId)) ?? offered[0];
      return {
        first: firstPoints(
          opened,
          devices.find(({ id }) => id === ownId),
          find,
        ),
        devices: offered.map((one) => ({ id: one.id, name: nameOf(one) })),
        device: chosen?.id ?? '',
        points: chosen ? pointsOf(chosen) : [],
        warnings: history.problem ? [FAILING[this.#language]] : [],
      };
    });
  }

  view({ bay, device }: Opened, payload: unknown): Promise<TrendView> {
    const given = Properties.ofArguments(payload);
    const ids = given.read(
      'points',
      readIds,
      label(`up to ${MOST_POINTS} ids of points`, `до ${MOST_POINTS} id точек`),
    );
    const span = given.integer('span', SPANS);
    const to = given.has('to')
      ? given.integer('to', { min: 2 * SPANS.max, max: Number.MAX_SAFE_INTEGER })
      : undefined;
    const site = (bay?.station.source ?? device)?.origin.site ?? null;
    return this.#ask(async (history, devices) => {
      const [now, format] = [Date.now(), (time: number): string => history.zones.format(site, time)];
      const steps = stepsOf({ span, to }, now, format);
      const relays = new Set(device && [idPrefixOf(device.origin)]);
      const lines: TrendLine[] = [];
      // One after another, so that polls run between them.
      for (const point of ids) {
        const [owner] = ownersOf(devices, point);
        if (owner) relays.add(owner.id);
        lines.push(lineOf(point, owner ? await history.trend({ point, ...steps }) : []));
      }
      // The values are worth showing also without them.
      const trips = await this.#trips(history, devices, relays, steps).catch(() => undefined);
      const warnings = [
        history.problem && FAILING,
        !trips && NO_TRIPS,
        trips && trips.length > MOST_TRIPS && MANY_TRIPS,
      ];
      return {
        ...{ ...steps, now, lines, offsets: offsetsIn(steps, format) },
        trips: trips?.slice(-MOST_TRIPS) ?? [],
        warnings: warnings.flatMap((text) => (text ? text[this.#language] : [])),
      };
    });
  }

  /** Oldest first. They stand where the host's clock puts them, as the values do. A relay's may be wrong. */
  async #trips(
    { archive }: History,
    devices: readonly KeptDevice[],
    ids: ReadonlySet<string>,
    period: Period,
  ): Promise<TripMark[]> {
    const names = namesOf(devices);
    const relays = devices
      .filter(({ id }) => ids.has(id))
      .map(({ id, simulated }) => ({
        id: archive.keptIdOf(id),
        isSimulated: simulated,
        name: names.get(id),
      }));
    const trips = await archive.newest({ relays, period, count: MOST_TRIPS + 1 });
    return trips.reverse().map(({ at, device, cause, record: { label: named, time } }) => ({
      time: at,
      device: relays.find(({ id }) => id === device)?.name ?? device,
      cause: cause?.[this.#language] ?? named,
      ...(time !== null && Math.abs(Date.parse(time) - at) > SLACK && { relayTime: time }),
    }));
  }

  #ask<Answer>(
    answer: (history: History, devices: readonly KeptDevice[]) => Answer | Promise<Answer>,
  ): Promise<Answer> {
    return askHistory(this.#screen, async (history) =>
      answer(history, keptFor(this.#screen, await history.devices())),
    );
  }
}
