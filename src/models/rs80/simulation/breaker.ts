import { settings } from '../settings';
import { state } from '../state';
import { decode } from '../../../registers/description';
import type { Properties } from '../../../support/properties';
import type { SimulatedDevice } from '../../../simulator/simulated-device';

const INPUTS = ['di1', 'di2', 'di3', 'di4'] as const;
const WIRINGS = ['', ...INPUTS, ...INPUTS.map((input) => `${input}Inverted`)];
const MECHANISMS = ['free', 'stuck', 'stuckHalfway'] as const;
/** Milliseconds for which neither contact is made. */
const TRAVEL_TIME = 50;

export const ENDS = ['closed', 'open'] as const;
export type End = (typeof ENDS)[number];

/** The breaker beside a simulated РС80, and its auxiliary contacts. */
export class SimulatedBreaker {
  position: End | 'moving' = 'closed';
  readonly #device: SimulatedDevice;
  /** Until they are wired, the one contact is on the input that the relay's own setting names. */
  #wiring: Partial<Record<End, string>> | undefined;
  #mechanism: (typeof MECHANISMS)[number] = 'free';
  #moves = 0;

  constructor(device: SimulatedDevice) {
    this.#device = device;
    device.switches
      .set('closedInput', (options, name) => this.#wire('closed', options, name))
      .set('openInput', (options, name) => this.#wire('open', options, name))
      .set('breaker', (options, name) => (this.#mechanism = options.choice(name, MECHANISMS)));
  }

  get isStuck(): boolean {
    return this.#mechanism !== 'free';
  }

  /** Whether current can flow. */
  get conducts(): boolean {
    return this.position === 'closed';
  }

  /** Whether this input is on once the breaker is open; undefined if it is no contact's. */
  inputWhenOpen(input: string): boolean | undefined {
    return this.#inputsAt('open').get(input);
  }

  move(to: End, at: number): void {
    if (this.#mechanism === 'stuck' || this.position === to) return;
    const move = ++this.#moves;
    this.#show(this.#wiring || this.isStuck ? 'moving' : to);
    if (this.isStuck) return;
    this.#device.timeline.schedule(at + TRAVEL_TIME, () => {
      if (move === this.#moves && this.position === 'moving') this.#show(to);
    });
  }

  /** As a person at the breaker would, whatever its mechanism does. */
  moveByHand(to: End): void {
    this.#moves++;
    if (this.position !== to) this.#show(to);
  }

  /** Takes the end that its contacts show, if a user has set them to one. */
  followContacts(): void {
    const inputs: Readonly<Record<string, boolean | null>> = decode(state.inputs, this.#device.image);
    const shown = ENDS.filter((end) =>
      [...this.#inputsAt(end)].every(([name, isOn]) => (inputs[name] ?? isOn) === isOn),
    );
    const [end] = shown;
    if (end && shown.length === 1) this.moveByHand(end);
  }

  #wire(end: End, options: Properties, name: string): void {
    this.#wiring = { ...this.#wiring, [end]: options.choice(name, WIRINGS) };
    this.#show(this.position);
  }

  #inputsAt(position: End | 'moving'): Map<string, boolean> {
    const { breakerContact } = settings.autoreclose;
    const wiring = this.#wiring ?? { closed: String(breakerContact.decode(this.#device.image)) };
    return new Map(
      Object.entries(wiring).map(([end, input]) => [
        input.replace('Inverted', ''),
        (end === position) !== input.endsWith('Inverted'),
      ]),
    );
  }

  #show(position: End | 'moving'): void {
    this.position = position;
    this.#device.circuit?.invalidate();
    const levels = this.#inputsAt(position);
    for (const input of INPUTS) {
      const level = levels.get(input);
      if (level !== undefined) state.inputs[input].encode(level, this.#device.image);
    }
  }
}
