// IEEE C37.111-1999.
import { bytesOfBits } from '../registers/image';
import { inTurns, type Steps } from '../support/steps';
import { scalerOf, type Recording } from './recording';
import {
  CHANNEL_KEYS,
  CHANNELS,
  LINE_FREQUENCY,
  type Channel,
  type ComtradeFormat,
  type Side,
} from './channels';
import { transliterate } from './transliterate';

export interface ComtradeOptions {
  /** Default: primary. */
  values?: Side;
  /** Default: ascii. */
  format?: ComtradeFormat;
}

export interface Comtrade {
  cfg: Buffer;
  dat: Buffer;
}

const MAX_NAME_LENGTH = 64;
const HIGHEST = 32767;
/** A binary file keeps −32768 for a missing value. */
const CODES = { ascii: { lowest: -32768, missing: 99999 }, binary: { lowest: -32767, missing: -32768 } };
const SAMPLES_AT_A_TIME = 512;
/** Stands in for the start of a recording whose date is impossible. */
const NO_DATE = Date.UTC(1970, 0, 1);

export async function toComtrade(
  recording: Recording,
  { values = 'primary', format = 'ascii' }: ComtradeOptions = {},
): Promise<Comtrade> {
  const dat = await inTurns(dataSteps(recording, format));
  return { cfg: asciiLines(configurationOf(recording, values, format)), dat };
}

function* dataSteps(recording: Recording, format: ComtradeFormat): Steps<Buffer> {
  const { sampleCount } = recording.header;
  const parts: Buffer[] = [];
  for (let from = 0; from < sampleCount; from += SAMPLES_AT_A_TIME) {
    const length = Math.min(SAMPLES_AT_A_TIME, sampleCount - from);
    const rows = Array.from({ length }, (_, index) => rowAt(recording, from + index, format));
    parts.push(
      format === 'ascii' ? asciiLines(rows.map((row) => row.flat())) : Buffer.concat(rows.map(packed)),
    );
    yield;
  }
  return Buffer.concat(parts);
}

type Line = readonly (string | number)[];

const asciiLines = (lines: readonly Line[]): Buffer =>
  Buffer.from(lines.map((fields) => `${fields.join(',')}\r\n`).join(''), 'ascii');

function nameField(name: string | null, fallback: string): string {
  const field = transliterate(name ?? '').replace(/[, ]+/g, ' ');
  return field.trim().slice(0, MAX_NAME_LENGTH).trim() || fallback;
}

function configurationOf(recording: Recording, values: Side, format: ComtradeFormat): Line[] {
  const { header, site, analog, digital } = recording;
  const feeder = nameField(site.feeder, '');
  const analogLine = (channel: Channel, index: number): Line => {
    const { name, phase, unit } = CHANNELS[channel];
    const trace = analog[channel];
    const side = trace.ratio === null ? 'secondary' : values;
    const multiplier = scalerOf(trace, side)?.(1) ?? 1;
    const range = [CODES[format].lowest, HIGHEST];
    const flag = side === 'primary' ? 'P' : 'S';
    return [index + 1, name, phase, feeder, unit, multiplier, 0, 0, ...range, trace.ratio ?? 1, 1, flag];
  };
  // The digits are those of the relay's wall clock, whatever its zone.
  const start = header.start === null ? NO_DATE : Date.parse(`${header.start.slice(0, 23)}Z`);
  return [
    [nameField(site.station, 'Substation'), feeder || (recording.recorder ?? 'Relay'), 1999],
    [CHANNEL_KEYS.length + digital.length, `${CHANNEL_KEYS.length}A`, `${digital.length}D`],
    ...CHANNEL_KEYS.map(analogLine),
    ...digital.map(({ point }, index) => [index + 1, point, '', feeder, 0]),
    [LINE_FREQUENCY],
    [1],
    [header.sampleRate, header.sampleCount],
    dateLine(start),
    dateLine(start + Math.round(1000 * header.preTrigger)),
    [format.toUpperCase()],
    [1],
  ];
}

function dateLine(digits: number): Line {
  const iso = new Date(digits).toISOString();
  return [iso.slice(0, 10).split('-').reverse().join('/'), `${iso.slice(11, 23)}000`];
}

type Row = [number: number, microseconds: number, analog: number[], digital: number[]];

function rowAt({ header, analog, digital }: Recording, at: number, format: ComtradeFormat): Row {
  const { lowest, missing } = CODES[format];
  return [
    at + 1,
    Math.round((at * 1e6) / header.sampleRate),
    CHANNEL_KEYS.map((key) =>
      analog[key].step === null ? missing : Math.max(lowest, analog[key].counts[at] ?? 0),
    ),
    digital.map(({ states }) => states[at] ?? 0),
  ];
}

/** Low byte first; sixteen states to a word, from its lowest bit. */
function packed([number, microseconds, analog, digital]: Row): Buffer {
  const statesAt = 8 + 2 * analog.length;
  const bytes = Buffer.alloc(statesAt + 2 * Math.ceil(digital.length / 16));
  bytes.writeUInt32LE(number, 0);
  bytes.writeUInt32LE(microseconds, 4);
  analog.forEach((count, index) => bytes.writeInt16LE(count, 8 + 2 * index));
  bytesOfBits(digital).copy(bytes, statesAt);
  return bytes;
}
