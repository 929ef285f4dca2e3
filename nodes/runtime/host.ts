import type { Node, NodeMessage, NodeStatusFill } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import type { Device } from '../../src/devices/device';
import type { ModelId } from '../../src/devices/model';
import { asSubstationError, SubstationError } from '../../src/support/errors';
import { label, type Label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';

/** `msg.device`. */
export interface DeviceTag {
  model: ModelId;
  unit: number;
  name: string;
  simulated: boolean;
}

/** `msg.device` of a message about a whole bus. */
type BusTag = Omit<DeviceTag, 'model' | 'unit'> & { model: null; unit: null };

export type Message = NodeMessage & Record<string, unknown>;

const SIMULATED = label('simulated', 'имитация');

/** What a node of ours uses of Node-RED: its properties, outputs, status and log. */
export class Host {
  readonly node: Node;
  readonly config: Readonly<Record<string, unknown>>;
  readonly properties: Properties;
  /** Of the status line. */
  language: Language = 'en-US';
  topic: string;
  /** Begins every error, so that it names the device. */
  subject: string;
  #device: DeviceTag | BusTag | undefined;
  #signature: { deviceNode?: string } = {};
  #isSimulated = false;
  #shownStatus = '';

  constructor(node: Node, config: object) {
    this.node = node;
    this.config = config as Record<string, unknown>;
    this.properties = new Properties(config);
    this.topic = node.type;
    this.subject = `${node.type}${this.#quotedName}`;
  }

  /** Takes the bus's language, and says from now on whether it is simulated. */
  joinBus(bus: Bus): void {
    this.language = bus.settings.language;
    this.#isSimulated = bus.isSimulated;
  }

  /** From now on, messages and errors are about this device. */
  speakFor(
    { bus, model, unit }: Pick<Device, 'bus' | 'model' | 'unit'>,
    defaultTopic = `${model.id}/${unit}`,
  ): void {
    this.joinBus(bus);
    this.#device = { model: model.id, unit, name: this.node.name ?? '', simulated: bus.isSimulated };
    this.subject = `${model.title['en-US']}${this.#quotedName}, unit ${unit} on ${bus.linkName}`;
    this.#takeTopic(defaultTopic);
  }

  /** From now on, messages and errors are about this bus as a whole. */
  speakForBus(bus: Bus, defaultTopic: string): void {
    this.joinBus(bus);
    this.#device = { model: null, unit: null, name: this.node.name ?? '', simulated: bus.isSimulated };
    this.subject = `The bus on ${bus.linkName}`;
    this.#takeTopic(defaultTopic);
  }

  /** From now on, messages carry this node's id, by which an alarm list tells like devices on two buses apart. */
  signMessages(): void {
    this.#signature = { deviceNode: this.node.id };
  }

  /** A message with this node's topic and device, under whatever is given. */
  message(content: Message): Message {
    return this.#device
      ? { topic: this.topic, device: { ...this.#device }, ...this.#signature, ...content }
      : { topic: this.topic, ...content };
  }

  /** @param output counted from 1 */
  send(output: number, content: Message): void {
    this.node.send(onOutput(output, this.message(content)));
  }

  /** A ring means that the node is not in touch. */
  status(fill: NodeStatusFill, text: Label | string, shape: 'dot' | 'ring' = 'dot'): void {
    const words = typeof text === 'string' ? text : text[this.language];
    const line = this.#isSimulated ? `${words} (${SIMULATED[this.language]})` : words;
    const key = fill + shape + line;
    if (key === this.#shownStatus) return;
    this.#shownStatus = key;
    this.node.status({ fill, shape, text: line });
  }

  /** The error as Catch should get it. */
  explain(error: unknown): SubstationError {
    const { code, message, cause, brief } = asSubstationError(error, 'BAD_INPUT');
    return new SubstationError(code, `${this.subject}: ${message}`, { cause, brief });
  }

  /** For trouble that no input caused. It goes to Catch, or else to the log. */
  raise(error: unknown): void {
    this.node.error(this.explain(error), this.message({}));
  }

  warn(text: string): void {
    this.node.warn(`${this.subject}: ${text}`);
  }

  log(text: string): void {
    this.node.log(`${this.subject}: ${text}`);
  }

  #takeTopic(defaultTopic: string): void {
    this.topic = this.properties.optionalText('topic', 'a topic, or leave it blank') ?? defaultTopic;
  }

  get #quotedName(): string {
    return this.node.name ? ` "${this.node.name}"` : '';
  }
}

export function onOutput(output: number, message: Message): (Message | null)[] {
  return [...new Array<null>(output - 1).fill(null), message];
}
