import { DAY, HOUR, MINUTE, SECOND } from '../../../src/history/trends/bucket';
import type { Period } from '../../../src/history/types';
import type { Failure } from '../../screen/protocol';
import {
  SPANS,
  type TrendChoice,
  type TrendPoint,
  type TrendView,
  type TrendWindow,
} from '../../screen/trend-protocol';
import { failureOf, type Link } from '../common/link';
import { shallowRef } from '../common/vue';

/** Milliseconds that a pinch or a held key must rest before Node-RED is asked. */
const REST = 120;
const RETRY = 5 * SECOND;

export const clamp = (value: number, least: number, most: number): number =>
  Math.min(most, Math.max(least, value));

/** A question that is asked again and again. Only the answer to the last asking counts. */
class Asked<Answer> {
  readonly answer = shallowRef<Answer>();
  readonly failure = shallowRef<Failure>();
  /** On the browser's steady clock. */
  dueAt = 0;
  private number = 0;

  /** An answer that is on its way will be dropped. */
  cancel(): number {
    this.dueAt = Infinity;
    return ++this.number;
  }

  /** @param take gives the milliseconds after which to ask again */
  ask(asking: Promise<Answer>, take: (answer: Answer) => number): void {
    const own = this.cancel();
    asking.then(
      (answer) => {
        if (own !== this.number) return;
        [this.answer.value, this.failure.value] = [answer, undefined];
        this.dueAt = performance.now() + take(answer);
      },
      (error: unknown) => {
        if (own !== this.number) return;
        [this.failure.value, this.dueAt] = [failureOf(error), performance.now() + RETRY];
      },
    );
  }
}

/** What the chart of one open device shows. */
export class TrendState {
  readonly choice = new Asked<TrendChoice>();
  readonly view = new Asked<TrendView>();
  readonly points = shallowRef<readonly TrendPoint[]>([]);
  readonly window = shallowRef<TrendWindow>({ span: HOUR });
  /** The view is still that of another window, or of other points. */
  readonly isBehind = shallowRef(true);
  /** The device whose points are offered, once the operator has chosen one. */
  readonly offered = shallowRef<string>();
  /** The time under the mouse, and the one that was clicked, tapped or reached by keys. */
  readonly hovered = shallowRef<number>();
  readonly pinned = shallowRef<number>();
  private hasPoints = false;
  private records = '';
  private timer = 0;

  constructor(
    private readonly link: Link,
    readonly key: string,
  ) {}

  get period(): Period {
    const { span, to = this.view.answer.value?.to ?? 0 } = this.window.value;
    const end = this.window.value.to === undefined && this.isBehind.value ? this.now : to;
    return { from: end - span, to: end };
  }

  get cursor(): number | undefined {
    const { from, to } = this.period;
    return [this.hovered.value, this.pinned.value].find(
      (time) => time !== undefined && time >= from && time < to,
    );
  }

  /** By Node-RED's clock. The browser's may be wrong. */
  private get now(): number {
    return this.view.answer.value?.now ?? Date.now();
  }

  /** Call it at each beat. @param records differs when the device may have tripped */
  follow(records: string): void {
    const time = performance.now();
    // The history needs a moment to read the record.
    if (records !== this.records && this.view.dueAt < time + MINUTE)
      this.view.dueAt = Math.min(this.view.dueAt, time + 2 * SECOND);
    this.records = records;
    if (time >= this.choice.dueAt) this.offer(this.offered.value);
    if (time >= this.view.dueAt && this.hasPoints) this.askForView();
  }

  offer(device: string | undefined): void {
    this.offered.value = device;
    this.choice.ask(this.link.ask('trendChoice', { key: this.key, device }), ({ first }) => {
      if (!this.hasPoints && first.length > 0) this.showPoints(first);
      return this.hasPoints ? MINUTE : RETRY;
    });
  }

  showPoints(points: readonly TrendPoint[]): void {
    [this.points.value, this.hasPoints] = [points, true];
    this.askSoon();
  }

  /** A window that reaches the present follows it. */
  show(wanted: number, to = Infinity): void {
    const span = Math.round(clamp(wanted, SPANS.min, SPANS.max));
    this.window.value =
      to >= this.now ? { span } : { span, to: Math.round(Math.max(to, this.now - SPANS.max)) };
    this.askSoon();
  }

  /** It stays where it is, also if it reaches the present. */
  select({ from, to }: Period): void {
    const span = Math.round(Math.max(to - from, SPANS.min));
    this.window.value = { span, to: Math.round(Math.min((from + to + span) / 2, this.now)) };
    this.askSoon();
  }

  /** @param factor above 1 to come closer */
  zoom(factor: number, around = this.cursor): void {
    const { from, to } = this.period;
    const span = clamp((to - from) / factor, SPANS.min, SPANS.max);
    const fixed = around ?? (this.window.value.to === undefined ? undefined : (from + to) / 2);
    this.show(span, fixed === undefined ? undefined : fixed + ((to - fixed) * span) / (to - from));
  }

  /** @param share of the window's width */
  pan(share: number): void {
    const { from, to } = this.period;
    const end = to + share * (to - from);
    // Time has gone on since the step back.
    this.show(to - from, share > 0 && this.now - end < (to - from) / 4 ? undefined : end);
  }

  private askSoon(): void {
    this.isBehind.value = true;
    this.view.cancel();
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.askForView(), REST);
  }

  private askForView(): void {
    const points = this.points.value.map(({ id }) => id);
    this.view.ask(
      this.link.ask('trend', { key: this.key, points, ...this.window.value }),
      ({ step, now, to, warnings }) => {
        this.isBehind.value = false;
        if (warnings.length > 0) return clamp(step, RETRY, MINUTE);
        // What is long past gains nothing, and would lose its seconds as it ages.
        return now - to > MINUTE ? DAY : clamp(step, SECOND, MINUTE / 2);
      },
    );
  }
}
