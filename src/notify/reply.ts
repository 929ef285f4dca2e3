// What a person has answered, by SMS, mail or Telegram.
import { valueAt } from '../support/tree';
import { isRecord, readText } from '../support/typed-values';
import { userOf } from '../support/user';
import { codesIn } from './code';
import type { Coded } from './memory';

/** A text, a mail as node-red-node-email gives it, or a Telegram message or update in `payload`. */
export interface ReplyMessage {
  readonly payload?: unknown;
  readonly topic?: unknown;
  readonly from?: unknown;
  readonly header?: unknown;
  readonly html?: unknown;
  readonly user?: unknown;
  /** Where node-red-contrib-telegrambot puts Telegram's own message. */
  readonly originalMessage?: unknown;
}

export interface Reply {
  readonly subject: string;
  readonly body: string;
  readonly codes: ReadonlySet<string>;
  readonly user: string | undefined;
  /** The flow has said who answers. */
  readonly isVouchedFor: boolean;
  /** Its headers or its sender say that no person wrote it. */
  readonly isMarkedAutomatic: boolean;
}

/** Characters. A mail may be of any size. */
const MOST_READ = 50_000;
const ANSWER = /^(\[[^\]]*\] ?)?(re|aw|отв|ответ|на) ?(\[\d+\])?:/;
const MACHINE = /^(mailer-daemon|postmaster|no-?reply|do-?not-?reply)\b/i;
const AUTOMATIC_HEADERS = ['x-autoreply', 'x-autorespond', 'x-failed-recipients'];
// prettier-ignore
const AUTOMATIC_WORDS = new RegExp([
  'auto(matic|mated)?[ -]?(reply|response)', 'out of (the )?office', 'on (vacation|holiday|leave)',
  'undeliver', 'delivery (status|has failed|failed|failure|report)', 'returned mail', 'failure notice',
  '(not|n.t) (be )?delivered', '^(read|delivered|прочитано|доставлено):',
  'автоответ', 'автоматическ\\S+ ответ', 'в отпуске', 'нет на (рабочем )?месте', 'вне офиса',
  'не ?доставлен', 'не может быть доставлен', 'не удалось доставить', 'не удается доставить',
].join('|'));

const textOf = (value: unknown): string => (typeof value === 'string' ? value.slice(0, MOST_READ) : '');
/** Mail programs wrap lines anew. */
const plain = (text: string): string => text.replace(/\s+/g, ' ').trim().toLowerCase();

export function readReply(message: ReplyMessage): Reply {
  const { payload } = message;
  const chat = [message.originalMessage, valueAt(payload, ['message']), payload].find(isRecord) ?? {};
  const given = Buffer.isBuffer(payload) ? payload.toString('utf8', 0, MOST_READ) : payload;
  const bodies = [given, valueAt(payload, ['content']), chat.text, message.html];
  const [subject, body] = [textOf(message.topic), bodies.map(textOf).find(Boolean) ?? ''];
  const quoted = textOf(valueAt(chat, ['reply_to_message', 'text']));
  const sender = message.from ?? chat.from;
  const names = ['first_name', 'last_name'].flatMap((key) => readText(valueAt(sender, [key])) ?? []);
  return {
    subject: plain(subject),
    body: plain(body),
    codes: codesIn([subject, body, quoted].join('\n')),
    user: userOf(message) ?? userOf({ user: names.join(' ') || sender }),
    isVouchedFor: userOf(message) !== undefined && message.header === undefined,
    isMarkedAutomatic:
      valueAt(sender, ['is_bot']) === true ||
      MACHINE.test(textOf(sender)) ||
      hasAutomaticHeader(message.header),
  };
}

/** An out-of-office reply, a bounce, or the message itself. In doubt it is, and the escalation goes on. */
export function isAutomatic({ subject, body, isMarkedAutomatic, isVouchedFor }: Reply, sent: Coded): boolean {
  const [ourSubject, ourText] = [plain(sent.subject), plain(sent.text)];
  // A person may paste our text. Only a mail brings it back with its subject.
  const isOurs = !isVouchedFor && subject.endsWith(ourSubject) && body.includes(ourText);
  const ownWords = [subject, body].map((text) => text.replace(ourSubject, '').replace(ourText, ''));
  return (
    isMarkedAutomatic ||
    (isOurs && !ANSWER.test(subject)) ||
    ownWords.some((text) => AUTOMATIC_WORDS.test(text))
  );
}

function hasAutomaticHeader(header: unknown): boolean {
  if (!isRecord(header)) return false;
  const values = new Map(Object.entries(header).map(([name, value]) => [name.toLowerCase(), value]));
  const at = (name: string): string =>
    plain(textOf(valueAt(values.get(name), ['value']) ?? values.get(name)));
  return (
    !['', 'no'].includes(at('auto-submitted')) ||
    ['auto_reply', 'bulk', 'junk'].includes(at('precedence')) ||
    at('content-type').startsWith('multipart/report') ||
    AUTOMATIC_HEADERS.some((name) => values.has(name))
  );
}
