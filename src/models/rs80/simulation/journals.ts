import { faultKind } from '../fault-codes';
import { LONG_CONTENT, SHORT_CONTENT, STATED_LENGTHS } from '../fault-frames';
import { faultedPhases, faultRecord, faultScales, rs80Faults } from '../fault-journal';
import { LOAD_LENGTH, loadRecord, loadScales, rs80Loads } from '../load-journal';
import { settings } from '../settings';
import { state } from '../state';
import { bytesOfWords } from '../../../registers/image';
import type { SimulatedDevice } from '../../../simulator/simulated-device';
import { copyFields, count, readingsIn, recordReadings, recordScales } from './readings';
import {
  addJournalSwitches,
  contentOf,
  serveList,
  SimulatedJournal,
} from '../../rs-family/simulated-journal';

export interface Trip {
  readonly code: number;
  /** The phases that a short circuit joins, such as AB. */
  readonly phases: string;
  /** Secondary amperes, and seconds. */
  readonly pickup: number;
  readonly delay: number;
}

const HOUR = 3_600_000;
const LOADS = { capacity: 24, atStart: 3 };

/** The fault journal and the load journal of a simulated РС80. */
export class Rs80Journals {
  readonly #device: SimulatedDevice;
  readonly #measure: (at: number) => void;
  readonly #faults = new SimulatedJournal(100);
  /** By position. */
  readonly #loads: Buffer[] = [];
  #nextLoad = 0;
  /** Counts the starts of the load journal, of which only the last is kept going. */
  #run = 0;
  #longLength = 41;

  /** @param measure brings the device's measurements to that instant */
  constructor(device: SimulatedDevice, measure: (at: number) => void) {
    this.#device = device;
    this.#measure = measure;
    const loadAt = (position: number): Buffer => this.#loads[position - 1] ?? Buffer.alloc(LOAD_LENGTH);
    device.handlers
      .set(
        rs80Faults.functionCode,
        this.#faults.serve((...record) => this.#frame(...record), rs80Faults.perFrame),
      )
      .set(
        rs80Loads.functionCode,
        serveList(LOADS.capacity, rs80Loads.perFrame, () => this.#loads.length, loadAt),
      );
    addJournalSwitches(device, [this.#faults]);
    device.switches.set(
      'recordLength',
      (options, name) => (this.#longLength = options.choice(name, [40, 41])),
    );
    device.settingWritten.listen(({ address }) => {
      if (settings.loadJournal.start.slots.some((slot) => slot.address === address)) this.#armRestart();
    });
    const firstHour = (Math.floor(device.now / HOUR) - LOADS.atStart + 1) * HOUR;
    device.timeline.schedule(firstHour, (at) => this.#startLoads(at));
  }

  /** Takes the measurements, inputs and relays as they stand. */
  tripped({ code, phases, pickup, delay }: Trip, at: number): void {
    const registers = this.#device.image;
    const isLong = faultKind(code).current !== undefined;
    const length = isLong ? LONG_CONTENT : SHORT_CONTENT;
    const content = contentOf(this.#device, { time: rs80Faults.time, at, length }, (image) => {
      faultRecord.code.encode(code, image);
      copyFields(faultRecord.inputs, image, state.inputs, registers);
      copyFields(faultRecord.relays, image, state.relays, registers);
      if (!isLong) return;
      recordScales(faultScales, image, registers);
      recordReadings(faultRecord, image, readingsIn(registers));
      for (const [phase, flag] of Object.entries(faultedPhases)) flag.encode(phases.includes(phase), image);
      faultRecord.setting.pickup.encode(pickup, image);
      faultRecord.setting.delay.encode(delay, image);
      faultRecord.operateTime.encode(delay, image);
    });
    this.#faults.add(content);
    count(state.counters.faults, registers);
  }

  /** Arms the load journal's restart for the time that its setting now names, if that is still to come. */
  #armRestart(): void {
    const device = this.#device;
    const { start } = settings.loadJournal;
    const wanted = start.decode(device.image);
    const present = device.image.timezone.formatWallTime(device.wallTimeAt(device.now));
    const wait = Date.parse(wanted ?? '') - Date.parse(present ?? '');
    if (!(wait > 0)) return;
    device.timeline.schedule(device.now + wait, (at) => {
      if (start.decode(device.image) === wanted) this.#startLoads(at);
    });
  }

  #startLoads(at: number): void {
    this.#nextLoad = 0;
    this.#recordLoad(at, ++this.#run);
  }

  #recordLoad(at: number, run: number): void {
    if (run !== this.#run) return;
    const device = this.#device;
    this.#measure(at);
    const content = contentOf(device, { time: rs80Loads.time, at, length: LOAD_LENGTH - 2 }, (image) => {
      recordScales(loadScales, image, device.image);
      recordReadings(loadRecord, image, readingsIn(device.image));
    });
    this.#loads[this.#nextLoad] = Buffer.concat([bytesOfWords([this.#nextLoad + 1]), content]);
    this.#nextLoad = (this.#nextLoad + 1) % LOADS.capacity;
    count(state.counters.loads, device.image);
    device.timeline.schedule(at + HOUR, (next) => this.#recordLoad(next, run));
  }

  #frame(number: number, content: Buffer | undefined): Buffer {
    const stated = content?.length === SHORT_CONTENT ? STATED_LENGTHS.short : STATED_LENGTHS.long;
    const length = stated + this.#longLength - STATED_LENGTHS.long;
    if (!content) return Buffer.alloc(length);
    return Buffer.concat([Buffer.of(stated), bytesOfWords([number]), content], length);
  }
}
