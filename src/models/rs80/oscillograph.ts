import type { ListLayout } from '../../device/journal';
import type { Oscillograph, Traces } from '../../device/oscillograph';
import { inputLabel, relayLabel } from '../../device/point';
import { fixedReply, type ModbusRequest } from '../../modbus/request';
import { flags } from '../../registers/codes';
import { decode } from '../../registers/description';
import { figureIn } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { scaled } from '../../registers/numbers';
import { joinLabels, label, type Label, type Language } from '../../support/label';
import { mapInSteps, type Steps } from '../../support/steps';
import { digitsOf, wallTimeOf } from '../../support/time-zone';
import { mapValues } from '../../support/tree';
import type { AnalogTrace, DigitalTrace } from '../../waveform/recording';
import * as family from '../rs-family/journal';
import { unknownCode } from '../rs-family/journal';
import { site } from './names';
import { RECORDED_CHANNELS, recordedScales } from './recorded-values';
import { COUNTER_PERIOD } from './scaling';
import { DESHUNT_LABEL, PICKUP_LABEL, STAGE_BITS, STAGE_LABELS, TRIP_LABEL, type Stage } from './stages';
import { state } from './state';

const FUNCTION = 0x41;
const REQUEST_LENGTH = 5;
export const HEADER_LENGTH = 24;
export const SAMPLE_LENGTH = 18;
export const SAMPLES_PER_FRAME = 13;
/** Hertz. Every sample begins with it, and goes on with the five channels. */
export const SAMPLE_RATE = 1200;

const mode = flags(11, { twoPhase: 8, i0: 9, ib: 11 });

export const header = {
  sampleCount: scaled(0),
  scales: recordedScales(1, mode.i0),
  preTrigger: scaled(5, { step: 0.001, unit: 's' }),
  time: family.recordTime(6),
  sourceCode: scaled(10),
  twoPhase: mode.twoPhase,
  calculated: { ib: mode.ib, i0: mode.i0 },
};

/** The headers of the slots, as a list of records. */
export const slots: ListLayout = {
  counter: state.counters.oscillograms,
  counterPeriod: COUNTER_PERIOD,
  ...family.listAt(FUNCTION),
  perFrame: 1,
  isNewestFirst: true,
  time: header.time,
  request: (slot) =>
    family.vendorRequest(
      FUNCTION,
      slot,
      0,
      fixedReply([FUNCTION, 0, slot], family.REPLY_HEAD + HEADER_LENGTH),
    ),
  split(reply) {
    const content = reply.subarray(family.REPLY_HEAD);
    return [content.readUInt16BE(0) === 0 ? family.ABSENT : content];
  },
};

/** The reply repeats the request, so one for other samples is never taken. */
export function samplesRequest(slot: number, first: number, count: number): ModbusRequest {
  const pdu = Buffer.of(FUNCTION, count, slot, first >> 8, first & 0xff);
  return { pdu, reply: fixedReply(pdu, pdu.length + count * SAMPLE_LENGTH) };
}

export function samplesIn(reply: Buffer): Buffer | undefined {
  const samples = reply.subarray(REQUEST_LENGTH);
  for (let at = 0; at < samples.length; at += SAMPLE_LENGTH) {
    if (samples.readUInt16BE(at) !== SAMPLE_RATE) return undefined;
  }
  return samples;
}

/** Named as in the state. */
export interface Signal {
  readonly point: string;
  readonly label: Label;
}

export interface DigitalSignal extends Signal {
  /** Where in a sample. */
  readonly offset: number;
  readonly bit: number;
}

const stageSignal = (group: 'pickup' | 'trip', stage: Stage): Signal => ({
  point: `${group}.${stage}`,
  label: joinLabels(STAGE_LABELS[stage], group === 'pickup' ? PICKUP_LABEL : TRIP_LABEL),
});

const RECORDED_STAGES = (Object.keys(STAGE_BITS) as Stage[]).filter((stage) => STAGE_BITS[stage] < 8);
const stages = (group: 'pickup' | 'trip', offset: number): DigitalSignal[] =>
  RECORDED_STAGES.map((stage) => ({ ...stageSignal(group, stage), offset, bit: STAGE_BITS[stage] }));

const terminals = (prefix: string, count: number, labelOf: (number: number) => Label, offset: number) =>
  Array.from({ length: count }, (_, bit) => ({
    point: `${prefix}${bit + 1}`,
    label: labelOf(bit + 1),
    offset,
    bit,
  }));

const INPUTS = terminals('inputs.di', 4, inputLabel, 12);
const PICKUPS = stages('pickup', 14);
const TRIPS = stages('trip', 15);

export const DIGITAL_SIGNALS: readonly DigitalSignal[] = [
  ...INPUTS,
  ...terminals('relays.kl', 5, relayLabel, 13),
  { point: 'relays.deshunt', label: DESHUNT_LABEL, offset: 13, bit: 7 },
  ...PICKUPS,
  ...TRIPS,
  { point: 'autorecloseReady', label: label('Autoreclose ready', 'Готовность АПВ'), offset: 16, bit: 2 },
];

const fromCode = (first: number, signals: readonly DigitalSignal[]) =>
  signals.map((signal): [number, Signal] => [first + signal.bit, signal]);

/** What can start a recording. */
export const SOURCES: ReadonlyMap<number, Signal> = new Map([
  ...fromCode(0x00, PICKUPS),
  ...fromCode(0x10, TRIPS),
  [0x40, stageSignal('trip', 'external')],
  ...fromCode(0x81, INPUTS),
  [0xff, { point: 'network', label: label('Started over the network', 'Запись по команде из сети') }],
]);

export const oscillograph: Oscillograph = {
  ...{ slots, site, sampleLength: SAMPLE_LENGTH, samplesPerFrame: SAMPLES_PER_FRAME },
  ...{ samplesRequest, samplesIn, headerOf, tracesOf },
};

function headerOf(image: RegisterImage, language: Language) {
  const time = header.time.decode(image);
  const preTrigger = header.preTrigger.decode(image) ?? 0;
  const sourceCode = header.sourceCode.decode(image) ?? 0;
  const source = SOURCES.get(sourceCode);
  return {
    time,
    start: time && startOf(image, time, preTrigger),
    preTrigger,
    source: source?.point ?? 'unknown',
    sourceCode,
    label: (source ?? unknownCode(sourceCode)).label[language],
    sampleRate: SAMPLE_RATE,
    sampleCount: header.sampleCount.decode(image) ?? 0,
    twoPhase: header.twoPhase.decode(image) === true,
    calculated: decode(header.calculated, image),
  };
}

/** Counted back on the wall clock, so that the two times lie `preTrigger` apart in a COMTRADE file too. */
function startOf(image: RegisterImage, time: string, preTrigger: number): string | null {
  const wall = header.time.wallTime(image);
  const digits = (wall && digitsOf(wall)) ?? 0;
  return image.timezone.formatWallTime(wallTimeOf(digits - Math.round(1000 * preTrigger)), Date.parse(time));
}

function* tracesOf(image: RegisterImage, samples: Buffer): Steps<Traces> {
  const length = samples.length / SAMPLE_LENGTH;
  const view = new DataView(samples.buffer, samples.byteOffset, samples.length);
  const analog = mapValues(header.scales.channels, ({ step, ratio }, name): AnalogTrace => {
    const offset = 2 + 2 * RECORDED_CHANNELS.indexOf(name);
    const counts = new Int16Array(length);
    for (let at = 0; at < length; at++) counts[at] = view.getInt16(at * SAMPLE_LENGTH + offset);
    return { counts, step: figureIn(step, image), ratio: ratio.decode(image) };
  });
  const digital = yield* mapInSteps(DIGITAL_SIGNALS, ({ point, label, offset, bit }): DigitalTrace => {
    const states = new Uint8Array(length);
    for (let at = 0; at < length; at++) states[at] = ((samples[at * SAMPLE_LENGTH + offset] ?? 0) >> bit) & 1;
    return { point, label, states };
  });
  return { recorder: 'RS80', analog, digital };
}
