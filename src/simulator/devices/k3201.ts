import { MANUFACTURER } from '../../devices/k3201/functions';
import { k3201 } from '../../devices/k3201/model';
import { ACCUMULATORS } from '../../devices/k3201/pulses';
import { settings } from '../../devices/k3201/settings';
import { filteredWord, FIRST_COPY_OF_WORDS, LEVELS, PULSES, state, WORDS } from '../../devices/k3201/state';
import type { Properties } from '../../support/properties';
import { encodeText } from '../../support/windows1251';
import { parametersOf, serveRegisters } from '../register-server';
import { K3201Remote } from '../remote/k3201';
import { SimulatedDevice, type Surroundings } from '../simulated-device';
import { InputStage, SETTLING_TIMES } from './k3201-inputs';

const INPUTS_ON_AT_START = 0b0101;
const FAULT_LASTS = 10_000;
const NAME = encodeText('СИНКРОСС К-3201 (имитатор)') ?? [];

export class SimulatedK3201 extends SimulatedDevice {
  readonly #stage = new InputStage();

  constructor(surroundings: Surroundings) {
    super(k3201, surroundings);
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
    new K3201Remote(this);
  }

  protected move(now: number): void {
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

  protected startFault(options: Properties, now: number): object {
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
