import { setMaxListeners } from 'node:events';
import type { Bus } from '../bus/bus';
import type { SendOptions } from '../bus/job';
import { DeviceException } from '../modbus/exceptions';
import { BYTE_ORDERS, type ByteOrder } from '../registers/byte-order';
import { decode } from '../registers/description';
import type { Field } from '../registers/field';
import { RegisterImage } from '../registers/image';
import { planOf } from '../registers/read-plan';
import { hasCode, SubstationError } from '../support/errors';
import { label } from '../support/label';
import { Mutex } from '../support/mutex';
import { nameContacts } from './breaker';
import { readDeviceConfig, type CheckedDeviceConfig } from './config';
import { legendOf, withLabels, type Legend } from './labels';
import type { Identity, Model, Quality, State, StateReader } from './model';
import { ModelCheck, TRUSTED_FOR } from './model-check';
import type { StateDescription } from './point';
import { SharedUnit } from './shared-unit';
import { UnitAccess } from './unit-access';
import { serialNumberError } from './wrong-device';

export interface DeviceConfig {
  /** Default: 1. */
  unit?: number | string;
  /** For the two recorders. Default: auto. */
  byteOrder?: ByteOrder | 'auto';
  /** For the models that have one. A unit with another is WRONG_DEVICE. Default: any. */
  serialNumber?: number | string;
  /** Reads a unit that is not recognised as any model. It is still not written to. Default: false. */
  allowUnrecognised?: boolean | string;
  /** The input that is on while the breaker is closed, such as `di1` or `di1Inverted`. Default: none. */
  closedInput?: string;
  /** The same for open. */
  openInput?: string;
  /** The user's names for points, such as `{ 'inputs.di2': 'Switchroom door' }`. Default: none. */
  labels?: Readonly<Record<string, string>> | string;
}

const ACKNOWLEDGE = 0x05;

/** By the standard, exception 05 is no refusal: the device has taken the write, and is still at work on it. */
function doubtIfAcknowledged(error: unknown): unknown {
  if (!(error instanceof DeviceException) || error.exception !== ACKNOWLEDGE) return error;
  return new SubstationError(
    'OUTCOME_UNKNOWN',
    label(
      'The write was sent once and answered with exception 05 (acknowledge), so it may or may not have acted. Look at the device’s state before sending it again.',
      'Запись отправлена один раз, в ответ пришло исключение 05 (принято), поэтому неизвестно, выполнена ли она. Прежде чем повторять, проверьте состояние устройства.',
    ),
    { cause: error.cause },
  );
}

/** One device on a bus. It keeps the bus's link open until it is closed. */
export class Device<D extends StateDescription = StateDescription> {
  readonly bus: Bus;
  readonly model: Model<D>;
  readonly unit: number;
  readonly config: CheckedDeviceConfig;
  readonly shared: SharedUnit;
  readonly reader: StateReader;
  readonly #closing = new AbortController();
  #isClosed = false;
  #haveSignalsChanged = false;
  readonly #image: RegisterImage;
  readonly #check: ModelCheck;
  readonly #reading = new Mutex();
  readonly #releaseBus: () => Promise<void>;
  #refreshed: { at: number; outages: number; writes: number } | undefined;
  #names: { legend: Legend | undefined } | undefined;

  /** Throws BAD_CONFIG. */
  constructor(bus: Bus, model: Model<D>, config: DeviceConfig = {}) {
    this.config = readDeviceConfig(model, config);
    const { unit, byteOrder } = this.config;
    // Every command that waits listens for the end.
    setMaxListeners(0, this.closed);
    this.unit = unit;
    this.bus = bus;
    this.model = withLabels(model, this.config.labels);
    this.shared = SharedUnit.of(bus, this.unit);
    this.shared.users++;
    if (model.probeAddress) bus.units.get(unit).owed.moveProbes(model.probeAddress);
    this.#check = new ModelCheck(bus, model, this.config);
    this.#image = this.newImage(byteOrder === 'auto' ? BYTE_ORDERS : [byteOrder]);
    const findsByteOrder = byteOrder === 'auto';
    this.reader = model.createReader({
      image: this.#image,
      shared: this.shared,
      findsByteOrder,
      closed: this.closed,
    });
    this.#releaseBus = bus.use();
  }

  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  get isClosed(): boolean {
    return this.#isClosed;
  }

  /** The time of the last good state, in milliseconds since 1970. NaN before the first. */
  get readAt(): number {
    return this.#image.readAt;
  }

  /** The names and units of its points, where the model's id does not tell them. Do not change it. */
  get legend(): Legend | undefined {
    return (this.#names ??= { legend: legendOf(this.model, this.#image, this.bus.config.language) }).legend;
  }

  /** The byte orders that are still possible. */
  get byteOrders(): readonly ByteOrder[] {
    return this.#image.byteOrders;
  }

  /** Whether the rarely changing values were read recently, and after the last settings write and outage. */
  get isUpToDate(): boolean {
    return this.#wasRefreshedWithin(TRUSTED_FOR);
  }

  /** Requests made through it end with CLOSED when the device is closed, unless they bring their own signal. */
  access(options: SendOptions): UnitAccess {
    const explainWrite = this.model.commands.refusesWith05 ? undefined : doubtIfAcknowledged;
    return new UnitAccess(this.bus, this.unit, { signal: this.closed, ...options }, explainWrite);
  }

  newImage(byteOrders = this.byteOrders): RegisterImage {
    const image = new RegisterImage(this.bus.config.timezone, byteOrders);
    if (this.model.breaker) nameContacts(this.model.breaker, this.config, image);
    return image;
  }

  /** A field that the polls cover, as it was last read. */
  lastRead<T>(field: Field<T>): T | null {
    return field.decode(this.#image);
  }

  /** The values of the last poll. They mean nothing if it failed. */
  lastValues(): Record<string, unknown> {
    return decode(this.model.state, this.#image);
  }

  readState(options: SendOptions = { priority: 'command' }): Promise<State<D>> {
    return this.poll(this.access(options), (state) => state);
  }

  /** Like `readState`, but the state goes to `take` at once, before another read can change the registers. */
  poll<T>(access: UnitAccess, take: (state: State<D>) => T): Promise<T> {
    return this.#reading.run(() => this.#read(access, false, take));
  }

  /** Reads a state without clearing anything in the device. Pulses stay in the device, and are null here. */
  peekState(): Promise<State<D>> {
    const access = this.access({ priority: 'command' });
    return this.#reading.run(() => this.#read(access, true, (state) => state));
  }

  /** The watched registers as of the last state, as text. Equal texts mean equal registers. */
  get lastSignals(): string {
    return this.#signalsIn(this.#image);
  }

  /** Reads the watched registers now, in the same form. It does not affect the state. */
  async readSignals(options: SendOptions = { priority: 'watch' }): Promise<string> {
    const image = this.newImage();
    await this.access({ ...options, turn: { lineTime: 0 } }).load(this.model.watched ?? [], image);
    const signals = this.#signalsIn(image);
    this.#haveSignalsChanged = signals !== this.lastSignals;
    return signals;
  }

  /** The shape of a state, with every value null. */
  offlineState(): State<D> {
    return this.#stateOf(this.newImage(), 'offline');
  }

  async identify(): Promise<Identity> {
    const access = this.access({ priority: 'command' });
    this.#check.forget();
    await this.ruleOutOtherModels(access);
    const identity = {
      model: this.model.id,
      ...(await this.model.identify(access, this.newImage())),
    } as Identity;
    if (!this.model.hasByteOrder) return identity;
    if (this.byteOrders.length > 1) await this.readState();
    const [order, ...others] = this.byteOrders;
    return { ...identity, byteOrder: others.length === 0 ? order : null };
  }

  /** As the unit shows it now. Null if there is no such field, or the unit refuses to show it. */
  async readIfServed<T>(access: UnitAccess, field: Field<T> | undefined): Promise<T | null> {
    if (!field) return null;
    const image = this.newImage();
    await access.loadIfServed(planOf(field), image);
    return field.decode(image);
  }

  /** The same for the serial number. Throws WRONG_DEVICE. */
  async readSerialNumber(access: UnitAccess): Promise<number | null> {
    const { serialNumber } = this.model;
    if (!serialNumber) return null;
    const found = await this.readIfServed(access, serialNumber);
    await this.#check.noteSerialNumber(found, access);
    return found;
  }

  /** Throws WRONG_DEVICE if the unit is something else, or has another serial number. Enough for reading. */
  async ruleOutOtherModels(access: UnitAccess): Promise<void> {
    await this.#check.beforeReading(access);
    await this.#checkSerialNumber(access);
  }

  /** Throws WRONG_DEVICE unless the unit has shown itself to be this model since the last break in contact. */
  async confirmModel(access: UnitAccess): Promise<void> {
    await this.#check.beforeWriting(access);
    await this.#checkSerialNumber(access);
  }

  /** For a read beside the polls that only this model answers. Throws WRONG_DEVICE if the unit is another. */
  async readAsOwnModel<T>(access: UnitAccess, read: () => Promise<T>): Promise<T> {
    await this.#check.beforeReading(access);
    return read().catch(async (error: unknown) => {
      await this.#check.explain(error, access);
      throw error;
    });
  }

  /** Ends its requests with CLOSED. */
  async close(): Promise<void> {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#closing.abort();
    if (--this.shared.users === 0) this.bus.units.get(this.unit).isExpected = false;
    await this.#releaseBus();
  }

  async #read<T>(access: UnitAccess, isPeek: boolean, take: (state: State<D>) => T): Promise<T> {
    const { reader } = this;
    try {
      // An alarm may be waiting for this poll, so names that are merely old are left to a later one.
      const trustedFor = this.#haveSignalsChanged ? 2 * TRUSTED_FOR : TRUSTED_FOR;
      this.#haveSignalsChanged = false;
      if (!this.#wasRefreshedWithin(trustedFor)) await this.#refresh(access);
      else if (!this.#check.holds) await this.#check.beforeReading(access);
      await (isPeek && reader.peek ? reader.peek(access) : reader.poll(access));
      this.#check.notePoll(this.#image);
      if (!this.#check.holds) await this.#checkAfterPoll(access);
      if (this.config.serialNumber !== '') await this.#checkSerialNumber(access);
      return take(this.#stateOf(this.#image, 'good'));
    } catch (error) {
      // Another device may have taken its place.
      if (hasCode(error, 'DEVICE_EXCEPTION', 'WRONG_DEVICE')) this.#refreshed = undefined;
      await this.#check.explain(error, access);
      throw error;
    }
  }

  #wasRefreshedWithin(milliseconds: number): boolean {
    const last = this.#refreshed;
    if (last?.outages !== this.bus.units.get(this.unit).outages || last.writes !== this.shared.writes)
      return false;
    return this.bus.clock.now() - last.at < milliseconds;
  }

  async #checkAfterPoll(access: UnitAccess): Promise<void> {
    try {
      await this.#check.beforeReading(access);
    } catch (error) {
      // A poll that clears pulses in the device cannot be repeated, so a lost reply here must not cost it.
      if (!this.reader.peek || hasCode(error, 'WRONG_DEVICE', 'CLOSED')) throw error;
    }
  }

  /** Asked every time, because a unit of the same model can take the address with no break in contact. */
  async #checkSerialNumber(access: UnitAccess): Promise<void> {
    const expected = this.config.serialNumber;
    if (expected === '') return;
    const found = await this.readSerialNumber(access);
    if (found === expected) return;
    this.#check.forget();
    this.#refreshed = undefined;
    throw serialNumberError(found, expected);
  }

  async #refresh(access: UnitAccess): Promise<void> {
    const { outages } = this.bus.units.get(this.unit);
    const started = { at: this.bus.clock.now(), outages, writes: this.shared.writes };
    await this.ruleOutOtherModels(access);
    await this.reader.refresh(access);
    access.routine?.markAsRare(TRUSTED_FOR);
    this.#refreshed = started;
    this.#names = undefined;
  }

  #signalsIn(image: RegisterImage): string {
    return String(this.model.watched?.map(({ values }) => values.map((span) => image.words(span))));
  }

  #stateOf(image: RegisterImage, quality: Quality): State<D> {
    image.readAt = this.bus.clock.epoch();
    const state = { timestamp: image.timezone.format(image.readAt), quality };
    return decode(this.model.state, image, state) as State<D>;
  }
}
