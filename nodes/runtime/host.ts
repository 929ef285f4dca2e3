import type { Node, NodeMessage, NodeStatusFill } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import type { Device } from '../../src/device/device';
import type { ModelId } from '../../src/device/model-id';
import { asSubstationError, SubstationError, type ErrorCode } from '../../src/support/errors';
import { en, joinLabels, label, listOf, type Label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { copyJson, mapValues } from '../../src/support/tree';
import { BUS_TYPE } from './bus-node';
import { dialogTextsOf } from './dialog-texts';
import { briefWithDialogWords, withDialogWords, type DialogTexts } from './field-labels';
import { runningBuses } from './running';
import { sharedLineAdvice } from './shared-line';
import type { Watchdog } from './watchdog';

/** A simulated line has an English name, where others have a path or an address. */
const lineInRussian = (bus: Bus): string => (bus.isSimulated ? 'имитатора' : bus.linkName);

/** `msg.device`. */
export interface DeviceTag {
  model: ModelId;
  unit: number;
  name: string;
  simulated: boolean;
}

/** `msg.device` of a message about a whole bus, list or log. */
type BusTag = Omit<DeviceTag, 'model' | 'unit'> & { model: null; unit: null };

export type Message = NodeMessage & Record<string, unknown>;

/** A part of a message that was made for it alone, and so needs no copy. */
export class Unshared {
  readonly value: unknown;

  constructor(value: unknown) {
    this.value = value;
  }
}

type Status = readonly [fill: NodeStatusFill, text: Label | string, shape: 'dot' | 'ring'];

const SIMULATED = label('simulated', 'имитация');
/** What these errors quote is a part of a message or a device's setting, even if a property has that name. */
const ABOUT_PAYLOAD: readonly ErrorCode[] = ['BAD_INPUT', 'VERIFY_FAILED'];
const ABOUT_LINE: readonly ErrorCode[] = ['LINK_DOWN', 'TIMEOUT', 'OFFLINE', 'BAD_REPLY'];

/** What a node of ours uses of Node-RED: its properties, outputs, status and log. */
export class Host {
  readonly node: Node;
  readonly config: Readonly<Record<string, unknown>>;
  readonly properties: Properties;
  readonly watchdog: Watchdog;
  /** Of the status line. */
  language: Language = 'en-US';
  topic = '';
  /** Begins every error, so that it names the device. */
  subject = label('');
  #errorLanguage: Language | undefined;
  #device: DeviceTag | BusTag | undefined;
  /** Whether messages carry this node's id, by which receivers tell devices with one topic apart. */
  signsMessages = false;
  #bus: Bus | undefined;
  #ownStatus: Status | undefined;
  readonly #overrulings: { deploy?: Label; silence?: Label } = {};
  #shownStatus = '';
  #isStopped = false;

  constructor(node: Node, config: object, watchdog: Watchdog) {
    this.node = node;
    this.config = config as Record<string, unknown>;
    this.properties = new Properties(config);
    this.watchdog = watchdog;
  }

  /** The language of its bus. A node without a bus uses Russian only if every bus does. */
  get errorLanguage(): Language {
    if (this.#errorLanguage) return this.#errorLanguage;
    const [first = 'en-US', ...others] = new Set(runningBuses().map((node) => node.errorLanguage));
    return others.length === 0 ? first : 'en-US';
  }

  /** `msg.device` of a message that is about no one device. */
  ownTag(simulated = false): BusTag {
    return { model: null, unit: null, name: this.node.name ?? '', simulated };
  }

  /** Forgets the bus and the device, before each start. */
  reset(): void {
    this.topic = this.node.type;
    this.subject = label(`${this.node.type}${this.#quotedName}`);
    this.#errorLanguage = undefined;
    this.#device = undefined;
    this.#bus = undefined;
    this.hideStatus();
  }

  hideStatus(): void {
    this.#ownStatus = undefined;
    this.#showStatus();
  }

  /** Takes the bus's language, and says from now on whether it is simulated. */
  joinBus(bus: Bus): void {
    this.language = bus.config.language;
    this.#errorLanguage = bus.config.errorLanguage;
    this.#bus = bus;
  }

  /** From now on, messages and errors are about this device. */
  speakFor(
    { bus, model, unit }: Pick<Device, 'bus' | 'model' | 'unit'>,
    defaultTopic = `${model.id}/${unit}`,
  ): void {
    this.joinBus(bus);
    this.#device = { model: model.id, unit, name: this.node.name ?? '', simulated: bus.isSimulated };
    this.subject = en`${model.title}${this.#quotedName}, unit ${unit} on ${bus.linkName}`
      .ru`${model.title}${this.#quotedName}, адрес ${unit}, линия ${lineInRussian(bus)}`;
    this.takeTopic(defaultTopic);
  }

  /** From now on, messages and errors are about this bus as a whole. */
  speakForBus(bus: Bus, defaultTopic: string): void {
    this.joinBus(bus);
    this.#device = this.ownTag(bus.isSimulated);
    this.subject = en`The bus on ${bus.linkName}`.ru`Шина на линии ${lineInRussian(bus)}`;
    this.takeTopic(defaultTopic);
  }

  /**
   * A message with this node's topic and device, which `content` may override. It shares no objects with
   * other messages.
   */
  message(content: Message): Message {
    const message: Message = { topic: this.topic };
    if (this.#device) message.device = { ...this.#device };
    if (this.#device && this.signsMessages) message.deviceNode = this.node.id;
    for (const key in content) {
      const part = content[key];
      message[key] = part instanceof Unshared ? part.value : copyJson(part);
    }
    return message;
  }

  /** @param output counted from 1 */
  send(output: number, content: Message): void {
    this.node.send(onOutput(output, this.message(content)));
  }

  /** A ring means that the node is not in touch. */
  status(fill: NodeStatusFill, text: Label | string, shape: 'dot' | 'ring' = 'dot'): void {
    this.#ownStatus = [fill, text, shape];
    this.#showStatus();
  }

  /** Shows a trouble in place of the node's own status, until it is called without one. */
  overrule(kind: 'deploy' | 'silence', trouble: Label | undefined): void {
    this.#overrulings[kind] = trouble;
    this.#showStatus();
  }

  /**
   * Clears the status permanently. Node-RED keeps the status of a stopped node, and a deploy may never start
   * that node again.
   */
  clearStatus(): void {
    this.#isStopped = true;
    this.#showStatus();
  }

  /** The error as Catch should get it. */
  explain(error: unknown): SubstationError {
    const { code, text, cause, brief } = asSubstationError(error, 'BAD_INPUT');
    const advice = ABOUT_LINE.includes(code) ? sharedLineAdvice(this.#bus) : undefined;
    const worded = ABOUT_PAYLOAD.includes(code) ? text : this.#withLabels(text);
    const about = this.#about(advice ? joinLabels(worded, advice) : worded);
    return new SubstationError(code, about, {
      cause: copyJson(cause),
      brief,
      language: this.errorLanguage,
    });
  }

  /** For trouble that no input caused. It goes to Catch, or else to the log. */
  raise(error: unknown): void {
    this.node.error(this.explain(error), this.message({}));
  }

  warn(text: Label | string): void {
    this.node.warn(
      this.#about(this.#withLabels(typeof text === 'string' ? label(text) : text))[this.errorLanguage],
    );
  }

  log(text: Label | string): void {
    this.node.log(this.#about(text)[this.errorLanguage]);
  }

  #about(text: Label | string): Label {
    return listOf([this.subject, text], ': ');
  }

  #withLabels(text: Label): Label {
    return mapValues(text, (words, language) =>
      withDialogWords(words, this.#dialogTexts(language), language),
    );
  }

  #dialogTexts(language: Language): DialogTexts {
    return dialogTextsOf([this.node.type, BUS_TYPE], language);
  }

  #showStatus(): void {
    const trouble = this.#overrulings.deploy ?? this.#overrulings.silence;
    const status: Status | undefined = trouble ? ['red', trouble, 'ring'] : this.#ownStatus;
    const [fill, text, shape] = status && !this.#isStopped ? status : [undefined, '', undefined];
    const given = typeof text === 'string' ? text : text[this.language];
    const isTrouble = fill === 'red' && shape === 'ring';
    const words = isTrouble ? briefWithDialogWords(given, this.#dialogTexts(this.language)) : given;
    const line = words && this.#bus?.isSimulated ? `${words} (${SIMULATED[this.language]})` : words;
    const key = [fill, shape, line].join('');
    if (key === this.#shownStatus) return;
    this.#shownStatus = key;
    this.node.status(fill ? { fill, shape, text: line } : { text: '' });
  }

  takeTopic(defaultTopic: string): void {
    this.topic =
      this.properties.optionalText('topic', label('a topic, or leave it blank', 'тема или пустое поле')) ??
      defaultTopic;
  }

  get #quotedName(): string {
    return this.node.name ? ` "${this.node.name}"` : '';
  }
}

export function onOutput(output: number, message: Message): (Message | null)[] {
  const outputs: (Message | null)[] = [message];
  while (outputs.length < output) outputs.unshift(null);
  return outputs;
}
