// The words of a message.
import { en, label, type Label, type Language } from '../support/label';
import type { Ending, Tracked } from './memory';

export interface Wording {
  readonly subject: string;
  /** It fits an SMS. */
  readonly text: string;
  /** The text, and under it all that it had no room for. */
  readonly details: string;
}

export interface Content {
  /** The most important first. */
  readonly alarms: readonly Tracked[];
  /** They are known to the recipient, who is to learn who took them. */
  readonly isEnding: boolean;
  readonly held: number;
  readonly code: string | null;
  readonly language: Language;
  /** For alarms that have no station. */
  readonly place: string;
  readonly epoch: number;
}

/** Characters: one SMS in its own alphabet, or two joined ones in Unicode. */
const LONGEST = { gsm: 160, unicode: 134 };
const GSM = /^[\n -Z_a-z]*$/;
/** Characters of a name, as they are tried. A cause gets twice as many. */
const WIDTHS = {
  usual: [Infinity, 48, 40, 36, 32, 28, 24],
  toNameMore: [20, 16],
  least: [20, 16, 12, 8, 5, 3],
};
const MOST_NAMES = 12;
const MOST_DETAILS = 100;
/** Milliseconds after which a time needs its date. */
const HALF_DAY = 43_200_000;
/** The end of a label that shows a record. */
const RECORD = / (at|в) \d\d:\d\d:\d\d[^:]{0,40}$/;

const fitsSms = (text: string): boolean => text.length <= LONGEST[GSM.test(text) ? 'gsm' : 'unicode'];

export const showsRecord = ({ row }: Pick<Tracked, 'row'>): boolean => RECORD.test(row.label);

const causeOf = ({ row }: Tracked): string => row.label.replace(RECORD, '');

/** A name on one line. It keeps the number at its end, by which like bays differ. */
function cut(name: string, width: number): string {
  // A mail node would take a text with a tag in it for HTML.
  const text = name.replace(/\s+/g, ' ').replace(/<(?=[a-z])/gi, '< ');
  if (text.length <= width) return text;
  const end = (width > 5 && /\d{1,3}\p{L}?$/u.exec(text)?.[0]) || '';
  return `${text.slice(0, width - 1 - end.length).replace(/[\uD800-\uDBFF ]$/, '')}.${end}`;
}

const joined = (parts: readonly (string | false | null | undefined)[], separator: string): string =>
  parts.filter(Boolean).join(separator);

function endingOf({ how, user }: Ending, width: number): Label {
  const name = user && cut(user, 2 * width);
  if (how === 'gone') return label('No longer in the list', 'Больше нет в списке');
  if (how === 'shelved')
    return name ? en`Shelved by ${name}`.ru`Отложено: ${name}` : label('Shelved', 'Отложено');
  return name ? en`Acknowledged by ${name}`.ru`Квитировано: ${name}` : label('Acknowledged', 'Квитировано');
}

class Writer {
  readonly #content: Content;
  readonly #width: number;

  constructor(content: Content, width: number) {
    [this.#content, this.#width] = [content, width];
  }

  /** @param shown how many alarms are named */
  text(others: 'whole' | 'causes' | 'names', shown = Infinity): string {
    const { alarms, held, code, place } = this.#content;
    const [first, ...rest] = alarms.slice(0, shown);
    const names = [
      ...new Set(rest.map((alarm) => this.#placeOf(alarm) || cut(causeOf(alarm), 2 * this.#width))),
    ].join(', ');
    const more = alarms.length - shown;
    const lines = [
      this.#heading,
      first ? this.#line(first, true) : cut(place, this.#width),
      ...(others === 'names'
        ? [names && this.#say(en`Also ${names}`.ru`Также ${names}`)]
        : rest.map((alarm) => this.#line(alarm, others === 'whole'))),
      more > 0 && this.#say(en`+${more} more`.ru`Ещё ${more}`),
      held > 0 && this.#say(en`Held back: ${held}`.ru`Задержано: ${held}`),
      code && this.#say(en`Reply ${code}`.ru`Ответьте ${code}`),
    ];
    return joined(lines, '\n');
  }

  get subject(): string {
    const { alarms, code } = this.#content;
    const [first] = alarms;
    if (!first) return this.text('whole').replaceAll('\n', ': ');
    const more = alarms.length > 1 && `+${alarms.length - 1}`;
    return joined([this.#heading, joined([this.#line(first, false), more, code && `[${code}]`], ' ')], '. ');
  }

  get #heading(): string {
    const { alarms, isEnding } = this.#content;
    const endings = alarms.flatMap(({ ending }) => (ending ? this.#say(endingOf(ending, this.#width)) : []));
    return isEnding ? cut([...new Set(endings)].join('; '), 20 + 3 * this.#width) : '';
  }

  #say(text: Label): string {
    return text[this.#content.language];
  }

  /** The station is named once, unless the alarms are of several. So is the bay. */
  #placeOf(alarm: Tracked): string {
    const { alarms, place } = this.#content;
    const isNamed = alarm !== alarms[0] && alarms.every(({ station }) => station === alarm.station);
    if (isNamed && alarms.every(({ bay }) => bay === alarm.bay)) return '';
    const names = new Set([isNamed ? '' : (alarm.station ?? place), alarm.bay]);
    return joined(
      [...names].map((name) => cut(name, this.#width)),
      ', ',
    );
  }

  #line(alarm: Tracked, isWhole: boolean): string {
    const { row, raisings, isTrip, ending } = alarm;
    const cause = causeOf(alarm);
    const line = joined([this.#placeOf(alarm), cut(cause, 2 * this.#width)], ': ');
    if (!isWhole) return line;
    const { epoch, isEnding } = this.#content;
    const clock = row.time.slice(11, 19);
    const facts = row.label.slice(cause.length) || (clock && this.#say(en` at ${clock}`.ru` в ${clock}`));
    const isOld = epoch - Date.parse(row.seenAt ?? row.time) > HALF_DAY;
    const marks = [
      isOld && label(row.time.slice(0, 10)),
      row.chattering ? label('chattering', 'дребезг') : raisings > 1 && label(`x${raisings}`),
      !row.active && !isTrip && !row.chattering && label('cleared', 'снят'),
      !isEnding && ending && endingOf(ending, this.#width),
    ];
    return joined([line + facts, ...marks.map((mark) => mark && this.#say(mark))], ', ');
  }
}

/** From the longest. The first alarm's time, phases and current are never left out, and nor is the code. */
function* textsOf(content: Content): Generator<string> {
  const writers = WIDTHS.usual.map((width) => new Writer(content, width));
  const count = content.alarms.length;
  if (count <= MOST_NAMES)
    for (const others of ['whole', 'causes'] as const)
      for (const writer of writers) yield writer.text(others);
  for (let shown = Math.min(count, MOST_NAMES); shown > 0; shown--)
    for (const width of [...WIDTHS.usual, ...(shown > 1 ? WIDTHS.toNameMore : [])])
      yield new Writer(content, width).text('names', shown);
  for (const width of WIDTHS.least) yield new Writer(content, width).text('names', 1);
}

/** Without `combineTrips`, a trip's flag and its latch are two rows. The first, which has the record, says it all. */
function withoutFlags(alarms: readonly Tracked[]): Tracked[] {
  const trips = new Set<string>();
  return alarms.filter((alarm) => {
    const key = JSON.stringify([alarm.station, alarm.bay, causeOf(alarm)]);
    const isFlag = alarm.isTrip && trips.has(key) && !showsRecord(alarm);
    if (alarm.isTrip) trips.add(key);
    return !isFlag;
  });
}

export function wordingOf(given: Content): Wording {
  const content = { ...given, alarms: withoutFlags(given.alarms) };
  const whole = new Writer({ ...content, held: 0, code: null }, Infinity).text('whole', MOST_DETAILS);
  let text = '';
  for (text of textsOf(content)) if (fitsSms(text)) break;
  if (!fitsSms(text)) {
    const end = text.slice(text.lastIndexOf('\n'));
    text = text.slice(0, LONGEST.unicode - end.length) + end;
  }
  const details = text.startsWith(whole) ? text : `${text}\n\n${whole}`;
  return { subject: new Writer(content, 40).subject, text, details };
}

export function testWording(place: string, language: Language): Wording {
  const subject = joined([cut(place, 40), label('Test message', 'Проверочное сообщение')[language]], ': ');
  const text = en`${subject}. Alarms will come this way.`.ru`${subject}. Так будут приходить сигналы.`[
    language
  ];
  return { subject, text, details: text };
}
