import type { Model } from '../device/model';
import type { PointField } from '../device/point';
import { ILLEGAL_FUNCTION } from '../modbus/exceptions';
import { EXCEPTION_FLAG } from '../modbus/request';
import { fieldAt, pointsOf } from '../polling/points';
import { BYTE_ORDERS, type ByteOrder } from '../registers/byte-order';
import { slotsNeededBy, type Field } from '../registers/field';
import { RegisterImage } from '../registers/image';
import type { Slot, Space } from '../registers/place';
import { limitsOf, mustBe, validate } from '../registers/validate';
import type { ClockField } from '../registers/wall-clock';
import type { Clock } from '../support/clock';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { en, label } from '../support/label';
import { Notifier } from '../support/notifier';
import { Properties } from '../support/properties';
import { digitsOf, wallTimeOf, type TimeZone, type WallTime } from '../support/time-zone';
import { flatten } from '../support/tree';
import { Refusal, type Handler, type Lookup } from './register-server';
import { Timeline } from './timeline';

export interface SimulationContext {
  readonly model: Model;
  readonly unit: number;
  readonly clock: Clock;
  readonly timezone: TimeZone;
}

/** First and last address of each stretch of a device's map, reserved registers included. */
export type Extent = readonly (readonly [number, number])[];

/** The register that a value comes from: a primary current's is the secondary one's. */
const homeOf = (field: Field): Slot | undefined => slotsNeededBy([field])[0];

const isClock = (field: Field): field is ClockField => 'setWallTime' in field;

/** A model that brings its own simulation. Any other is served from its registers. */
export interface HasSimulation<S extends SimulatedDevice = SimulatedDevice> {
  readonly Simulation: new (context: SimulationContext) => S;
}

/** The station in which a device measures. */
export interface Circuit {
  /** Gives its devices the currents of that instant. */
  update(now: number): void;
  /** A switch or a load has changed. */
  invalidate(): void;
}

/** What all simulated devices do alike. */
export class SimulatedDevice {
  readonly model: Model;
  readonly image: RegisterImage;
  readonly timeline = new Timeline();
  /** By function code. */
  readonly handlers = new Map<number, Handler>();
  /** What `configure` takes: one switch for each reading that the manual leaves open. */
  readonly switches = new Map<string, (options: Properties, name: string) => void>();
  /** Each register of the settings that was written, once the whole write is in place. */
  readonly settingWritten = new Notifier<{ address: number; value: number; source: 'network' | 'panel' }>();
  /** The switches that a device node has as properties too. */
  protected readonly wiring: readonly string[] = [];
  /** By path, what `set` takes for a value that has no register. */
  protected readonly standIns = new Map<string, PointField>();
  unit: number;
  isOnline = true;
  #circuit: Circuit | undefined;
  /** By register, the currents that its station decides. */
  readonly #imposed = new Map<Slot | undefined, { field: Field<number>; value: number }>();
  readonly #clock: Clock;
  readonly #clockField: ClockField | undefined;
  /** The registers of analogue values that a user has set, and that therefore stand still. */
  readonly #held = new Set<Slot | undefined>();
  /** Milliseconds by which its clock is ahead. */
  #clockError = 0;
  #refusesReserved = false;

  constructor({ model, unit, clock, timezone }: SimulationContext) {
    this.model = model;
    this.unit = unit;
    this.#clock = clock;
    this.#clockField = pointsOf(model)
      .map(({ field }): Field => field)
      .find(isClock);
    this.image = new RegisterImage(timezone);
    for (const { space, address, count } of slotsNeededBy(pointsOf(model).map((point) => point.field))) {
      this.image.store(space, address, new Array<number>(count).fill(0));
    }
    this.switches.set('refuseReserved', (options, name) => (this.#refusesReserved = options.boolean(name)));
    if (model.hasByteOrder) {
      this.switches.set('byteOrder', (options, name) => this.reorder(options.choice(name, BYTE_ORDERS)));
    }
  }

  /** Milliseconds since 1970, by the host. */
  get now(): number {
    return this.#clock.epoch();
  }

  get circuit(): Circuit | undefined {
    return this.#circuit;
  }

  set circuit(circuit: Circuit | undefined) {
    this.#circuit = circuit;
    this.#imposed.clear();
  }

  /** Whether its breaker lets current pass. Undefined if it has none. */
  get conducts(): boolean | undefined {
    return undefined;
  }

  /** Makes a measurement show this value, or with undefined its own again. What a user has set still holds. */
  impose(field: Field<number>, value: number | undefined): void {
    if (value === undefined) this.#imposed.delete(homeOf(field));
    else this.#imposed.set(homeOf(field), { field, value });
  }

  /** What its own clock shows at that instant. */
  wallTimeAt(epoch: number): WallTime {
    const wall = wallTimeOf(this.#hostDigitsAt(epoch) + this.#clockError);
    // It counts two digits of the year, also on a host whose clock has never been set.
    return { ...wall, year: 2000 + (wall.year % 100) };
  }

  setClock(wall: WallTime): void {
    const digits = digitsOf(wall);
    if (digits !== null) this.#clockError = digits - this.#hostDigitsAt(this.now);
  }

  /** The reply's PDU. */
  answer(pdu: Buffer): Buffer {
    this.catchUp();
    const functionCode = pdu.readUInt8(0);
    try {
      const handler = this.handlers.get(functionCode);
      if (!handler) throw new Refusal(ILLEGAL_FUNCTION);
      return handler(pdu);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return Buffer.of(functionCode | EXCEPTION_FLAG, error.exception);
    }
  }

  /**
   * Sets values by their paths in the state, nested or dotted: all of them, or with BAD_INPUT none.
   * An analogue value stays until it is set to null.
   */
  set(values: unknown): void {
    this.catchUp();
    const entries = flatten(values);
    if (entries.length === 0) {
      throw badInput(
        en`There is nothing to set in ${quote(values)}. Send an object of state paths and values.`
          .ru`В ${quote(values)} нечего устанавливать. Передайте объект с путями состояния и значениями.`,
      );
    }
    const changes = entries.map(([path, value]) => this.#checked(path, value));
    for (const { field, value, isAnalog } of changes) {
      if (value === null) this.#held.delete(homeOf(field));
      else field.encode?.(value, this.image);
      if (value !== null && isAnalog) this.#held.add(homeOf(field));
      if (field.shape.kind === 'time')
        this.setClock(this.#clockField?.wallTime(this.image) ?? this.wallTimeAt(this.now));
    }
    this.react(this.now);
    this.#circuit?.invalidate();
  }

  configure(options: unknown): void {
    this.catchUp();
    const names = flatten(options).map(([name]) => name);
    const unknown = names.find((name) => !this.switches.has(name));
    if (unknown !== undefined || names.length === 0) {
      const known = [...this.switches.keys()].join(', ');
      throw badInput(
        en`${quote(unknown ?? options)} is not a switch of this device. Its switches are: ${known}.`
          .ru`У этого устройства нет переключателя ${quote(unknown ?? options)}. Есть: ${known}.`,
      );
    }
    for (const name of names) this.switches.get(name)?.(Properties.ofArguments(options), name);
  }

  /** Takes from a device node's config what it says of the wiring, so that the two agree. */
  wireAs(config: object): void {
    const given = new Properties(config);
    for (const name of this.wiring) {
      if (given.optionalText(name, label('an input, or leave it blank', 'вход или пустое поле')))
        this.switches.get(name)?.(given, name);
    }
  }

  /** Causes the trouble that is typical of the model. Returns what it caused. */
  fault(options?: unknown): object {
    this.catchUp();
    this.#circuit?.invalidate();
    if (this.startFault) return this.startFault(Properties.ofArguments(options), this.now);
    throw badInput(
      label(
        'This model has no typical fault. Use "set" to give it a value.',
        'У этой модели нет типовой аварии. Задайте значение командой "set".',
      ),
    );
  }

  /** Brings the registers up to the present. */
  catchUp(): void {
    const { now } = this;
    this.timeline.runUntil(now);
    this.#circuit?.update(now);
    this.#clockField?.setWallTime(this.wallTimeAt(now), this.image);
    this.move?.(now);
  }

  protected startFault?(options: Properties, now: number): object;

  /** Gives the measurements their present values, through `drive`. */
  protected move?(now: number): void;

  /** Does what the device does about values that were set. */
  protected react(now: number): void {
    this.move?.(now);
  }

  /**
   * Writes a measurement, unless a user holds it.
   * @param isFault the value stands, whatever the station imposes
   */
  protected drive(field: Field<number>, value: number, isFault = false): void {
    const home = homeOf(field);
    const imposed = isFault ? undefined : this.#imposed.get(home);
    if (this.#held.has(home)) return;
    if (imposed) this.put(imposed.field, this.#withinRange(imposed.field, imposed.value));
    else this.put(field, value);
  }

  protected put<T>(field: Field<T>, value: T): void {
    field.encode?.(value, this.image);
  }

  protected onWritten<T>(setting: Field<T>, follow: (value: T) => void): void {
    this.settingWritten.listen(({ address }) => {
      const value = setting.slots.some((slot) => slot.address === address)
        ? setting.decode(this.image)
        : null;
      if (value !== null) follow(value);
    });
  }

  /** Reserved registers inside the extent read as 0, unless they are switched to refuse. */
  protected lookup(space: Space, extent: Extent): Lookup {
    return (address) => {
      if (!extent.some(([first, last]) => address >= first && address <= last)) return undefined;
      return this.image.word(space, address) ?? (this.#refusesReserved ? undefined : 0);
    };
  }

  /** Stores every 32-bit value anew, in another order. */
  protected reorder(order: ByteOrder): void {
    const values = this.wideFields().map((field) => [field, field.decode(this.image)] as const);
    this.image.byteOrders = [order];
    for (const [field, value] of values) field.encode?.(value ?? 0, this.image);
  }

  protected wideFields(): Field<number>[] {
    return [];
  }

  #withinRange({ shape }: Field, value: number): number {
    const limits = shape.kind === 'number' ? limitsOf(shape, this.image) : null;
    return limits ? Math.max(limits.min, Math.min(value, limits.max)) : value;
  }

  #hostDigitsAt(epoch: number): number {
    return digitsOf(this.image.timezone.wallTimeAt(epoch)) ?? epoch;
  }

  #checked(path: string, input: unknown): { field: Field; value: unknown; isAnalog: boolean } {
    const field = this.standIns.get(path) ?? fieldAt(this.model, path);
    if (!field)
      throw badInput(
        en`${quote(path)} is not in this device’s state. Use a path of its payload.`
          .ru`В состоянии этого устройства нет ${quote(path)}. Используйте путь из его payload.`,
      );
    const isAnalog = field.point.role === 'analog';
    const result = input === null && isAnalog ? { value: null } : validate(field.shape, input, this.image);
    if ('value' in result) return { field, value: result.value, isAnalog };
    throw badInput(mustBe(path, input, result.allowed));
  }
}
