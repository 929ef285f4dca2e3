import { ILLEGAL_VALUE } from '../../modbus/exceptions';
import { bytesOfWords, RegisterImage } from '../../registers/image';
import { ARRANGEMENTS, type Arrangement } from '../../records/chronology';
import type { ClockField } from '../../registers/wall-clock';
import { parametersOf, Refusal, type Handler } from '../../simulator/register-server';
import type { SimulatedDevice } from '../../simulator/simulated-device';

/** A journal in a simulated device. It holds contents, and numbers them as they are read. */
export class SimulatedJournal {
  arrangement: Arrangement = 'newestFirst';
  numbers: 'position' | 'serial' = 'position';
  readonly #capacity: number;
  /** Oldest first. */
  #records: { content: Buffer; serial: number }[] = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  add(content: Buffer): void {
    const serial = (this.#records.at(-1)?.serial ?? 0) + 1;
    this.#records = [...this.#records, { content, serial }].slice(-this.#capacity);
  }

  /** @param frame makes a record as it is sent; the content is undefined past the last */
  serve(frame: (number: number, content: Buffer | undefined) => Buffer, perFrame: number): Handler {
    return serveList(
      this.#capacity,
      perFrame,
      () => this.#records.length,
      (position) => {
        const record = this.#byPosition()[position - 1];
        return frame(this.numbers === 'serial' ? (record?.serial ?? 0) & 0xffff : position, record?.content);
      },
    );
  }

  #byPosition(): { content: Buffer; serial: number }[] {
    if (this.arrangement === 'oldestFirst') return this.#records;
    if (this.arrangement === 'newestFirst') return this.#records.toReversed();
    return this.#records.toSorted(
      (a, b) => ((a.serial - 1) % this.#capacity) - ((b.serial - 1) % this.#capacity),
    );
  }
}

export function addJournalSwitches(device: SimulatedDevice, journals: readonly SimulatedJournal[]): void {
  device.switches.set('recordOrder', (options, name) => {
    for (const journal of journals) journal.arrangement = options.choice(name, ARRANGEMENTS);
  });
  device.switches.set('recordNumbers', (options, name) => {
    for (const journal of journals) journal.numbers = options.choice(name, ['position', 'serial']);
  });
}

/** A journal's function: its size for position 0, or else records after their byte count. */
export function serveList(
  capacity: number,
  perFrame: number,
  count: () => number,
  recordAt: (position: number) => Buffer,
): Handler {
  return (pdu) => {
    const [first, wanted] = parametersOf(pdu);
    const code = pdu.subarray(0, 1);
    if (first === 0) return Buffer.concat([code, bytesOfWords([capacity, count()])]);
    if (wanted < 1 || wanted > perFrame) throw new Refusal(ILLEGAL_VALUE);
    const data = Buffer.concat(Array.from({ length: wanted }, (_, index) => recordAt(first + index)));
    return Buffer.concat([code, bytesOfWords([data.length]), data]);
  };
}

/** The content of a record that is dated by the device's clock, and filled in through its fields. */
export function contentOf(
  device: SimulatedDevice,
  { time, at, length }: { time: ClockField; at: number; length: number },
  fill: (image: RegisterImage) => void = () => undefined,
): Buffer {
  const image = new RegisterImage(device.image.timezone);
  const span = { space: 'holding', address: 0, count: Math.ceil(length / 2) } as const;
  image.store(span.space, span.address, new Array<number>(span.count).fill(0));
  time.setWallTime(device.wallTimeAt(at), image);
  fill(image);
  return bytesOfWords(image.words(span) ?? []).subarray(0, length);
}
