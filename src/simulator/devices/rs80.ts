import { deviceClock } from '../../devices/rs-family/signalling';
import { identity, made, rs80 } from '../../devices/rs80/model';
import { names } from '../../devices/rs80/names';
import { i0Divisor, ratios } from '../../devices/rs80/scaling';
import { state } from '../../devices/rs80/state';
import { fieldsOf } from '../../registers/description';
import type { Properties } from '../../support/properties';
import { drift } from '../drift';
import { Rs80Journals } from '../records/rs80-journals';
import { MEASURING_TIME, Rs80Oscillograph } from '../records/rs80-oscillograph';
import { readingsIn, type Readings } from '../records/rs80-readings';
import { serveBits, serveRegisters } from '../register-server';
import { Rs80Remote } from '../remote/rs80';
import { SimulatedDevice, type Extent, type Surroundings } from '../simulated-device';
import { registersAsBits, writeNameplate } from './rs-family';
import { planFault, type Fault, type PlannedFault } from './rs80-fault';

const MAP: Extent = [
  [0x0000, 0x01b3],
  [0x0500, 0x052f],
  [0x0700, 0x071f],
  [0x0780, 0x07a7],
];
const ALSO_BY_FUNCTION_04: Extent = [[0x0018, 0x001f]];
const TRIP_REGISTER = 0x004e;

const PHASE_CURRENTS = [
  ['A', state.secondary.ia],
  ['B', state.secondary.ib],
  ['C', state.secondary.ic],
] as const;
/** A real trip is over in a tenth of a second. This one stands long enough for a poll to see it. */
const TRIP_SHOWN_FOR = 2500;

export class SimulatedRs80 extends SimulatedDevice {
  readonly remote: Rs80Remote;
  readonly #journals: Rs80Journals;
  readonly #oscillograph: Rs80Oscillograph;
  #fault: PlannedFault | undefined;

  constructor(surroundings: Surroundings) {
    super(rs80, surroundings, deviceClock);
    writeNameplate(this.image, 'PC80MP', this.unit);
    this.put(identity.serialNumber, 8000 + this.unit);
    this.put(made.month, 5);
    this.put(made.year, 18);
    this.put(i0Divisor, 100);
    this.put(ratios.ct, 40);
    this.put(ratios.ct0, 30);
    this.put(ratios.vt0, 60);
    this.put(state.breaker.life, 97.5);
    for (const name of fieldsOf(names)) this.put(name, '');
    this.put(names.station, 'ПС Северная');
    this.put(names.feeder, `Фидер ${this.unit}`);
    this.put(state.inputs.di1, true);

    const bits = serveBits(registersAsBits(this.image, TRIP_REGISTER));
    this.handlers.set(0x01, bits).set(0x02, bits);
    this.handlers.set(0x03, serveRegisters(this.lookup('holding', MAP)));
    this.handlers.set(0x04, serveRegisters(this.lookup('holding', ALSO_BY_FUNCTION_04)));
    this.remote = new Rs80Remote(this);
    this.#journals = new Rs80Journals(this, (at) => this.move(at));
    this.#oscillograph = new Rs80Oscillograph(this);
    this.remote.oscillographStarted.listen(() => this.#oscillograph.trigger(this.now));
  }

  protected move(now: number): void {
    const { secondary } = state;
    const kind = this.#fault?.measuredIn;
    const [ia = 0, ib = 0, ic = 0] = PHASE_CURRENTS.map(([phase, field], index) => {
      const load = this.remote.isBreakerOpen
        ? 0
        : drift(now, 2.6, 0.5, this.unit) + drift(now, 0, 0.06, 11 + index);
      this.drive(field, kind === 'phase' && this.#fault?.phases.includes(phase) ? this.#fault.current : load);
      return field.decode(this.image) ?? 0;
    });
    // The phases are taken to stay 120° apart.
    this.drive(secondary.i1, (ia + ib + ic) / 3);
    this.drive(secondary.i2, Math.hypot(ia - (ib + ic) / 2, (Math.sqrt(3) / 2) * (ib - ic)) / 3);
    const earthFault = kind === 'earth' ? this.#fault : undefined;
    this.drive(
      secondary.i0,
      earthFault?.current ?? (this.remote.isBreakerOpen ? 0 : drift(now, 0.02, 0.01, 3)),
    );
    this.drive(secondary.u0, earthFault ? 86 : drift(now, 0.8, 0.3, 4));
    this.drive(state.angle, earthFault ? 88 : 0);
  }

  protected startFault(options: Properties, now: number): Fault {
    const fault = planFault(options, this.image);
    const { stage, phases, current, delay } = fault;
    const before = this.#readingsDuring(undefined, now);
    this.#fault = fault;
    this.put(state.pickup[stage], true);
    this.timeline.schedule(now + 1000 * delay, (at) => this.#trip(fault, before, at));
    this.timeline.schedule(now + 1000 * delay + TRIP_SHOWN_FOR, () => this.#clear(fault));
    return { stage, phases, current };
  }

  #readingsDuring(fault: PlannedFault | undefined, at: number): Readings {
    const standing = this.#fault;
    this.#fault = fault;
    this.move(at);
    this.#fault = standing;
    return readingsIn(this.image);
  }

  #trip(fault: PlannedFault, before: Readings, at: number): void {
    const { stage, current, code, measuredIn, delay } = fault;
    for (const flag of [state.trip[stage], state.unacknowledged[stage], state.relays.kl1, state.leds.vd1]) {
      this.put(flag, true);
    }
    this.put(state.lastFault.code, code);
    if (measuredIn) this.put(state.lastFault.current, current);
    const during = this.#readingsDuring(fault, at);
    const phases = measuredIn === 'phase' ? fault.phases : '';
    this.#journals.tripped({ ...fault, phases }, at);
    this.#oscillograph.tripped(stage, at, { before, during, phases, inception: -delay - MEASURING_TIME });
  }

  #clear(fault: Fault): void {
    for (const flag of [state.pickup[fault.stage], state.trip[fault.stage], state.relays.kl1])
      this.put(flag, false);
    if (this.#fault === fault) this.#fault = undefined;
  }
}
