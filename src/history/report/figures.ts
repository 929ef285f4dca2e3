// The figures of each bay for a period. It reads only what it is handed, and gives plain data.
import { roundTo } from '../../support/format';
import { isEnergyUnit, isOtherThanEnergy } from '../../support/units';
import { MINUTE, SECOND, startOf, type Bucket } from '../trends/bucket';
import type { Change, KeptBay, KeptDevice, KeptPoint, Period, TripsOfPeriod } from '../types';
import { energyOf, type Energy } from './energy';
import { interruptionsOf, isAt, isFed, operationsOf, type Upstream } from './interruptions';
import { timelineOf, type Timeline } from './losses';
import { covered, distance, holds, overlap } from './periods';

export interface Past {
  /** All that overlap the period, in time order, each the finest that is kept. */
  buckets(point: string, period: Period): Bucket[];
  /** In order of arrival, beginning with the last one before the period. */
  changes(point: string, period: Period): Change[];
}

export type Figure =
  | 'energy'
  | 'peakCurrent'
  | 'trips'
  | 'interruptions'
  | 'interruptionsAfterTrip'
  | 'interruptionMinutes'
  | 'operations';

export type Note = Energy['notes'][number] | 'pulses' | 'noCounter' | 'noPosition' | 'beganBefore';

/** A figure is null where it is not known. */
export interface BayFigures extends Record<Figure, number | null> {
  site: string | null;
  station: string | null;
  bay: string;
  simulated: boolean;
  energyUnit: string | null;
  currentUnit: string | null;
  peakAt: number | null;
  /** Per cent of the period. */
  coverage: number;
  /** The figures whose true value may be greater. */
  atLeast: Figure[];
  notes: Note[];
}

export type Figures = readonly BayFigures[];

/** What the figures of all bays are taken from. */
interface Sources {
  readonly past: Past;
  readonly trips: TripsOfPeriod;
  /** The part of the period that is over. */
  readonly period: Period;
  readonly now: number;
  readonly devices: readonly KeptDevice[];
  readonly points: ReadonlyMap<string, KeptPoint>;
}

/** Some figures of a bay, and for how many milliseconds each of their sources had data. */
type Part<Keys extends keyof BayFigures> = Pick<BayFigures, Keys | 'atLeast' | 'notes'> & { times: number[] };

export function figuresOf(
  past: Past,
  devices: readonly KeptDevice[],
  trips: TripsOfPeriod,
  { from, to }: Period,
  now: number,
): Figures {
  const points = new Map(devices.flatMap((device) => device.points.map((point) => [point.id, point])));
  const period = { from, to: Math.max(from, Math.min(to, now)) };
  const sources = { past, trips, period, now, devices, points };
  const wasSimulated = ({ id, simulated }: KeptDevice): boolean =>
    simulated || past.changes(`${id}/simulated`, period).some(({ value }) => value !== null);
  return baysOf(devices).map(([device, bay]) => {
    const { times: ofMeters, ...measured } = measuredOf(sources, bay);
    const { times: ofSwitches, ...switched } = switchedOf(sources, device, bay);
    const times = [...ofMeters, ...ofSwitches].filter((time) => time > 0);
    const others = devices.filter(
      ({ id, points: own }) => id === bay.relay || own.some((point) => point.id === bay.energy),
    );
    return {
      site: device.site,
      station: device.isStation ? (device.name ?? device.id) : null,
      bay: bay.name,
      simulated: [device, ...others].some(wasSimulated),
      ...measured,
      ...switched,
      coverage: times.length > 0 ? percent(Math.min(...times) / (to - from)) : 0,
      atLeast: [...measured.atLeast, ...switched.atLeast],
      notes: [...measured.notes, ...switched.notes],
    };
  });
}

/** Neither 0 nor 100 unless it is just that. */
const percent = (share: number): number =>
  share >= 1 ? 100 : Math.min(99.9, Number((100 * share).toPrecision(3)));

/** The stations' bays, then the relays and the meters that are in none. */
function baysOf(devices: readonly KeptDevice[]): [KeptDevice, KeptBay][] {
  const pairsOf = (device: KeptDevice, bays = device.bays): [KeptDevice, KeptBay][] =>
    bays.map((bay) => [device, bay]);
  const ofStations = devices.filter(({ isStation }) => isStation).flatMap((station) => pairsOf(station));
  const named = new Set(ofStations.flatMap(([, { relay, energy }]) => [relay, energy]));
  const others = devices.filter(({ id, isStation }) => !isStation && !named.has(id));
  const meters = others
    .filter(({ points }) => !points.some(({ id }) => named.has(id)))
    .flatMap((meter) =>
      pairsOf(
        meter,
        meter.points
          .filter(({ unit }) => isEnergyUnit(unit ?? ''))
          .map(({ id, label }) => ({
            name: `${meter.name ?? meter.id}: ${label}`,
            kind: 'feeder',
            energy: id,
          })),
      ),
    );
  return [...ofStations, ...others.flatMap((relay) => pairsOf(relay)), ...meters];
}

/** A deploy's few seconds without data leave a figure exact. */
const isWhole = (time: number, { from, to }: Period): boolean =>
  to - from - time <= Math.min(MINUTE, (to - from) / 20);

function timeWithData(buckets: readonly Bucket[], period: Period): number {
  let time = 0;
  for (const { start, length, seconds } of buckets)
    time += overlap({ from: start, to: start + length }, period) * Math.min(1, (seconds * SECOND) / length);
  return time;
}

/** Why a point that a sheet names for energy cannot give it. */
function objectionTo({ devices, points }: Sources, counter: string): Note | undefined {
  const point = points.get(counter);
  const owner = devices.find((device) =>
    point ? device.points.includes(point) : counter.startsWith(`${device.id}/`),
  );
  if (owner?.hasPulses) return 'pulses';
  return point?.isFlag || isOtherThanEnergy(point?.unit ?? '') ? 'noCounter' : undefined;
}

function measuredOf(
  sources: Sources,
  { energy: counter = '', current = '' }: KeptBay,
): Part<'energy' | 'energyUnit' | 'peakCurrent' | 'currentUnit' | 'peakAt'> {
  const { past, period, points } = sources;
  const objection = objectionTo(sources, counter);
  const bucketsOf = (point: string, part = period): Bucket[] =>
    point && part.from < part.to ? past.buckets(point, part) : [];
  const [counts, currents] = [objection ? [] : bucketsOf(counter), bucketsOf(current)];
  const { energy, notes } = energyOf(
    (part) => bucketsOf(counter, part),
    period,
    counts,
    points.get(counter)?.range,
  );

  // A bucket at an end may have had its peak outside the period.
  const seconds = { from: startOf(period.from, SECOND), to: period.to };
  let peak: Bucket | undefined;
  let greatest = -Infinity;
  for (const bucket of currents) {
    greatest = Math.max(greatest, bucket.max);
    if (holds(seconds, bucket.peakAt) && bucket.max > (peak?.max ?? -Infinity)) peak = bucket;
  }
  const ofCurrent = timeWithData(currents, period);
  const isPeakLeast = peak && (peak.max < greatest || !isWhole(ofCurrent, period));
  return {
    energy,
    energyUnit: objection ? null : (points.get(counter)?.unit ?? null),
    peakCurrent: peak?.max ?? null,
    currentUnit: points.get(current)?.unit ?? (peak ? 'A' : null),
    peakAt: peak?.peakAt ?? null,
    times: [timeWithData(counts, period), ofCurrent],
    atLeast: [
      ...(notes.length > 0 ? ['energy' as const] : []),
      ...(isPeakLeast ? ['peakCurrent' as const] : []),
    ],
    notes: objection ? [objection] : [...notes],
  };
}

/** A station tells the supply a moment after the relay has told the position. */
const SUPPLY_LAG = 2 * SECOND;

/** Where an unknown position elsewhere hides a feeder's supply, its own breaker still shows an opening. */
function withOpenings(supply: Timeline, breaker: Timeline): Timeline {
  const hidden = breaker.losses.filter(
    ({ began, wasOn }) =>
      wasOn &&
      !isAt(supply.known, began.from - SUPPLY_LAG) &&
      !supply.losses.some((loss) => loss.wasOn && distance(loss.began, began) <= SUPPLY_LAG),
  );
  const isHidden = (off: Period): boolean =>
    hidden.some((loss) => loss.off.some((own) => overlap(own, off) > SUPPLY_LAG));
  return { ...supply, losses: [...supply.losses.filter(({ off }) => !off.some(isHidden)), ...hidden] };
}

function switchedOf(
  { past, trips, period, now }: Sources,
  { bays }: KeptDevice,
  bay: KeptBay,
): Part<Exclude<Figure, 'energy' | 'peakCurrent'>> {
  const incidentsOf = (some: readonly KeptBay[]): TripsOfPeriod['incidents'] =>
    trips.incidents.filter(({ device }) => some.some(({ relay }) => relay === device));
  // An incident at an end of the period is seen whole, so that only one period counts it.
  const around = { from: period.from - 10 * MINUTE, to: period.to + 10 * MINUTE };
  const timeline = (point: string | undefined): Timeline =>
    timelineOf((part) => (point ? past.changes(point, part) : []), around, now);
  // Without an incomer, nothing in a station is ever fed.
  const isBySupply = bay.kind === 'feeder' && !!bay.supply && bays.some(({ kind }) => kind === 'incomer');
  const feeding = isBySupply ? bays.filter(({ kind }) => kind === 'incomer' || kind === 'coupler') : [];
  const mayBeClosed = ({ breaker: point }: KeptBay, time: number): boolean =>
    past.changes(point ?? '', { from: time, to: time }).at(-1)?.value !== 'open';
  const upstream: Upstream = {
    incidents: incidentsOf(feeding),
    dependedOn: (relay, time) =>
      !isFed(bay.section, feeding, (other) => other.relay !== relay && mayBeClosed(other, time)),
  };
  const [own, breaker] = [incidentsOf([bay]), timeline(bay.breaker)];
  const supply = isBySupply ? withOpenings(timeline(bay.supply), breaker) : breaker;

  const inPeriod = (times: readonly number[]): number => times.filter((time) => holds(period, time)).length;
  const tripCount = inPeriod(own.flatMap((incident) => incident.trips.map(({ time }) => time)));
  const ofJournal = covered(trips.complete[bay.relay ?? ''] ?? [], period);
  const [ofBreaker, ofSupply] = [covered(breaker.known, period), covered(supply.known, period)];
  const all = interruptionsOf(supply, own, upstream);
  const begun = all.filter(({ time }) => holds(period, time));
  const offTime = (some: typeof all): number =>
    covered(
      some.flatMap(({ off }) => off),
      period,
    );

  const hasTrips = ofJournal > 0 || tripCount > 0;
  const hasPosition = ofSupply > 0 || ofBreaker > 0;
  const afterTrip = begun.filter(({ isAfterTrip }) => isAfterTrip).length;
  const figures = {
    trips: hasTrips ? tripCount : null,
    interruptions: hasPosition || hasTrips ? begun.length : null,
    interruptionsAfterTrip: hasTrips || afterTrip > 0 ? afterTrip : null,
    interruptionMinutes: hasPosition ? roundTo(offTime(all) / MINUTE, 3) : null,
    operations: ofBreaker > 0 ? inPeriod(operationsOf(breaker, own)) : null,
  };
  // Only the journal tells of a reclosure between two polls.
  const withJournals = (time: number, some: readonly KeptBay[]): number =>
    Math.min(time, ...some.map(({ relay }) => (relay ? covered(trips.complete[relay] ?? [], period) : time)));
  const known = {
    trips: ofJournal,
    interruptions: withJournals(ofSupply, [bay, ...feeding]),
    interruptionsAfterTrip: ofJournal,
    interruptionMinutes: ofSupply,
    operations: withJournals(ofBreaker, [bay]),
  };
  const notes: Note[] = [];
  if (hasTrips && !hasPosition) notes.push('noPosition');
  if (hasPosition && offTime(all.filter(({ time }) => time < period.from)) > 0) notes.push('beganBefore');
  return {
    ...figures,
    times: [ofBreaker || ofSupply],
    atLeast: (Object.keys(known) as (keyof typeof known)[]).filter(
      (name) => figures[name] !== null && !isWhole(known[name], period),
    ),
    notes,
  };
}
