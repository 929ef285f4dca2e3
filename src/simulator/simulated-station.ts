// Makes the currents of simulated devices follow a station's switches: the true ones, not those last polled.
import { fieldAt } from '../polling/points';
import type { Field } from '../registers/field';
import { sectionsOf } from '../station/layout';
import type { Member } from '../station/members';
import type { Bay, Contact } from '../station/sheet/sheet';
import type { Station } from '../station/station';
import { roundTo } from '../support/format';
import { flowsOf, type Currents } from './load-flow';
import { SimulatedBus } from './simulated-bus';
import type { Circuit, SimulatedDevice } from './simulated-device';

/** Milliseconds for which the currents stand while nothing is switched. */
const STEP = 200;

/** Where the sheet's names lead. Undefined for what is missing or real. */
export interface Wiring {
  readonly bays: readonly Bay[];
  relayOf(bay: Bay): SimulatedDevice | undefined;
  pointOf(id: string): { device: SimulatedDevice; path: string } | undefined;
}

/** What measures a bay's current: one field for each phase, or one in all. */
interface Ammeter {
  readonly device: SimulatedDevice;
  readonly fields: readonly Field<number>[];
}

/** For the members that are on simulated buses, as they come and go. Returns the function that ends it. */
export function simulateStation(station: Station): () => void {
  let simulated: SimulatedStation | undefined;
  let isDue = false;
  const rewire = (): void => {
    if (!isDue) return;
    isDue = false;
    simulated?.close();
    simulated = station.members.some(counterpartOf) ? new SimulatedStation(wiringOf(station)) : undefined;
  };
  const stop = station.rewired.listen(() => {
    // A deploy brings many members at once.
    isDue = true;
    queueMicrotask(rewire);
  });
  return () => {
    stop();
    isDue = false;
    simulated?.close();
  };
}

function counterpartOf(member: Member | undefined): SimulatedDevice | undefined {
  const { bus, unit = -1, model } = member?.device ?? {};
  const device = bus instanceof SimulatedBus ? bus.simulator.at(unit) : undefined;
  return device?.model.id === model?.id ? device : undefined;
}

function wiringOf(station: Station): Wiring {
  const { bays } = station.sheet;
  const relays = new Map(bays.map((bay) => [bay, counterpartOf(station.relayOf(bay.name))]));
  return {
    bays,
    relayOf: (bay) => relays.get(bay),
    pointOf(id) {
      const source = station.sourceOf(id);
      const device = counterpartOf(source?.device);
      return source && device && { device, path: source.path };
    },
  };
}

export class SimulatedStation implements Circuit {
  readonly #wiring: Wiring;
  /** The first of a feeder's gives its load. */
  readonly #ammeters: ReadonlyMap<Bay, Ammeter[]>;
  readonly #devices = new Set<SimulatedDevice>();
  /** A sheet with no incomer does not say where its supply comes from. */
  readonly #fedElsewhere: readonly string[];
  #updatedAt = -Infinity;
  #isUpdating = false;

  constructor(wiring: Wiring) {
    const { bays } = (this.#wiring = wiring);
    this.#ammeters = new Map(bays.map((bay) => [bay, ammetersOf(bay, wiring)]));
    this.#fedElsewhere = bays.some(({ kind }) => kind === 'incomer') ? [] : sectionsOf(bays);
    for (const [{ contacts }, ammeters] of this.#ammeters) {
      const points = Object.values(contacts).flatMap(({ point }) => wiring.pointOf(point) ?? []);
      for (const { device } of [...ammeters, ...points]) this.#devices.add(device);
    }
    for (const device of this.#devices) device.circuit = this;
  }

  /** Its devices are on their own again. */
  close(): void {
    for (const device of this.#devices) if (device.circuit === this) device.circuit = undefined;
  }

  invalidate(): void {
    this.#updatedAt = -Infinity;
  }

  update(now: number): void {
    if (this.#isUpdating || Math.abs(now - this.#updatedAt) < STEP) return;
    this.#isUpdating = true;
    try {
      for (const device of this.#devices) device.timeline.runUntil(now);
      this.#distribute();
      this.#updatedAt = now;
    } finally {
      this.#isUpdating = false;
    }
  }

  #distribute(): void {
    const sources = new Set<Ammeter>();
    const loadOf = (bay: Bay): Currents => {
      const [source] = this.#ammeters.get(bay) ?? [];
      if (!source) return [];
      sources.add(source);
      return ownCurrentsOf(source);
    };
    const closed = this.#wiring.bays.filter((bay) => this.#conducts(bay));
    const flows = flowsOf(closed, loadOf, this.#fedElsewhere);
    for (const [bay, ammeters] of this.#ammeters)
      for (const { device, fields } of ammeters.filter((ammeter) => !sources.has(ammeter)))
        fields.forEach((field, phase) => device.impose(field, roundTo(flows.get(bay)?.[phase] ?? 0, 2)));
  }

  /** A switch that the simulator knows nothing of is taken as closed. */
  #conducts(bay: Bay): boolean {
    const { breakerClosed, breakerOpen, disconnectorClosed, disconnectorOpen } = bay.contacts;
    return (
      this.#wiring.relayOf(bay)?.conducts !== false &&
      [breakerClosed, disconnectorClosed].every((contact) => this.#isOn(contact) !== false) &&
      [breakerOpen, disconnectorOpen].every((contact) => this.#isOn(contact) !== true)
    );
  }

  #isOn(contact: Contact | undefined): boolean | undefined {
    const point = contact && this.#wiring.pointOf(contact.point);
    const value = point && fieldAt(point.device.model, point.path)?.decode(point.device.image);
    return typeof value === 'boolean' || typeof value === 'number'
      ? Boolean(value) !== contact?.isInverted
      : undefined;
  }
}

function ammetersOf(bay: Bay, wiring: Wiring): Ammeter[] {
  const ammeter = (device: SimulatedDevice, paths: readonly string[]): Ammeter => ({
    device,
    fields: paths
      .map((path): Field | undefined => fieldAt(device.model, path))
      .filter((field): field is Field<number> => field?.shape.kind === 'number'),
  });
  const relay = wiring.relayOf(bay);
  const meter = bay.current === undefined ? undefined : wiring.pointOf(bay.current);
  return [
    ...(relay ? [ammeter(relay, relay.model.bay?.currents ?? [])] : []),
    ...(meter && meter.device !== relay ? [ammeter(meter.device, [meter.path])] : []),
  ];
}

/** What it would show with no station: its usual load, a fault, or what a user has set. */
function ownCurrentsOf({ device, fields }: Ammeter): Currents {
  for (const field of fields) device.impose(field, undefined);
  device.catchUp();
  const values = fields.map((field) => field.decode(device.image) ?? 0);
  return [0, 1, 2].map((phase) => values[phase] ?? values[0] ?? 0);
}
