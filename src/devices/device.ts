import type { Bus } from '../bus/bus';
import type { SendOptions } from '../bus/job';
import { BYTE_ORDERS, type ByteOrder } from '../registers/byte-order';
import { decode } from '../registers/description';
import type { Field } from '../registers/field';
import { RegisterImage } from '../registers/image';
import { hasCode, SubstationError } from '../support/errors';
import { Mutex } from '../support/mutex';
import { readDeviceSettings } from './device-settings';
import type { Identity, Model, Quality, Recognition, State, StateReader } from './model';
import type { StateDescription } from './point';
import { SharedUnit } from './shared-unit';
import { UnitAccess } from './unit-access';

/** How long what rarely changes is trusted, in milliseconds. */
const TRUSTED_FOR = 5 * 60_000;

export interface DeviceConfig {
  /** Default: 1. */
  unit?: number | string;
  /** For the two recorders. Default: auto. */
  byteOrder?: ByteOrder | 'auto';
}

/** One device on a bus. It keeps the bus's link open until it is closed. */
export class Device<D extends StateDescription = StateDescription> {
  readonly bus: Bus;
  readonly model: Model<D>;
  readonly unit: number;
  readonly shared: SharedUnit;
  readonly #closing = new AbortController();
  readonly #image: RegisterImage;
  readonly #reader: StateReader;
  readonly #reading = new Mutex();
  readonly #releaseBus: () => Promise<void>;
  #refreshed: { at: number; outages: number; writes: number } | undefined;
  #recognised: { at: number; interruptions: number; result: Recognition } | undefined;

  /** Throws BAD_CONFIG. */
  constructor(bus: Bus, model: Model<D>, config: DeviceConfig = {}) {
    const { unit, byteOrder } = readDeviceSettings(model, config);
    this.unit = unit;
    this.bus = bus;
    this.model = model;
    this.shared = SharedUnit.of(bus, this.unit);
    this.shared.users++;
    this.#image = new RegisterImage(bus.settings.timezone, byteOrder === 'auto' ? BYTE_ORDERS : [byteOrder]);
    const findsByteOrder = byteOrder === 'auto';
    this.#reader = model.createReader({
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

  /** The orders that the evidence so far leaves. */
  get byteOrders(): readonly ByteOrder[] {
    return this.#image.byteOrders;
  }

  /** Whether what rarely changes was read lately, and since the last write of settings and the last outage. */
  get isUpToDate(): boolean {
    const last = this.#refreshed;
    if (last?.outages !== this.bus.units.get(this.unit).outages || last.writes !== this.shared.writes)
      return false;
    return this.bus.clock.now() - last.at < TRUSTED_FOR;
  }

  /** Requests made through it end with CLOSED when the device is closed, unless they bring their own signal. */
  access(options: SendOptions): UnitAccess {
    return new UnitAccess(this.bus, this.unit, { signal: this.closed, ...options });
  }

  newImage(): RegisterImage {
    return new RegisterImage(this.bus.settings.timezone, this.byteOrders);
  }

  /** A field that the polls cover, as it was last read. */
  lastRead<T>(field: Field<T>): T | null {
    return field.decode(this.#image);
  }

  readState(options: SendOptions = { priority: 'command' }): Promise<State<D>> {
    return this.#read(options, (access) => this.#reader.poll(access));
  }

  /** A state that takes nothing from any other master: a К-3201 keeps its pulses, which are null here. */
  peekState(): Promise<State<D>> {
    const reader = this.#reader;
    return this.#read({ priority: 'command' }, (access) => reader.peek?.(access) ?? reader.poll(access));
  }

  /** The shape of a state, with every value null. */
  offlineState(): State<D> {
    return this.#stateOf(this.newImage(), 'offline');
  }

  async identify(): Promise<Identity> {
    const access = this.access({ priority: 'command' });
    this.#recognised = undefined;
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

  /** Throws WRONG_DEVICE if the unit is plainly something else. Enough for reading. */
  async ruleOutOtherModels(access: UnitAccess): Promise<void> {
    const result = await this.#recognise(access);
    if (result.is === 'no') throw this.#wrongDevice(`It is ${result.found}`);
  }

  /** Throws WRONG_DEVICE unless the unit has shown itself to be this model since the last break in contact. */
  async confirmModel(access: UnitAccess): Promise<void> {
    const result = await this.#recognise(access);
    if (result.is === 'yes') return;
    throw this.#wrongDevice(result.is === 'no' ? `It is ${result.found}` : 'It does not show what it is');
  }

  /** Ends its requests with CLOSED. */
  async close(): Promise<void> {
    if (this.closed.aborted) return;
    this.#closing.abort();
    if (--this.shared.users === 0) this.bus.units.get(this.unit).isExpected = false;
    await this.#releaseBus();
  }

  #read(options: SendOptions, fill: (access: UnitAccess) => Promise<void>): Promise<State<D>> {
    return this.#reading.run(async () => {
      const access = this.access(options);
      try {
        if (!this.isUpToDate) await this.#refresh(access);
        await fill(access);
      } catch (error) {
        // Another device may have taken its place.
        if (hasCode(error, 'DEVICE_EXCEPTION')) this.#forget();
        throw error;
      }
      return this.#stateOf(this.#image, 'good');
    });
  }

  async #recognise(access: UnitAccess): Promise<Recognition> {
    const { interruptions } = this.bus.units.get(this.unit);
    const now = this.bus.clock.now();
    const known = this.#recognised;
    if (known?.interruptions === interruptions && now - known.at < TRUSTED_FOR) return known.result;
    const result = await this.model.recognise(access, this.newImage());
    this.#recognised = result.is === 'yes' ? { at: now, interruptions, result } : undefined;
    return result;
  }

  async #refresh(access: UnitAccess): Promise<void> {
    const { outages } = this.bus.units.get(this.unit);
    const started = { at: this.bus.clock.now(), outages, writes: this.shared.writes };
    await this.ruleOutOtherModels(access);
    await this.#reader.refresh(access);
    this.#refreshed = started;
  }

  #forget(): void {
    this.#refreshed = this.#recognised = undefined;
  }

  #stateOf(image: RegisterImage, quality: Quality): State<D> {
    image.readAt = this.bus.clock.epoch();
    const timestamp = image.timezone.format(image.readAt);
    // Not one literal, which V8 may take for long-lived: see "Memory" in docs/performance.md.
    return Object.assign({}, { timestamp, quality }, decode(this.model.state, image));
  }

  #wrongDevice(finding: string): SubstationError {
    const wanted = this.model.title['en-US'];
    return new SubstationError(
      'WRONG_DEVICE',
      `${finding}, where a ${wanted} is expected. Check the unit and the model.`,
    );
  }
}
