import { ILLEGAL_ADDRESS } from '../../../modbus/exceptions';
import { decode, fieldsOf } from '../../../registers/description';
import { drift } from '../../../simulator/drift';
import {
  onPulse,
  Refusal,
  refuseUnless,
  serveBits,
  serveCoils,
  serveMultipleWrite,
  serveRegisters,
  serveSingleWrite,
  type WordWriter,
} from '../../../simulator/register-server';
import { presetSettings, storeClock, storeSettings } from '../../../simulator/settings-store';
import { SimulatedDevice, type Extent, type SimulationContext } from '../../../simulator/simulated-device';
import type { Properties } from '../../../support/properties';
import { deviceClock } from '../../rs-family/signalling';
import { registersAsBits, writeNameplate, resetLatches } from '../../rs-family/simulation';
import { commands } from '../commands';
import { identity, made } from '../model';
import { names } from '../names';
import { earthFaultLimits } from '../protections';
import { i0Divisor, ratios } from '../scaling';
import { settings } from '../settings';
import { state } from '../state';
import { ENDS, SimulatedBreaker, type End } from './breaker';
import { codeOf, planFault, type Fault, type PlannedFault } from './fault';
import { Rs80Journals, type Trip } from './journals';
import { MEASURING_TIME, Rs80Oscillograph } from './oscillograph';
import { PRESETS } from './presets';
import { readingsIn, type Readings } from './readings';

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
/** Milliseconds from a trip until the stage resets. If the breaker sticks, the incomer clears the fault. */
const TRIP_LASTS = { real: 80, clearedUpstream: 500, held: 2500 };
/** Seconds. */
const CLOSING = { takes: 0.06, awaited: 1 };

export class SimulatedRs80 extends SimulatedDevice {
  readonly breaker = new SimulatedBreaker(this);
  protected override readonly wiring = ['closedInput', 'openInput'];
  readonly #journals: Rs80Journals;
  readonly #oscillograph: Rs80Oscillograph;
  /** The one whose current flows. */
  #fault: PlannedFault | undefined;
  #latestFault: PlannedFault | undefined;

  constructor(context: SimulationContext) {
    super(context);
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
    const setClock: WordWriter = (address, words) => {
      if (!storeClock(this, deviceClock, address, words)) throw new Refusal(ILLEGAL_ADDRESS);
    };
    const store: WordWriter = (address, words) => {
      if (!storeClock(this, deviceClock, address, words)) storeSettings(this, address, words);
    };
    this.handlers
      .set(0x05, serveCoils(this.#coils()))
      .set(0x06, serveSingleWrite(store))
      .set(0x10, serveMultipleWrite(setClock));
    this.put(earthFaultLimits.min, 10);
    this.put(earthFaultLimits.max, 15_000);
    presetSettings(this, PRESETS);
    this.onWritten(settings.breaker.life, (life) => this.put(state.breaker.life, life));
    this.standIns.set('breaker.position', {
      ...state.breaker.position,
      shape: { kind: 'choice', choices: ENDS },
      encode: (end: End) => this.breaker.moveByHand(end),
    });
    this.#journals = new Rs80Journals(this, (at) => this.move(at));
    this.#oscillograph = new Rs80Oscillograph(this, this.breaker);
  }

  /** @deprecated Use `breaker.position`. */
  get remote(): { isBreakerOpen: boolean } {
    return { isBreakerOpen: !this.breaker.conducts };
  }

  override get conducts(): boolean {
    return this.breaker.conducts;
  }

  /** In a station, a contact that showed open beside a load current would be an alarm. */
  protected override react(now: number): void {
    if (this.circuit) this.breaker.followContacts();
    super.react(now);
  }

  protected override move(now: number): void {
    this.#measure(this.circuit && !this.conducts ? undefined : this.#fault, now);
  }

  #measure(fault: PlannedFault | undefined, now: number): void {
    const { secondary } = state;
    const kind = fault?.measuredIn;
    const [ia = 0, ib = 0, ic = 0] = PHASE_CURRENTS.map(([phase, field], index) => {
      const load = !this.breaker.conducts
        ? 0
        : drift(now, 2.6, 0.5, this.unit) + drift(now, 0, 0.06, 11 + index);
      if (kind === 'phase' && fault?.phases.includes(phase)) this.drive(field, fault.current, true);
      else this.drive(field, load);
      return field.decode(this.image) ?? 0;
    });
    // The phases are taken to stay 120° apart.
    this.drive(secondary.i1, (ia + ib + ic) / 3);
    this.drive(secondary.i2, Math.hypot(ia - (ib + ic) / 2, (Math.sqrt(3) / 2) * (ib - ic)) / 3);
    const earthFault = kind === 'earth' ? fault : undefined;
    const isLoaded = this.conducts && (!this.circuit || ia + ib + ic > 0);
    this.drive(secondary.i0, earthFault?.current ?? (isLoaded ? drift(now, 0.02, 0.01, 3) : 0));
    this.drive(secondary.u0, earthFault ? 86 : drift(now, 0.8, 0.3, 4));
    this.drive(state.angle, earthFault ? 88 : 0);
  }

  protected override startFault(options: Properties, now: number): Fault {
    const fault = planFault(options, this.image);
    const { stage, phases, current, reclose } = fault;
    this.#latestFault = fault;
    if (reclose) this.breaker.moveByHand('closed');
    this.#strike(fault, now, (trippedAt) => this.#reclose(fault, trippedAt));
    return { stage, phases, current, ...(reclose && { reclose }) };
  }

  /** From the pickup to the reset of the stage. */
  #strike(fault: PlannedFault, at: number, afterwards: (trippedAt: number) => void): void {
    const before = this.#readingsDuring(undefined, at);
    this.#fault = fault;
    this.put(state.pickup[fault.stage], true);
    this.timeline.schedule(at + 1000 * fault.delay, (trippedAt) => {
      this.#trip(fault, before, trippedAt);
      if (fault.reclose) this.breaker.move('open', trippedAt);
      const lasts = !fault.reclose ? 'held' : this.breaker.isStuck ? 'clearedUpstream' : 'real';
      this.timeline.schedule(trippedAt + TRIP_LASTS[lasts], () => {
        this.#clear(fault);
        afterwards(trippedAt);
      });
    });
  }

  /** One shot. A newer fault ends it. */
  #reclose(fault: PlannedFault, trippedAt: number): void {
    if (!fault.reclose || fault.reclose === 'none' || this.breaker.conducts) return;
    const { firstDelay, readyTime } = decode(settings.autoreclose, this.image);
    const later = (from: number, seconds: number | null, step: (at: number) => void): void => {
      this.timeline.schedule(from + 1000 * (seconds ?? 0), (at) => {
        if (this.#latestFault === fault) step(at);
      });
    };
    const record = (outcome: string) => (at: number) =>
      this.#record({ code: codeOf(`autoreclose1${outcome}`), phases: '', pickup: 0, delay: 0 }, at);

    later(trippedAt, firstDelay, (at) => {
      this.put(state.unacknowledged.autoreclose1, true);
      record('Operated')(at);
      if (fault.reclose === 'doesNotClose' || this.breaker.isStuck) {
        later(at, CLOSING.awaited, record('NoClose'));
        return;
      }
      this.breaker.move('closed', at);
      if (fault.reclose === 'succeeds') later(at, readyTime, record('Succeeded'));
      else
        later(at, CLOSING.takes, (closedAt) =>
          this.#strike(fault, closedAt, (again) => record('Failed')(again + TRIP_LASTS.real)),
        );
    });
  }

  #record(trip: Trip, at: number): void {
    this.put(state.lastFault.code, trip.code);
    this.#journals.tripped(trip, at);
  }

  #readingsDuring(fault: PlannedFault | undefined, at: number): Readings {
    this.#measure(fault, at);
    return readingsIn(this.image);
  }

  #trip(fault: PlannedFault, before: Readings, at: number): void {
    const { stage, current, measuredIn, delay } = fault;
    for (const flag of [state.trip[stage], state.unacknowledged[stage], state.relays.kl1, state.leds.vd1]) {
      this.put(flag, true);
    }
    const during = this.#readingsDuring(fault, at);
    const phases = measuredIn === 'phase' ? fault.phases : '';
    this.#record({ ...fault, phases }, at);
    if (measuredIn) this.put(state.lastFault.current, current);
    this.#oscillograph.tripped(stage, at, { before, during, phases, inception: -delay - MEASURING_TIME });
  }

  #clear(fault: Fault): void {
    for (const flag of [state.pickup[fault.stage], state.trip[fault.stage], state.relays.kl1])
      this.put(flag, false);
    if (this.#fault === fault) this.#fault = undefined;
  }

  #coils(): Map<number, (isOn: boolean) => void> {
    const { targets, actions } = commands;
    return new Map([
      ...(['kl1', 'kl2', 'kl3', 'kl4', 'deshunt'] as const).map(
        (name) => [targets[name].address, (isOn: boolean) => this.#switchRelay(name, isOn)] as const,
      ),
      [targets.breakerOpen.address, onPulse(() => this.#moveBreaker('breakerOpen'))],
      [targets.breakerClose.address, onPulse(() => this.#moveBreaker('breakerClose'))],
      [actions.acknowledge.address, onPulse(() => resetLatches(this.image))],
      [actions.triggerOscillogram.address, onPulse(() => this.#oscillograph.trigger(this.now))],
    ]);
  }

  #switchRelay(name: keyof typeof settings.relays, isOn: boolean): void {
    const { image, timeline, now } = this;
    const own = settings.relays[name];
    refuseUnless(own.remoteControl.decode(image));
    state.relays[name].encode(isOn, image);
    if (!isOn || !('mode' in own) || own.mode.decode(image) !== 'pulse') return;
    timeline.schedule(now + 1000 * (own.pulseTime.decode(image) ?? 0), () =>
      state.relays[name].encode(false, image),
    );
  }

  #moveBreaker(action: 'breakerOpen' | 'breakerClose'): void {
    const { image } = this;
    const { kl1, kl2, kl3 } = settings.relays;
    const movers = [kl1, kl2, kl3].filter((own) => own.action.decode(image) === action);
    // The command is confirmed even where no relay is set to carry it out.
    if (movers.length === 0) return;
    refuseUnless(movers.some((own) => own.remoteControl.decode(image)));
    this.breaker.move(action === 'breakerOpen' ? 'open' : 'closed', this.now);
  }
}
