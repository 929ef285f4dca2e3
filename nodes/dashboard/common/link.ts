import {
  BEAT_PERIOD,
  type Beat,
  type Failure,
  type Requests,
  type ScreenMessage,
} from '../../screen/protocol';
import { useSocket, type Socket } from './socket';
import { language, say } from './texts';
import { onUnmounted, shallowRef } from './vue';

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

/** A widget's line to its screen node. Make it while the widget is set up. */
export class Link {
  readonly status = shallowRef<'waiting' | 'live' | 'lost'>('waiting');
  /** By the browser's clock. */
  heardAt: Date | undefined;
  private readonly page = Math.random().toString(36).slice(2);
  private readonly socket: Socket;
  private readonly waiting = new Map<number, (answer: ScreenMessage | Refusal) => void>();
  private refresh: (beat: Beat) => Promise<void> | void = () => undefined;
  private isRefreshing = false;
  private beat: Beat | undefined;
  private requests = 0;
  private silence = 0;

  constructor(private readonly widgetId: string) {
    this.socket = useSocket(
      (event, msg: ScreenMessage) => event === `msg-input:${widgetId}` && this.take(msg),
      () => this.lose(),
    );
    this.expectNews();
    onUnmounted(() => clearTimeout(this.silence));
  }

  get isLive(): boolean {
    return this.status.value === 'live';
  }

  /** The widget counts as live only while this succeeds. Beats drive it, because a hidden tab's timers hardly run. */
  onBeat(refresh: (beat: Beat) => Promise<void> | void): void {
    this.refresh = refresh;
  }

  ask<C extends keyof Requests>(command: C, payload: Requests[C][0]): Promise<Requests[C][1]> {
    return this.send(command, payload);
  }

  /** Rejects with a `Refusal`. */
  send(command: string, payload: unknown): Promise<unknown> {
    // The socket would keep the message, and send it at some later time.
    if (!this.socket.connected || !this.beat) return Promise.reject(noAnswer('NOT_SENT'));
    const request = { page: this.page, number: ++this.requests, stamp: this.beat.stamp };
    return new Promise((resolve, reject) => {
      const settle = (answer: ScreenMessage | Refusal): void => {
        clearTimeout(timer);
        this.waiting.delete(request.number);
        if (answer instanceof Refusal) reject(answer);
        else if (answer.failure) reject(new Refusal(answer.failure));
        else resolve(answer.payload);
      };
      const timer = window.setTimeout(() => settle(noAnswer('NO_ANSWER')), ANSWER_TIMEOUT);
      this.waiting.set(request.number, settle);
      this.socket.emit('widget-send', this.widgetId, { command, payload, request });
    });
  }

  /** Without waiting for the next beat. */
  async refreshNow(): Promise<void> {
    if (!this.beat || this.isRefreshing) return;
    this.isRefreshing = true;
    try {
      await this.refresh(this.beat);
      this.status.value = 'live';
      this.heardAt = new Date();
      this.expectNews();
    } catch {
      // No handling is needed: without news, the widget soon shows that its data is old.
    } finally {
      this.isRefreshing = false;
    }
  }

  private take(msg: ScreenMessage): void {
    if (msg.request?.page === this.page) this.waiting.get(msg.request.number)?.(msg);
    if (!msg.beat) return;
    this.beat = msg.beat;
    language.value = msg.beat.language;
    void this.refreshNow();
  }

  private expectNews(): void {
    clearTimeout(this.silence);
    this.silence = window.setTimeout(() => this.lose(), LONGEST_SILENCE);
  }

  private lose(): void {
    this.status.value = 'lost';
    for (const settle of [...this.waiting.values()]) settle(noAnswer('NO_ANSWER'));
    this.expectNews();
  }
}
