import {
  EVENT_OFFSETS,
  EVENTS,
  rs83cEvents,
  SETTING_CODES,
  SOURCES,
} from '../../devices/rs83c/event-journal';
import { faultRecord, rs83cFaults } from '../../devices/rs83c/fault-journal';
import { CONTENT_LENGTH, RECORD_LENGTH } from '../../devices/rs83c/journal-frames';
import { ILLEGAL_ADDRESS } from '../../modbus/exceptions';
import { bytesOfWords } from '../../registers/image';
import { Refusal } from '../register-server';
import type { SimulatedDevice } from '../simulated-device';
import { addJournalSwitches, contentOf, SimulatedJournal } from './simulated-journal';

/** The two journals of a simulated РС83-C. */
export class Rs83cJournals {
  readonly #device: SimulatedDevice;
  readonly #faults = new SimulatedJournal(100);
  readonly #events = new SimulatedJournal(200);

  constructor(device: SimulatedDevice) {
    this.#device = device;
    device.handlers.set(rs83cFaults.functionCode, this.#faults.serve(frame, 1));
    device.handlers.set(rs83cEvents.functionCode, this.#events.serve(frame, 1));
    addJournalSwitches(device, [this.#faults, this.#events]);
    device.settingWritten.listen(({ address, value, source }) => {
      if (address >= SETTING_CODES.first)
        this.#log(address, value, SOURCES[source === 'panel' ? 'keypad' : source].code);
    });
    this.#log(EVENTS.powerOn.code, 0, 0);
  }

  tripped(channel: 'i1' | 'i2', current: number, at: number): void {
    this.#faults.add(
      contentOf(this.#device, { time: rs83cFaults.time, at, length: CONTENT_LENGTH }, (image) => {
        faultRecord.code.encode(channel === 'i1' ? 1 : 2, image);
        faultRecord.current.encode(current, image);
      }),
    );
  }

  acknowledged(source: keyof typeof SOURCES): void {
    this.#log(EVENTS.acknowledged.code, 0, SOURCES[source].code);
  }

  changed(event: 'inputsChanged' | 'remoteControl', word: number, before: number): void {
    this.#log(EVENTS[event].code, word, before);
  }

  #log(code: number, value: number, source: number): void {
    const device = this.#device;
    const content = contentOf(device, { time: rs83cEvents.time, at: device.now, length: CONTENT_LENGTH });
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
