import { ILLEGAL_ADDRESS } from '../../modbus/exceptions';
import type { Field } from '../../registers/field';
import { bytesOfWords } from '../../registers/image';
import { bit } from '../../registers/place';
import { drift } from '../../simulator/drift';
import {
  onPulse,
  Refusal,
  refuseUnless,
  serveBits,
  serveCoils,
  serveRegisters,
  serveSingleWrite,
} from '../../simulator/register-server';
import { presetSettings, storeClock, storeSettings } from '../../simulator/settings-store';
import { SimulatedDevice, type Extent, type SimulationContext } from '../../simulator/simulated-device';
import type { Properties } from '../../support/properties';
import { deviceClock, INPUTS, RELAYS } from '../rs-family/signalling';
import { addJournalSwitches, contentOf, SimulatedJournal } from '../rs-family/simulated-journal';
import { registersAsBits, writeNameplate, resetLatches } from '../rs-family/simulation';
import { commands } from './commands';
import { EVENT_OFFSETS, EVENTS, rs83cEvents, SETTING_CODES, SOURCES } from './event-journal';
import { faultRecord, rs83cFaults } from './fault-journal';
import { CONTENT_LENGTH, RECORD_LENGTH } from './journal-frames';
import { identity, serialWords } from './model';
import { settings } from './settings';
import { state } from './state';

const MAP: Extent = [
  [0x0000, 0x0082],
  [0x0100, 0x0105],
];
const HEALTH_COILS = { first: 0x2030, last: 0x203f };
const FAULT_LASTS = 3000;

const horn = { releasedBy: ['silenceCommand', 'di2'], holdTime: 30 };

const PRESETS = {
  remoteSettings: true,
  remoteControl: true,
  currents: { i1: { pickup: 0.1, delay: 0.1 }, i2: { pickup: 0.1, delay: 0.5 } },
  relays: { kl1: horn, kl2: horn },
};

export interface Fault {
  channel: 'i1' | 'i2';
  /** Amperes. */
  current: number;
}

export class SimulatedRs83c extends SimulatedDevice {
  readonly #faults = new SimulatedJournal(100);
  readonly #events = new SimulatedJournal(200);
  #fault: Fault | undefined;
  #inputsBefore = 0;

  constructor(context: SimulationContext) {
    super(context);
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
    this.handlers
      .set(0x05, serveCoils(this.#coils()))
      .set(
        0x06,
        serveSingleWrite((address, words) => this.#store(address, words)),
      )
      .set(rs83cFaults.functionCode, this.#faults.serve(frame, 1))
      .set(rs83cEvents.functionCode, this.#events.serve(frame, 1));
    presetSettings(this, PRESETS);
    addJournalSwitches(this, [this.#faults, this.#events]);
    this.settingWritten.listen(({ address, value, source }) => {
      if (address >= SETTING_CODES.first)
        this.#log(address, value, SOURCES[source === 'panel' ? 'keypad' : source].code);
    });
    this.#log(EVENTS.powerOn.code, 0, 0);
  }

  protected override move(now: number): void {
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
    if (inputs !== this.#inputsBefore) this.#log(EVENTS.inputsChanged.code, inputs, this.#inputsBefore);
    this.#inputsBefore = inputs;
    const latches: Readonly<Record<string, Field<boolean>>> = state.unacknowledged;
    Object.values(state.leds).forEach((led, index) => {
      const latch = latches[`di${index + 1}`];
      if (!latch || !((risen >> index) & 1)) return;
      for (const flag of [latch, led, state.unacknowledged.warning, state.relays.kl2]) this.put(flag, true);
    });
    if (risen & 0b01) this.acknowledge('di1');
    if (risen & 0b10) this.silence();
    super.react(now);
  }

  protected override startFault(options: Properties, now: number): Fault {
    const fault: Fault = {
      channel: options.choice('channel', ['i1', 'i2'], 'i1'),
      current: options.number('current', { min: 0.001, max: 4 }, 0.18),
    };
    this.#fault = fault;
    this.#faults.add(
      contentOf(this, { time: rs83cFaults.time, at: now, length: CONTENT_LENGTH }, (image) => {
        faultRecord.code.encode(fault.channel === 'i1' ? 1 : 2, image);
        faultRecord.current.encode(fault.current, image);
      }),
    );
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

  #coils(): Map<number, (isOn: boolean) => void> {
    const { image } = this;
    const relays = (): number => image.word('holding', RELAYS) ?? 0;
    const coils = new Map<number, (isOn: boolean) => void>();
    Object.values(commands.targets).forEach(({ address }, index) => {
      coils.set(address, (isOn) => {
        refuseUnless(settings.remoteControl.decode(image));
        const before = relays();
        image.set(bit(RELAYS, index), Number(isOn));
        this.#log(EVENTS.remoteControl.code, relays(), before);
      });
    });
    const silence = (): void =>
      Object.values(settings.relays).forEach(({ releasedBy }, index) => {
        if (releasedBy.decode(image)?.includes('silenceCommand')) image.set(bit(RELAYS, index), 0);
      });
    return coils
      .set(
        commands.actions.acknowledge.address,
        onPulse(() => this.acknowledge('network')),
      )
      .set(commands.actions.silence.address, onPulse(silence));
  }

  #store(address: number, words: readonly number[]): void {
    if (storeClock(this, deviceClock, address, words)) return;
    refuseUnless(settings.remoteSettings.decode(this.image));
    storeSettings(this, address, words);
  }

  acknowledge(source?: keyof typeof SOURCES): void {
    resetLatches(this.image);
    this.silence();
    if (source) this.#log(EVENTS.acknowledged.code, 0, SOURCES[source].code);
  }

  silence(): void {
    for (const horn of [state.relays.kl1, state.relays.kl2]) this.put(horn, false);
  }

  #log(code: number, value: number, source: number): void {
    const content = contentOf(this, { time: rs83cEvents.time, at: this.now, length: CONTENT_LENGTH });
    content.writeUInt16BE(code, EVENT_OFFSETS.code);
    content.writeUInt16BE(value, EVENT_OFFSETS.value);
    content.writeUInt16BE(source, EVENT_OFFSETS.source);
    this.#events.add(content);
  }
}

function frame(number: number, content: Buffer | undefined): Buffer {
  if (!content) throw new Refusal(ILLEGAL_ADDRESS);
  return Buffer.concat([Buffer.of(RECORD_LENGTH), bytesOfWords([number]), content]);
}
