import type { CheckedNotifyConfig, Recipient } from './config';
import { maySend, noteSent } from './limit';
import type { Progress, Rank, Tracked, Usage } from './memory';
import { showsRecord, type Content } from './text';

/** Milliseconds in which acknowledgements join one message. */
const ENDING_WAIT = 500;
const UNTOLD: Progress = { told: 0, counted: 0, after: -1, severity: '' };

export type Due = Pick<Content, 'alarms' | 'isEnding' | 'held'>;

/** One recipient: what it is to be told, and whether its limit allows that. */
export class Contact {
  readonly to: Recipient;
  /** Under this it is stored. */
  readonly key: string;
  usage: Usage = { sent: [], held: 0 };
  /** Its last message could not be sent. */
  hasFailed = false;
  /** The milliseconds of its steps, rising. A second step is a reminder. */
  readonly #steps: number[];
  readonly #isFirst: boolean;
  readonly #perHour: number;

  static allOf(config: CheckedNotifyConfig): Contact[] {
    const recipients = new Map(config.steps.map(({ to }) => [Contact.keyOf(to), to]));
    return [...recipients.values()].map((to) => new Contact(to, config));
  }

  static keyOf(to: unknown): string {
    return `to ${String(to)}`;
  }

  private constructor(to: Recipient, { steps, perHour }: CheckedNotifyConfig) {
    this.to = to;
    this.key = Contact.keyOf(to);
    this.#steps = steps.flatMap((step) => (Contact.keyOf(step.to) === this.key ? 1000 * step.after : []));
    this.#isFirst = this.#steps[0] === 1000 * (steps[0]?.after ?? 0);
    this.#perHour = perHour;
  }

  /** When it is next to hear of the alarm, as far as the limit allows. Infinity for never. */
  dueAt(alarm: Tracked): number {
    const { told, after, retryAt = 0, knowsEnding } = this.#progressOf(alarm);
    const { since, readyAt, raisings, ending } = alarm;
    const step = this.#steps.find((one) => told < raisings || one > after) ?? Infinity;
    if (!ending) return Math.max(readyAt, retryAt, since + step);
    if (this.#missesTrip(alarm)) return Math.max(readyAt, retryAt);
    return told > 0 && !knowsEnding ? ending.at + ENDING_WAIT : Infinity;
  }

  /** Gives the next message, and counts it as sent. If the limit forbids it, its alarms are counted as held back. */
  next(all: readonly Tracked[], now: number): Due | undefined {
    const due = all.filter((alarm) => this.dueAt(alarm) <= now);
    const news = due.filter((alarm) => !alarm.ending || this.#missesTrip(alarm));
    const isEnding = news.length === 0 && due.length > 0;
    const alarms = isEnding ? due : news;
    const { held } = this.usage;
    if (alarms.length + held === 0) return undefined;
    const rank = isEnding ? 'other' : this.#rankOf(news);
    if (!maySend(this.usage, rank, this.#perHour, now)) {
      for (const alarm of news) this.#holdBack(alarm);
      return undefined;
    }
    alarms.sort((a, b) => this.#weightOf(b) - this.#weightOf(a));
    noteSent(this.usage, rank, now);
    this.hasFailed = false;
    for (const alarm of alarms) {
      const { raisings, since, row, ending } = alarm;
      const after = this.#steps.findLast((step) => since + step <= now) ?? -1;
      const knowsEnding = ending !== undefined;
      alarm.progress[this.key] = {
        told: raisings,
        counted: raisings,
        after,
        severity: row.severity,
        knowsEnding,
      };
    }
    return { alarms, isEnding, held };
  }

  /** The alarms are to be told again, and the failed message does not count towards the limit. */
  retry(alarms: readonly Tracked[], retryAt: number): void {
    if (alarms.length > 0) this.usage.sent.pop();
    for (const alarm of alarms) {
      const progress = this.#progressOf(alarm);
      alarm.progress[this.key] = { ...progress, told: alarm.raisings - 1, retryAt };
    }
  }

  #progressOf({ progress }: Tracked): Progress {
    return progress[this.key] ?? UNTOLD;
  }

  /** A trip that has ended is still told to the first step, and to whoever was due to hear of it before. */
  #missesTrip(alarm: Tracked): boolean {
    const { isTrip, raisings, since, ending } = alarm;
    const { told, counted } = this.#progressOf(alarm);
    if (!isTrip || !ending || told === raisings) return false;
    const isReached = since + (this.#steps[0] ?? 0) <= ending.at || ending.how === 'gone';
    return counted > 0 || (this.#isFirst && isReached);
  }

  #isKnown(alarm: Tracked): boolean {
    const { told, severity } = this.#progressOf(alarm);
    return told > 0 && severity === alarm.row.severity;
  }

  #rankOf(alarms: readonly Tracked[]): Rank {
    if (alarms.some(({ isTrip }) => isTrip)) return 'trip';
    return alarms.every((alarm) => this.#isKnown(alarm)) ? 'repeat' : 'other';
  }

  #weightOf(alarm: Tracked): number {
    const { isTrip, ending, row } = alarm;
    const hasCurrent = typeof row.current === 'number';
    const merits = [
      isTrip,
      !ending,
      row.severity === 'alarm',
      hasCurrent,
      showsRecord(alarm),
      !this.#isKnown(alarm),
    ];
    return merits.reduce((weight, merit) => 2 * weight + Number(merit), 0);
  }

  #holdBack(alarm: Tracked): void {
    const progress = this.#progressOf(alarm);
    this.usage.held += alarm.raisings - progress.counted;
    alarm.progress[this.key] = { ...progress, counted: alarm.raisings };
  }
}
