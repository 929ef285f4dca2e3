import * as layout from '../oscillograph';
import { RECORDED_CHANNELS } from '../recorded-values';
import type { Stage } from '../stages';
import { state } from '../state';
import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../../../modbus/exceptions';
import { leavesOf } from '../../../registers/description';
import { figureIn, type Field } from '../../../registers/field';
import { bytesOfWords } from '../../../registers/image';
import type { SimulatedBreaker } from './breaker';
import { parametersOf, Refusal } from '../../../simulator/register-server';
import type { SimulatedDevice } from '../../../simulator/simulated-device';
import { BREAKER_TIME, waveOf, type Disturbance } from './waveform';
import { count, readingsIn, recordScales } from './readings';
import { contentOf } from '../../rs-family/simulated-journal';

const { header, SAMPLE_LENGTH, SAMPLE_RATE } = layout;
const SLOTS = 3;
/** In seconds. */
const SHOWN = { beforeFault: 0.1, mostBeforeTrigger: 2, afterTrigger: 0.3 };
/** Seconds that the relay takes to notice that a current has come or gone. */
export const MEASURING_TIME = 0.015;
const TRIP_RELAY = 'relays.kl1';

/** Whether a point is on at so many seconds from the trigger. */
type Logic = (point: string, time: number) => boolean;

/** The oscillogram slots of a simulated РС80. */
export class Rs80Oscillograph {
  readonly #device: SimulatedDevice;
  readonly #breaker: SimulatedBreaker;
  /** Newest first. */
  #slots: { header: Buffer; samples: Buffer }[] = [];
  #firstSample = 0;
  #outOfRange: 'exception' | 'zeros' = 'exception';
  #sampleCount = 0;

  constructor(device: SimulatedDevice, breaker: SimulatedBreaker) {
    this.#breaker = breaker;
    this.#device = device;
    device.handlers.set(layout.slots.functionCode, (pdu) => this.#answer(pdu));
    device.switches
      .set('firstSample', (options, name) => (this.#firstSample = options.choice(name, [0, 1])))
      .set(
        'samplesOutOfRange',
        (options, name) => (this.#outOfRange = options.choice(name, ['exception', 'zeros'])),
      )
      .set(
        'oscillogramSamples',
        (options, name) => (this.#sampleCount = options.integer(name, { min: 0, max: 0xffff })),
      );
  }

  /** Records the load as it is. */
  trigger(at: number): void {
    const readings = readingsIn(this.#device.image);
    const quiet = { before: readings, during: readings, phases: '', inception: Infinity };
    this.#record('network', at, SHOWN.beforeFault, quiet, (point) => this.#isOn(point));
  }

  /** Load shedding is no source of a recording. */
  tripped(stage: Stage, at: number, disturbance: Disturbance): void {
    const pickup = disturbance.inception + MEASURING_TIME;
    const reset = BREAKER_TIME + 2 * MEASURING_TIME;
    const whenOpen = new Map(
      Object.keys(state.inputs).map((input) => [`inputs.${input}`, this.#breaker.inputWhenOpen(input)]),
    );
    const logic: Logic = (point, time) => {
      if (point === `pickup.${stage}`) return time >= pickup && time < reset;
      if (point === `trip.${stage}` || point === TRIP_RELAY) return time >= 0 && time < reset;
      const contact = time >= BREAKER_TIME ? whenOpen.get(point) : undefined;
      return contact ?? (/^(inputs|relays)\./.test(point) && this.#isOn(point));
    };
    const preTrigger = Math.min(SHOWN.beforeFault - pickup, SHOWN.mostBeforeTrigger);
    this.#record(`trip.${stage}`, at, preTrigger, disturbance, logic);
  }

  #isOn(point: string): boolean {
    return STATE_FIELDS.get(point)?.decode(this.#device.image) === true;
  }

  #record(source: string, at: number, preTrigger: number, disturbance: Disturbance, logic: Logic): void {
    const device = this.#device;
    const [sourceCode] = [...layout.SOURCES].find(([, { point }]) => point === source) ?? [];
    if (sourceCode === undefined) return;
    const before = Math.round(preTrigger * SAMPLE_RATE);
    const sampleCount = this.#sampleCount || before + SHOWN.afterTrigger * SAMPLE_RATE;
    const samples = Buffer.alloc(sampleCount * SAMPLE_LENGTH);
    const content = contentOf(device, { time: header.time, at, length: layout.HEADER_LENGTH }, (image) => {
      header.sampleCount.encode(sampleCount, image);
      header.preTrigger.encode(preTrigger, image);
      header.sourceCode.encode(sourceCode, image);
      recordScales(header.scales, image, device.image);
      const waves = RECORDED_CHANNELS.map((channel) => {
        const [wave, step] = [
          waveOf(channel, disturbance),
          figureIn(header.scales.channels[channel].step, image),
        ];
        return (time: number): number => wave(time) / (step ?? 1);
      });
      for (let index = 0; index < sampleCount; index++) {
        writeSample(samples, index, (index - before) / SAMPLE_RATE, waves, logic);
      }
    });
    device.timeline.schedule(at + 1000 * SHOWN.afterTrigger, () => {
      this.#slots = [{ header: content, samples }, ...this.#slots].slice(0, SLOTS);
      count(state.counters.oscillograms, device.image);
    });
  }

  #answer(pdu: Buffer): Buffer {
    const [first, number] = parametersOf(pdu);
    const [wanted, slot] = [first >> 8, first & 0xff];
    if (first === 0) return Buffer.concat([pdu.subarray(0, 1), bytesOfWords([SLOTS, this.#slots.length])]);
    const recording = this.#slots[slot - 1];
    if (!recording) throw new Refusal(ILLEGAL_ADDRESS);
    if (wanted === 0) return Buffer.concat([pdu.subarray(0, 3), recording.header]);
    if (wanted > layout.SAMPLES_PER_FRAME) throw new Refusal(ILLEGAL_VALUE);
    const rows = Array.from({ length: wanted }, (_, index) => {
      const start = (number + index - this.#firstSample) * SAMPLE_LENGTH;
      if (start >= 0 && start < recording.samples.length)
        return recording.samples.subarray(start, start + SAMPLE_LENGTH);
      if (this.#outOfRange === 'exception') throw new Refusal(ILLEGAL_VALUE);
      return Buffer.alloc(SAMPLE_LENGTH);
    });
    return Buffer.concat([pdu, ...rows]);
  }
}

const STATE_FIELDS = new Map(leavesOf<Field>(state).map(({ path, field }) => [path, field]));

function writeSample(
  samples: Buffer,
  index: number,
  time: number,
  waves: readonly ((time: number) => number)[],
  logic: Logic,
): void {
  const start = index * SAMPLE_LENGTH;
  samples.writeUInt16BE(SAMPLE_RATE, start);
  waves.forEach((wave, channel) => {
    // Up to a count of noise, the same in every run.
    const counts = Math.round(wave(time) + 0.7 * Math.sin(index * index * (1.3 + channel)));
    samples.writeInt16BE(Math.max(-32767, Math.min(32767, counts)), start + 2 + 2 * channel);
  });
  for (const { point, offset, bit } of layout.DIGITAL_SIGNALS) {
    if (logic(point, time))
      samples.writeUInt8(samples.readUInt8(start + offset) | (1 << bit), start + offset);
  }
}
