// What the history keeps of a device, and how it describes that.
import type { Model } from '../device/model';
import { pathOf } from '../live/origin';
import type { LiveDevice, Picture } from '../live/picture';
import { hasPulses, placesOf, readPoint, typeOf, type PointPlace } from '../live/point';
import { idPrefixOf, pointIdOf, prefixesIn } from '../live/point-id';
import { selects } from '../live/point-patterns';
import { devicesOfStation, sheetIdsOf, type Kept } from '../station/heard';
import { label, type Language } from '../support/label';
import { keysOf } from '../support/topic';
import { valueAt } from '../support/tree';
import { isOtherThanEnergy } from '../support/units';
import type { KeptBay, KeptDevice, KeptPoint } from './types';

type Device = LiveDevice & Kept;

/** A relay has this point beside those of its state. Its bay's trend and the report go by it. */
const GREATEST_CURRENT = 'greatestCurrent';
const GREATEST_LABEL = label('Greatest phase current', 'Наибольший фазный ток');

export interface Choice {
  readonly prefix: string;
  readonly model: Model | undefined;
  readonly places: readonly PointPlace[];
  /** Those of the places, then that of a relay's greatest current. */
  readonly ids: readonly string[];
  /** The keys of a relay's phase currents. */
  readonly currents: readonly (readonly string[])[];
  /** Breakers and supplies, of which each change is kept. */
  readonly positions: readonly { readonly id: string; readonly keys: readonly string[] }[];
}

/** @param named the points that the sheets name, each with its site in front */
export function choose(device: Device, patterns: readonly string[], named: ReadonlySet<string>): Choice {
  const { model, origin, goodState: state, station } = device;
  const prefix = idPrefixOf(origin);
  const prefixes = sheetIdsOf(device).map((id) => pathOf(origin.site, id));
  const places = placesOf({ model, state }).filter(({ path, keys, field }) => {
    const type = typeOf(field, valueAt(state, keys) as null) ?? 'number';
    if (type === 'text') return false;
    if (prefixes.some((one) => named.has(pointIdOf(one, path)))) return true;
    if (patterns.length > 0) return patterns.some((pattern) => selects(pattern, keys));
    return field ? field.point.role === 'analog' : type === 'number' && !station;
  });
  const paths = [...places.map(({ path }) => path), ...(model?.bay ? [GREATEST_CURRENT] : [])];
  const positions = model?.bay
    ? [model.bay.position]
    : (station?.layout ?? []).flatMap(({ name }) => [`bays.${name}.breaker`, `bays.${name}.supply`]);
  return {
    ...{ prefix, model, places, ids: paths.map((path) => pointIdOf(prefix, path)) },
    currents: model?.bay?.currents.map(keysOf) ?? [],
    positions: [
      ...positions.map((path) => ({ id: pointIdOf(prefix, path), keys: keysOf(path) })),
      // A real device may take its id later. A report must still tell that this time was simulated.
      ...(origin.simulated ? [{ id: `${prefix}/simulated`, keys: ['quality'] }] : []),
    ],
  };
}

/** One for each id. A flag is 1 or 0, and what is not known is NaN. */
export function numbersOf({ places, currents }: Choice, state: unknown): number[] {
  const numberAt = (keys: readonly string[]): number => {
    const value = valueAt(state, keys);
    return typeof value === 'boolean' || Number.isFinite(value) ? Number(value) : NaN;
  };
  const numbers = places.map(({ keys }) => numberAt(keys));
  if (currents.length > 0) numbers.push(Math.max(...currents.map(numberAt)));
  return numbers;
}

/** Without the points that have no value now, such as a channel that is switched off. */
export function describe(
  device: Device,
  choice: Choice,
  language: Language,
  picture: Picture<Kept>,
): KeptDevice {
  const { origin, model, station, goodState } = device;
  const { prefix, places, ids } = choice;
  const numbers = numbersOf(choice, goodState);
  const pointOf = (id: string, index: number): KeptPoint => {
    const place = places[index];
    const point = place ? readPoint(device, place, language) : { label: GREATEST_LABEL[language], unit: 'A' };
    const isFlag = place && typeof valueAt(goodState, place.keys) === 'boolean';
    const range = isOtherThanEnergy(point.unit ?? '') ? undefined : rangeOf(place);
    return { id, label: point.label, unit: point.unit, ...(isFlag && { isFlag }), ...(range && { range }) };
  };
  const [current, breaker] = [pointIdOf(prefix, GREATEST_CURRENT), choice.positions[0]?.id];
  const own: KeptBay = { name: origin.name ?? prefix, kind: 'feeder', relay: prefix, current, breaker };
  return {
    ...{
      id: prefix,
      site: origin.site,
      name: origin.name,
      simulated: origin.simulated,
      isStation: !!station,
    },
    ...(hasPulses(model) && { hasPulses: true }),
    points: ids.flatMap((id, index) => (Number.isNaN(numbers[index]) ? [] : pointOf(id, index))),
    bays: model?.bay ? [own] : station ? baysOf(device, prefix, picture) : [],
  };
}

function rangeOf(place: PointPlace | undefined): KeptPoint['range'] {
  const shape = place?.field?.shape;
  if (shape?.kind !== 'number') return undefined;
  const [min, max, step] = [Number(shape.min), Number(shape.max), Number(shape.step)];
  // A table may narrow the limits, for writing.
  return [2 ** 16, 2 ** 32].includes(Math.round((max - min) / step) + 1) ? [min, max + step] : undefined;
}

function baysOf(
  { origin: { site }, member, station }: Device,
  prefix: string,
  picture: Picture<Kept>,
): KeptBay[] {
  const devices = devicesOfStation(picture, site, member?.station, picture.devices.all());
  const idOf = (sheetId: string): string => {
    const device = devices.get(sheetId);
    return device ? idPrefixOf(device.origin) : pathOf(site, sheetId);
  };
  const pointOf = (point: string): string => {
    const begins = prefixesIn(point).findLast((one) => devices.get(one));
    return begins === undefined ? pathOf(site, point) : idOf(begins) + point.slice(begins.length);
  };
  return (station?.layout ?? []).map(
    ({ name, kind, section, toSection, switches, relay, current, energy }) => ({
      ...{ name, kind, section, supply: pointIdOf(prefix, `bays.${name}.supply`) },
      ...(toSection && { toSection }),
      ...(switches.includes('breaker') && { breaker: pointIdOf(prefix, `bays.${name}.breaker`) }),
      ...(relay !== undefined && { relay: idOf(relay), current: pointIdOf(idOf(relay), GREATEST_CURRENT) }),
      ...(current !== undefined && { current: pointOf(current) }),
      ...(energy !== undefined && { energy: pointOf(energy) }),
    }),
  );
}
