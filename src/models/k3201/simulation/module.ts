import { bytesOfWords } from '../../../registers/image';
import {
  parametersOf,
  serveMultipleWrite,
  serveRegisters,
  serveSingleWrite,
  type WordWriter,
} from '../../../simulator/register-server';
import { SimulatedDevice, type SimulationContext } from '../../../simulator/simulated-device';
import type { Properties } from '../../../support/properties';
import { encodeText } from '../../../support/windows1251';
import { FUNCTIONS } from '../commands';
import { es8Of, MANUFACTURER } from '../functions';
import { ACCUMULATORS } from '../pulses';
import { settings } from '../settings';
import { filteredWord, FIRST_COPY_OF_WORDS, LEVELS, PULSES, state, WORDS } from '../state';
import { InputStage, SETTLING_TIMES } from './inputs';
import { Menu } from './menu';

const INPUTS_ON_AT_START = 0b0101;
const FAULT_LASTS = 10_000;
const NAME = encodeText('СИНКРОСС К-3201 (имитатор)') ?? [];

export class SimulatedK3201 extends SimulatedDevice {
  readonly #stage = new InputStage();

  constructor(context: SimulationContext) {
    super(context);
    this.put(settings.address, this.unit);
    this.put(settings.baudRate, 9600);
    this.image.set(LEVELS, INPUTS_ON_AT_START);
    this.#stage.apply(INPUTS_ON_AT_START, -Infinity);
    this.move(this.now);
    for (const side of ACCUMULATORS) this.#clear(side);

    const read = serveRegisters(this.lookup('holding', [[0x0000, 0x0017]]));
    this.handlers.set(0x03, (pdu) => {
      const reply = read(pdu);
      const [start] = parametersOf(pdu);
      if (start === ACCUMULATORS[0]) this.#clear(ACCUMULATORS[1]);
      if (start === ACCUMULATORS[1]) this.#clear(ACCUMULATORS[0]);
      return reply;
    });
    this.handlers.set(MANUFACTURER, () => Buffer.of(MANUFACTURER, ...NAME));
    // Unit 0 is jumper S1, which holds whatever is stored.
    this.onWritten(settings.address, (unit) => (this.unit &&= Number(unit)));

    let isHighByteFirst = false;
    this.switches.set('highByteFirst', (options, name) => (isHighByteFirst = options.boolean(name)));
    const menu = new Menu(this);
    const store: WordWriter = (address, words) => menu.store(address, words);
    const levels = (): number => filteredWord.decode(this.image) ?? 0;
    this.handlers
      .set(0x06, serveSingleWrite(store))
      .set(0x10, serveMultipleWrite(store))
      .set(FUNCTIONS.ping, (pdu) => pdu)
      .set(FUNCTIONS.inputs, () => Buffer.of(FUNCTIONS.inputs, levels() & 0xff, levels() >> 8))
      .set(FUNCTIONS.values, () => {
        const data = bytesOfWords(Array.from({ length: 16 }, (_, index) => es8Of((levels() >> index) & 1)));
        return Buffer.of(FUNCTIONS.values, ...(isHighByteFirst ? data : data.swap16()));
      })
      .set(FUNCTIONS.terminal, (pdu) =>
        Buffer.of(FUNCTIONS.terminal, ...(encodeText(menu.press(pdu.subarray(1))) ?? [])),
      );
  }

  protected override move(now: number): void {
    const words = this.#stage.wordsAt(now);
    for (const { address } of [FIRST_COPY_OF_WORDS, WORDS]) this.image.store('holding', address, words);
    const levels = filteredWord.decode(this.image) ?? 0;
    for (const side of ACCUMULATORS) {
      const [everHigh = 0, alwaysHigh = 0] =
        this.image.words({ space: 'holding', address: side, count: 2 }) ?? [];
      this.image.store('holding', side, [everHigh | levels, alwaysHigh & levels]);
    }
  }

  /** `inputs` drives the terminals; `pulses` flips one for just long enough to pass the filter. */
  protected override react(now: number): void {
    const levels = this.image.get(LEVELS) ?? 0;
    const pulses = this.image.get(PULSES) ?? 0;
    this.image.set(PULSES, 0);
    this.#switchTo(levels ^ pulses, now);
    if (pulses === 0) return;
    const end = now + 1000 * (state.filter.decode(this.image) ?? 0);
    this.timeline.schedule(end, () => this.#switchTo(this.image.get(LEVELS) ?? 0, end));
  }

  protected override startFault(options: Properties, now: number): object {
    const input = options.choice('input', Object.keys(state.inputs) as (keyof typeof state.inputs)[], 'di2');
    const switchInput = (isOn: boolean, at: number): void => {
      this.put(state.inputs[input], isOn);
      this.react(at);
    };
    switchInput(true, now);
    this.timeline.schedule(now + FAULT_LASTS, (at) => switchInput(false, at));
    return { input };
  }

  #switchTo(raw: number, at: number): void {
    if (raw === this.#stage.raw) return;
    this.#stage.apply(raw, at);
    this.move(at);
    for (const delay of SETTLING_TIMES) this.timeline.schedule(at + delay, (later) => this.move(later));
  }

  #clear(side: number): void {
    const levels = filteredWord.decode(this.image) ?? 0;
    this.image.store('holding', side, [levels, levels]);
  }
}
