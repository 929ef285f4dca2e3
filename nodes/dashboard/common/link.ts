import { valueAt } from '../../../src/support/tree';
import { withChange } from '../../screen/changes';
import {
  ANSWER_EVENT,
  BEAT_PERIOD,
  type Answer,
  type Beat,
  type Failure,
  type Requests,
  type ScreenMessage,
} from '../../screen/protocol';
import { useSocket, type Socket } from './socket';
import { language, say } from './texts';
import { onScopeDispose, shallowRef } from './vue';

/** After so long without news, all that a widget shows is old. In milliseconds, as is the next. */
const LONGEST_SILENCE = 3 * BEAT_PERIOD;
const ANSWER_TIMEOUT = 120_000;

export class Refusal extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

export function failureOf(error: unknown): Failure {
  return error instanceof Refusal ? error.failure : { code: '', brief: String(error), message: '' };
}

const noAnswer = (code: 'NO_ANSWER' | 'NOT_SENT'): Refusal =>
  new Refusal({ code, brief: say('no answer from Node-RED', 'нет ответа от Node-RED'), message: '' });

type Settle = (answer: Answer | Refusal) => void;

const PAGE = Math.random().toString(36).slice(2);
let requests = 0;

/** A widget's line to its screen node. Make it while the widget is set up. */
export class Link {
  readonly status = shallowRef<'waiting' | 'live' | 'lost'>('waiting');
  /** By the browser's clock. */
  readonly heardAt = shallowRef<Date>();
  /** False once the widget has been deleted from the flows. */
  readonly isDeployed = shallowRef(true);
  /** Whether it asks also while the tab shows another page. */
  worksUnseen = false;
  private readonly views = shallowRef(0);
  private readonly socket: Socket;
  /** By page and number, with as much of the answer as has come. */
  private readonly waiting = new Map<string, { settle: Settle; text: string }>();
  /** By command, the last answer. */
  private readonly followed = new Map<string, { number: number; value: unknown }>();
  private refresh: (beat: Beat) => Promise<void> | void = () => undefined;
  private lastRefresh = Promise.resolve();
  private isRefreshDue = false;
  private beat: Beat | undefined;
  private silence = 0;

  constructor(private readonly widgetId: string) {
    this.socket = useSocket(
      (event, ...values) => {
        if (event === ANSWER_EVENT) this.takePart(...(values as unknown as [string, string]));
        else if (event === `msg-input:${widgetId}`) this.takeBeat(values[0]);
        else if (event === 'ui-config')
          this.isDeployed.value = valueAt(values[1], ['widgets', widgetId]) !== undefined;
      },
      () => this.lose(),
    );
    this.expectNews();
    onScopeDispose(() => clearTimeout(this.silence));
  }

  get isLive(): boolean {
    return this.status.value === 'live';
  }

  get isShown(): boolean {
    return this.views.value > 0;
  }

  countView(step: 1 | -1): void {
    this.views.value += step;
    if (step > 0) void this.refreshNow();
  }

  /** The widget counts as live only while this succeeds. Beats drive it, because a hidden tab's timers hardly run. */
  onBeat(refresh: (beat: Beat) => Promise<void> | void): void {
    this.refresh = refresh;
  }

  /** Rejects with a `Refusal`. */
  async ask<C extends keyof Requests>(command: C, payload: Requests[C][0]): Promise<Requests[C][1]> {
    return withChange(undefined, await this.send(command, payload, ++requests, null));
  }

  /** The same for a question that is asked again and again. Only what has changed is sent. */
  async follow<C extends keyof Requests>(command: C, payload: Requests[C][0]): Promise<Requests[C][1]> {
    const [last, number] = [this.followed.get(command), ++requests];
    const value = withChange(last?.value, await this.send(command, payload, number, last?.number ?? 0));
    this.followed.set(command, { number, value });
    return value;
  }

  /** Without waiting for the next beat. Resolves after a refresh that has begun since this call. */
  refreshNow(): Promise<void> {
    if (this.isRefreshDue) return this.lastRefresh;
    this.isRefreshDue = true;
    return (this.lastRefresh = this.lastRefresh.then(() => this.refreshOnce()));
  }

  private async refreshOnce(): Promise<void> {
    this.isRefreshDue = false;
    if (!this.beat) return;
    if (!this.isShown && !this.worksUnseen) {
      this.status.value = 'waiting';
      this.expectNews();
      return;
    }
    try {
      await this.refresh(this.beat);
      this.status.value = 'live';
      this.heardAt.value = new Date();
      this.expectNews();
    } catch {
      // No handling is needed: without news, the widget soon shows that its data is old.
    }
  }

  private send(
    command: string,
    payload: unknown,
    number: number,
    since: number | null,
  ): Promise<Answer['change']> {
    // The socket would keep the message, and send it at some later time.
    if (!this.socket.connected || !this.beat) return Promise.reject(noAnswer('NOT_SENT'));
    const request = { page: PAGE, number, stamp: this.beat.stamp, since };
    const id = `${PAGE} ${number}`;
    return new Promise((resolve, reject) => {
      const settle: Settle = (answer) => {
        clearTimeout(timer);
        this.waiting.delete(id);
        if (answer instanceof Refusal) reject(answer);
        else if (answer.failure) reject(new Refusal(answer.failure));
        else resolve(answer.change);
      };
      const timer = window.setTimeout(() => settle(noAnswer('NO_ANSWER')), ANSWER_TIMEOUT);
      this.waiting.set(id, { settle, text: '' });
      this.socket.emit('widget-send', this.widgetId, { command, payload, request });
    });
  }

  private takePart(id: string, part: string, askForMore?: () => void): void {
    const waiting = this.waiting.get(id);
    if (!waiting) return;
    waiting.text += part;
    if (askForMore) askForMore();
    else waiting.settle(JSON.parse(waiting.text) as Answer);
  }

  private takeBeat({ beat }: ScreenMessage = {}): void {
    if (!beat) return;
    this.beat = beat;
    language.value = beat.language;
    void this.refreshNow();
  }

  private expectNews(): void {
    clearTimeout(this.silence);
    this.silence = window.setTimeout(() => this.lose(), LONGEST_SILENCE);
  }

  private lose(): void {
    this.status.value = 'lost';
    // A refresh that needs no answer must not pass for news.
    this.beat = undefined;
    for (const { settle } of [...this.waiting.values()]) settle(noAnswer('NO_ANSWER'));
    this.expectNews();
  }
}
