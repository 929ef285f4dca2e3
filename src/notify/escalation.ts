import { languageOfRow, rowOfTransition, type AlarmRow } from '../live/alarm-row';
import { recognise, type InputMessage } from '../live/message';
import { occurrenceOf, type Occurrence } from '../live/occurrence';
import { Saver } from '../storage/saver';
import { MemoryStore, type Store } from '../storage/store';
import { systemClock, type Clock, type Timer } from '../support/clock';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en, label, type Language } from '../support/label';
import { Notifier } from '../support/notifier';
import { isRecord } from '../support/typed-values';
import { newCode } from './code';
import { readNotifyConfig, type CheckedNotifyConfig, type NotifyConfig, type Recipient } from './config';
import { Contact, type Due } from './contact';
import type { Coded, Memory, Tracked } from './memory';
import { isAutomatic, readReply, type ReplyMessage } from './reply';
import { testWording, wordingOf, type Wording } from './text';
import { Tracker, type ListView } from './tracker';

export interface Notification extends Wording {
  readonly to: Recipient;
  readonly alarms: readonly AlarmRow[];
  /** Null if there is nothing to acknowledge. */
  readonly code: string | null;
}

export interface EscalationParts {
  readonly clock?: Clock;
  readonly store?: Store<Memory>;
  /** The lists of this process that feed it. */
  readonly lists?: () => readonly ListView[];
  /** False while a message could be lost on its way, or a list is not restored yet. */
  readonly isReady?: () => boolean;
}

/** Milliseconds between two looks at the lists, and between two looks while nothing can be sent. */
const PERIOD = { usual: 1000, unready: 100 };
/** Milliseconds. A host that starts with a wrong clock loses no more than this of a step's time. */
const SAVE_PERIOD = 60_000;
const RETRY_TIME = 60_000;

const OLD_CODE = label(
  'The reply has no valid code, so nothing is acknowledged. A code ends when its alarms are acknowledged or raised again. Answer the latest message.',
  'В ответе нет действующего кода, ничего не квитировано. Код перестаёт действовать, когда его сигналы квитированы или возникли снова. Ответьте на последнее сообщение.',
);
const AUTOMATIC = label(
  'The reply looks like an automatic one, or like the message itself, so nothing is acknowledged. Send the code alone.',
  'Ответ похож на автоматический или на само сообщение, ничего не квитировано. Отправьте только код.',
);

/** Tells people of the alarms that nobody has acknowledged, one step after another. */
export class Escalation {
  readonly messages = new Notifier<Notification>();
  /** A STORAGE error, once for each spell of trouble. Messages go out meanwhile. */
  readonly problems: Notifier<unknown>;
  /** Fires about once a second. `summary` may have changed. */
  readonly reviewed = new Notifier();
  /** Feed it only after this. Never rejects. */
  readonly restored: Promise<void>;
  readonly config: CheckedNotifyConfig;
  /** Of the list that was heard last. */
  language: Language = 'en-US';
  readonly #clock: Clock;
  readonly #lists: () => readonly ListView[];
  readonly #isReady: () => boolean;
  readonly #tracker: Tracker;
  readonly #contacts: Contact[];
  readonly #saver: Saver;
  #codes: Coded[] = [];
  /** From the steady clock to the one of the stored times. */
  #offset: number;
  #saved: Pick<Memory, 'now' | 'epoch'> | undefined;
  #timer: { at: number; timer: Timer } | undefined;
  #isClosed = false;

  /** Throws BAD_CONFIG. */
  constructor(config: NotifyConfig, parts: EscalationParts = {}) {
    const { clock = systemClock, store = new MemoryStore<Memory>(), lists = () => [] } = parts;
    this.config = readNotifyConfig(config);
    [this.#clock, this.#lists, this.#isReady] = [clock, lists, parts.isReady ?? (() => true)];
    this.#offset = -clock.now();
    this.#contacts = Contact.allOf(this.config);
    this.#tracker = new Tracker(this.config, () => this.#now);
    this.#saver = new Saver(clock, async () => {
      const times = { now: this.#now, epoch: clock.epoch() };
      const usage = Object.fromEntries(this.#contacts.map(({ key, usage }) => [key, usage]));
      await store.save(
        structuredClone({
          ...times,
          ...this.#tracker.save(),
          codes: this.#codes,
          usage,
          isStopped: this.#isClosed,
        }),
      );
      this.#saved = times;
    });
    this.problems = this.#saver.problems;
    this.#tracker.changed.listen(() => this.#saver.ask());
    this.restored = store.load().then(({ data, problem }) => {
      if (problem) this.problems.notify(problem);
      if (data) this.#restore(data);
      // Shows at once whether the file can be written.
      this.#saver.ask();
      this.#reviewIn(0);
    });
  }

  get summary(): { waiting: number; held: number; failed: Recipient[]; isSaved: boolean | undefined } {
    return {
      waiting: this.#tracker.waiting.length,
      held: Math.max(...this.#contacts.map(({ usage }) => usage.held)),
      failed: this.#contacts.flatMap(({ to, hasFailed }) => (hasFailed ? [to] : [])),
      isSaved: this.#saver.isFailing ? false : this.#saved && true,
    };
  }

  /** Takes an alarm list's transition, and passes over our other messages. Throws BAD_INPUT. */
  take(input: InputMessage): void {
    const { payload } = input;
    const isTransition = isRecord(payload) && 'transition' in payload;
    // One that a flow has made may name nothing but its alarm.
    const message = recognise(
      isTransition ? { ...input, payload: { source: '', point: payload.id, ...payload } } : input,
    );
    if (!message || (isTransition && !(message.kind === 'event' && rowOfTransition(message)))) {
      throw badInput(
        en`${quote(input.payload)} is not an alarm’s transition. Wire output 2 of the alarm list here. For a person’s answer, set msg.command to reply.`
          .ru`${quote(input.payload)} — не переход сигнала. Подключите сюда выход 2 списка сигналов. Для ответа человека задайте msg.command равным reply.`,
      );
    }
    if (message.kind !== 'event') return;
    this.#tracker.take(message, this.#lists());
    if (message.tripId !== null) this.#saver.ask(true);
    this.#reviewIn(Math.min(PERIOD.unready, 1000 * this.config.gather));
  }

  /** Ends the escalation of what a person's answer names, and gives what its list is to acknowledge. Throws BAD_INPUT. */
  reply(message: ReplyMessage): { alarms: Occurrence[]; user: string } {
    const reply = readReply(message);
    this.#tracker.compare(this.#lists());
    const named = this.#codes.filter(({ code }) => reply.codes.has(code));
    const alarms = this.#alarmsOf(named);
    if (alarms.length === 0) throw badInput(OLD_CODE);
    if (named.some((sent) => isAutomatic(reply, sent))) throw badInput(AUTOMATIC);
    // Each recipient has a code of its own.
    const user =
      reply.user ?? String(this.#contacts.find(({ key }) => key === named[0]?.recipient)?.to ?? '');
    for (const alarm of alarms) this.#tracker.end(alarm, { how: 'replied', user });
    this.#saver.ask(true);
    this.#reviewIn(0);
    return { alarms: alarms.map(({ row }) => occurrenceOf(row)), user };
  }

  /** A message could not be sent. Its alarms are told again in a minute. Throws BAD_INPUT. */
  fail({ to, code }: { to?: unknown; code?: unknown }): Recipient {
    const sent = this.#codes.filter((one) => one.code === code);
    const contact = this.#contacts.find(({ key }) => key === (sent[0]?.recipient ?? Contact.keyOf(to)));
    if (!contact) {
      throw badInput(
        en`${quote(to)} is in no step. Keep msg.to and msg.code of the message that failed.`
          .ru`Получателя ${quote(to)} нет ни в одном шаге. Сохраните msg.to и msg.code неотправленного сообщения.`,
      );
    }
    const isUnreported = ({ progress }: Tracked): boolean => progress[contact.key]?.retryAt === undefined;
    contact.hasFailed = true;
    contact.retry(this.#alarmsOf(sent).filter(isUnreported), this.#now + RETRY_TIME);
    this.#saver.ask(true);
    this.#reviewIn(0);
    return contact.to;
  }

  /** Sends a test message to everybody, whatever the limit. */
  test(station: string | null = null): Recipient[] {
    const wording = testWording(station ?? this.config.place, this.language);
    return this.#contacts.map((contact) => {
      contact.hasFailed = false;
      this.messages.notify({ ...wording, to: contact.to, alarms: [], code: null });
      return contact.to;
    });
  }

  /** Resolves once all that it has taken is on the disk. False if it is closed before that. */
  async untilStored(): Promise<boolean> {
    await this.restored;
    return this.#saver.untilSaved();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#timer?.timer.cancel();
    await this.restored;
    this.#saver.ask();
    await this.#saver.close();
  }

  get #now(): number {
    return this.#clock.now() + this.#offset;
  }

  /** The time that it was down counts by the host's clock, unless that has gone back. */
  #restore(memory: Memory): void {
    this.#offset = memory.now + Math.max(0, this.#clock.epoch() - memory.epoch) - this.#clock.now();
    this.#tracker.restore(memory);
    this.#codes = memory.codes;
    for (const contact of this.#contacts) contact.usage = memory.usage[contact.key] ?? contact.usage;
  }

  /** Those that still wait as they were in these messages. */
  #alarmsOf(messages: readonly Coded[]): Tracked[] {
    const nameOf = ({ serial, raisings }: Coded['alarms'][number]): string => `${serial} ${raisings}`;
    const named = new Set(messages.flatMap(({ alarms }) => alarms.map(nameOf)));
    return this.#tracker.waiting.filter((alarm) => named.has(nameOf(alarm)));
  }

  #reviewIn(delay: number): void {
    const at = this.#now + delay;
    if (this.#isClosed || (this.#timer && this.#timer.at <= at)) return;
    this.#timer?.timer.cancel();
    this.#timer = { at, timer: this.#clock.after(delay, () => this.#review()) };
  }

  #review(): void {
    this.#timer = undefined;
    const isReady = this.#isReady();
    this.#reviewIn(isReady ? PERIOD.usual : PERIOD.unready);
    if (isReady) this.#sendDue();
    this.reviewed.notify();
  }

  #sendDue(): void {
    const lists = this.#lists();
    this.#tracker.compare(lists);
    const [now, alarms] = [this.#now, this.#tracker.all];
    for (const contact of this.#contacts) {
      const { held } = contact.usage;
      for (let due = contact.next(alarms, now); due; due = contact.next(alarms, now))
        this.#send(contact, due);
      if (contact.usage.held !== held) this.#saver.ask();
    }
    const timesOf = (alarm: Tracked): number[] => this.#contacts.map((contact) => contact.dueAt(alarm));
    this.#tracker.forget((alarm) => timesOf(alarm).some(Number.isFinite), lists);
    const next = alarms
      .flatMap(timesOf)
      .reduce((first, at) => (at > now && at < first ? at : first), Infinity);
    this.#reviewIn(Math.min(next - now, PERIOD.usual));

    // A restart must not take a step of the host's clock for time that it was down.
    const { now: savedAt, epoch } = this.#saved ?? { now, epoch: this.#clock.epoch() };
    const hasJumped = Math.abs(this.#clock.epoch() - epoch - (now - savedAt)) > PERIOD.usual;
    if (hasJumped || (next < Infinity && now - savedAt > SAVE_PERIOD)) this.#saver.ask();
  }

  /** It is sent first and stored afterwards: a crash may repeat a message, but never loses one. */
  #send({ to, key }: Contact, due: Due): void {
    const [first] = due.alarms;
    const waiting = due.alarms.filter(({ ending }) => !ending);
    const code = waiting.length > 0 ? newCode() : null;
    const language = (this.language = first ? languageOfRow(first.row) : this.language);
    const wording = wordingOf({
      ...due,
      code,
      language,
      place: this.config.place,
      epoch: this.#clock.epoch(),
    });
    const alarms = waiting.map(({ serial, raisings }) => ({ serial, raisings }));
    const current = new Map(this.#tracker.waiting.map(({ serial, raisings }) => [serial, raisings]));
    this.#codes = this.#codes.filter((sent) =>
      sent.alarms.some((one) => current.get(one.serial) === one.raisings),
    );
    if (code)
      this.#codes.push({ code, recipient: key, subject: wording.subject, text: wording.text, alarms });
    this.messages.notify({ ...wording, to, code, alarms: due.alarms.map(({ row }) => row) });
    this.#saver.ask(true);
  }
}
