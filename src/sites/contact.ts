import type { Account } from './ledger';
import { Presence } from './presence';
import type { EventId, Offer } from './protocol';

/** The runs of a site whose offers are remembered. */
const MAX_RUNS = 10;

interface LastState {
  readonly timestamp: unknown;
  /** `stale`: the broker had kept it. `asked`: the site has been asked to send it again. */
  age: 'live' | 'stale' | 'asked';
}

/** What a centre knows of a site since it started. */
export class Contact {
  readonly account: Account;
  readonly presence = new Presence();
  /** The whole topics of its states, which the broker retains. */
  readonly retained = new Set<string>();
  /** Messages that it was last asked for. */
  asked = 0;
  /** By unique topic. */
  readonly #states = new Map<string, LastState>();
  /** The number of each run's last offer. The latest run is last. */
  readonly #runs = new Map<string, number>();

  constructor(account: Account) {
    this.account = account;
  }

  /** The unique topics of its devices. */
  get devices(): string[] {
    return [...this.#states.keys()];
  }

  /** Tells whether the broker had kept it, so that it may be of any age. */
  hearState(device: string, timestamp: unknown, isRetained: boolean): boolean {
    const last = this.#states.get(device);
    // With MQTT 5, live states can have the flag too. But the broker keeps only one for each topic.
    const isStale = isRetained && (!last || (last.age !== 'asked' && last.timestamp === timestamp));
    this.#states.set(device, { timestamp, age: isStale ? 'stale' : 'live' });
    return isStale;
  }

  /** Of the states that it offers, those that it should send again. */
  askForStates(offered: Offer['states']): string[] {
    return Object.keys(offered).filter((device) => {
      const last = this.#states.get(device);
      const [ours, theirs] = [last?.timestamp, offered[device]].map((time) => Date.parse(String(time)));
      if (last?.age === 'live' && !(Number(ours) < Number(theirs))) return false;
      this.#states.set(device, { timestamp: last?.timestamp, age: 'asked' });
      return true;
    });
  }

  /** Its alarms are stale from now on, so it is asked for its states when it is back. */
  forgetStates(): void {
    this.#states.clear();
  }

  /**
   * Tells whether a run goes on although a later one has begun, so that two sites have this name.
   * @param serial the offer's run and number. An earlier release gives none.
   */
  hearOffer(serial: EventId | undefined): boolean {
    const [run, number] = serial ?? ['', (this.#runs.get('') ?? 0) + 1];
    const last = this.#runs.get(run);
    // The broker has sent it twice.
    if (last !== undefined && number <= last) return false;
    const isSecond = last !== undefined && [...this.#runs.keys()].at(-1) !== run;
    this.#runs.delete(run);
    this.#runs.set(run, number);
    for (const old of [...this.#runs.keys()].slice(0, -MAX_RUNS)) this.#runs.delete(old);
    return isSecond;
  }
}
