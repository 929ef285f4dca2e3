import { deviceClock, INPUTS, LEDS, UNACKNOWLEDGED } from '../../devices/rs-family/signalling';
import { identity, rs83c, serialWords } from '../../devices/rs83c/model';
import { state } from '../../devices/rs83c/state';
import type { Field } from '../../registers/field';
import type { Properties } from '../../support/properties';
import { drift } from '../drift';
import { Rs83cJournals } from '../records/rs83c-journals';
import { serveBits, serveRegisters } from '../register-server';
import { Rs83cRemote } from '../remote/rs83c';
import { SimulatedDevice, type Extent, type Surroundings } from '../simulated-device';
import { registersAsBits, writeNameplate } from './rs-family';

const MAP: Extent = [
  [0x0000, 0x0082],
  [0x0100, 0x0105],
];
const HEALTH_COILS = { first: 0x2030, last: 0x203f };
const FAULT_LASTS = 3000;

export interface Fault {
  channel: 'i1' | 'i2';
  /** Amperes. */
  current: number;
}

export class SimulatedRs83c extends SimulatedDevice {
  readonly remote: Rs83cRemote;
  readonly #journals: Rs83cJournals;
  #fault: Fault | undefined;
  #inputsBefore = 0;

  constructor(surroundings: Surroundings) {
    super(rs83c, surroundings, deviceClock);
    writeNameplate(this.image, '', this.unit);
    this.put(identity.name, 'PC83-C');
    this.put(serialWords.high, 1);
    this.put(serialWords.low, 17_464 + this.unit);

    const asBits = registersAsBits(this.image);
    const bits = serveBits((address) =>
      address >= HEALTH_COILS.first && address <= HEALTH_COILS.last
        ? (this.image.word('coil', address) ?? 0)
        : asBits(address),
    );
    const registers = serveRegisters(this.lookup('holding', MAP));
    this.handlers.set(0x01, bits).set(0x02, bits).set(0x03, registers).set(0x04, registers);
    this.remote = new Rs83cRemote(this);
    this.#journals = new Rs83cJournals(this);
    this.remote.acknowledged.listen(() => this.#journals.acknowledged('network'));
    this.remote.relayCommanded.listen(({ before, after }) =>
      this.#journals.changed('remoteControl', after, before),
    );
  }

  acknowledge(): void {
    this.image.store('holding', UNACKNOWLEDGED, [0]);
    this.image.store('holding', LEDS, [0]);
    this.silence();
  }

  silence(): void {
    this.put(state.relays.kl1, false);
    this.put(state.relays.kl2, false);
  }

  protected move(now: number): void {
    (['i1', 'i2'] as const).forEach((channel, index) => {
      const current =
        this.#fault?.channel === channel ? this.#fault.current : drift(now, 0.012, 0.004, index);
      this.drive(state.currents[channel], current);
    });
  }

  /** DI1 acknowledges, DI2 silences, and each of the others latches a warning. */
  protected override react(now: number): void {
    const inputs = this.image.word('holding', INPUTS) ?? 0;
    const risen = inputs & ~this.#inputsBefore;
    if (inputs !== this.#inputsBefore) this.#journals.changed('inputsChanged', inputs, this.#inputsBefore);
    this.#inputsBefore = inputs;
    const latches: Readonly<Record<string, Field<boolean>>> = state.unacknowledged;
    Object.values(state.leds).forEach((led, index) => {
      const latch = latches[`di${index + 1}`];
      if (!latch || !((risen >> index) & 1)) return;
      for (const flag of [latch, led, state.unacknowledged.warning, state.relays.kl2]) this.put(flag, true);
    });
    if (risen & 0b01) {
      this.acknowledge();
      this.#journals.acknowledged('di1');
    }
    if (risen & 0b10) this.silence();
    super.react(now);
  }

  protected startFault(options: Properties, now: number): Fault {
    const fault: Fault = {
      channel: options.choice('channel', ['i1', 'i2'], 'i1'),
      current: options.number('current', { min: 0.001, max: 4 }, 0.18),
    };
    this.#fault = fault;
    this.#journals.tripped(fault.channel, fault.current, now);
    const { unacknowledged, relays, leds } = state;
    const raised =
      fault.channel === 'i1'
        ? [unacknowledged.alarm, relays.kl1, leds.vd1]
        : [unacknowledged.warning, relays.kl2, leds.vd2];
    for (const flag of raised) this.put(flag, true);
    this.timeline.schedule(now + FAULT_LASTS, () => {
      if (this.#fault === fault) this.#fault = undefined;
    });
    return fault;
  }
}
