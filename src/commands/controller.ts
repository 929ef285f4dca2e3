import type { SendOptions } from '../bus/job';
import type { BreakerPosition } from '../device/breaker';
import type { Action, Coil } from '../device/command-set';
import type { Device } from '../device/device';
import type { Poller } from '../polling/poller';
import { badInput } from '../support/errors';
import { en, joinLabels, label, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { AuditTrail, type AuditEntry } from './audit';
import { followUp, hasContacts } from './breaker';
import { readCommandConfig, type CommandConfig, type CheckedCommandConfig } from './config';
import { checkOnly, controlGivenNow, operate, sayingIfSent, type Precheck } from './controls';
import { checkIntent } from './intent';
import { Interlocks, type OverrideOption } from './interlocks';
import {
  asOrderOf,
  closesBreaker,
  explainRelease,
  labelOfOrder,
  opensBreaker,
  readOrder,
  type Control,
  type Order,
} from './orders';
import { permit } from './permit';
import { checkClosing, checkKey, keyFirst, pollFirst, type KeyCheck } from './prechecks';
import { mayHaveActed } from './progress';
import { Selection, SELECTION_LASTS, type Client, type ClientSelection } from './selection';
import { NOT_SENT, pendingOutcome, type StationGate } from './station-gate';
import { TripWatch } from './trip-watch';

const CONTROL = label('Control', 'Управление');
const SELECT = label('Select:', 'Выбор:');

type Selected = Control & { expires: string };

export interface Accepted {
  accepted: true;
  /** Where the breaker went, if its contacts are known. */
  position?: BreakerPosition;
  /** It only released a command to the breaker. */
  released?: true;
  /** Why it may not have done what was meant. */
  warning?: string;
}

/** The gate of a device's controls. Each passes permission, selection and interlocks, and is audited. */
export class Controller {
  readonly device: Device;
  readonly config: CheckedCommandConfig;
  readonly audit: AuditTrail;
  /** The device may have changed, so a poll is due. */
  readonly changed = new Notifier();
  protected readonly station: StationGate | undefined;
  readonly #selection: Selection;
  readonly #names: readonly unknown[];
  #poller: Poller | undefined;
  #underWay = 0;

  /**
   * Throws BAD_CONFIG.
   * @param station with one, the interlocks are on, and a selection belongs to its user
   */
  constructor(device: Device, config: CommandConfig, station?: StationGate) {
    const { id, name, topic } = config as Record<string, unknown>;
    this.device = device;
    this.station = station;
    this.config = { ...readCommandConfig(config), ...(station && { interlocks: true }) };
    this.audit = new AuditTrail(device.bus.clock, () => device.bus.config);
    this.#selection = new Selection(device.bus.clock, station !== undefined);
    this.#names = [id, name, topic];
  }

  /** @deprecated Use `config`. */
  get settings(): CheckedCommandConfig {
    return this.config;
  }

  /** What a client has selected, while that lasts. */
  get clientSelection(): ClientSelection | undefined {
    return this.#selection.ofClient;
  }

  /** Why what this client selected last no longer stands, unless it has used or cancelled that. */
  selectionEndOf(client: string): Label {
    return this.#selection.endOf(client);
  }

  /** From now on a poll precedes `acknowledge` and follows every write, and polls can end a selection. */
  follow(poller: Poller): void {
    this.#poller = poller;
    this.changed.listen(() => void poller.pollNow());
    poller.reports.listen((report) => {
      if ('state' in report) this.#selection.watch?.see((field) => poller.device.lastRead(field));
      else if (report.wentOffline) this.#selection.watch?.seeOffline();
    });
  }

  /**
   * @param payload `{ target, value }`
   * @param message the other properties of the message, here and below
   * @param client who gives the command, unless it comes by a wire
   */
  control(payload: unknown, message: OverrideOption = {}, client?: Client): Promise<Accepted> {
    return this.#record('control', CONTROL, message, async (entry) => {
      const { order, interlocks, release } = this.#admit('control', payload, message, client, entry);
      const mustBeSelected = (client !== undefined && !client.isDirect) || this.config.control === 'select';
      const watch = mustBeSelected ? this.#selection.use(order, { client, user: entry.user }) : undefined;
      const outcome = await this.#carryOut(order, interlocks, watch, release, client);
      entry.detail = { ...entry.detail, ...outcome };
      return { accepted: true, ...outcome };
    });
  }

  select(payload: unknown, message: OverrideOption = {}, client?: Client): Promise<Selected> {
    return this.#record('select', CONTROL, message, async (entry) => {
      const { order, interlocks } = this.#admit('select', payload, message, client, entry);
      const { device } = this;
      const { clock, config } = device.bus;
      const { breaker } = device.model;
      entry.subject = joinLabels(SELECT, entry.subject);
      const isToClose = breaker && closesBreaker(device, order);
      const watch = (): TripWatch | undefined => (isToClose ? new TripWatch(device, breaker) : undefined);
      const sender = { client, user: entry.user };
      this.#selection.hold(order, watch, sender);
      const expires = config.timezone.format(clock.epoch() + SELECTION_LASTS);
      if (client?.isRemote) {
        await this.#checkSelected(order, interlocks, client).catch((error: unknown) => {
          this.#selection.drop(sender);
          throw error;
        });
      }
      return { target: order.target, value: order.value, expires };
    });
  }

  /** For a client that selects every command. An action needs no selection, so it is only checked. */
  selectAction(action: Action, message: object, client: Client): Promise<{ action: Action }> {
    return this.#record('select', CONTROL, message, async (entry) => {
      const coil = this.#admitAction(action, message, client);
      entry.subject = joinLabels(SELECT, coil.label);
      await this.#checkOnly(coil, keyFirst(this.#keyCheck(client, false)));
      return (entry.detail = { action });
    });
  }

  /** Drops whatever is selected. A client drops only its own selection. */
  cancel(message: object = {}, client?: Client): Promise<Partial<Control> & { expires: null }> {
    return this.#record('cancel', label('Cancel the selection', 'Отмена выбора'), message, (entry) => {
      this.checkIntent('cancel', message);
      permit(this.config.control, 'cancel', client);
      entry.detail = { ...this.#selection.drop({ client, user: entry.user }) };
      entry.isIdle = client !== undefined && !('target' in entry.detail);
      return { ...entry.detail, expires: null };
    });
  }

  act(action: Action, message: object = {}, client?: Client): Promise<Accepted> {
    const subject = this.device.model.commands.actions?.[action]?.label ?? CONTROL;
    return this.#record(action, subject, message, async () => {
      const coil = this.#admitAction(action, message, client);
      const poller = action === 'acknowledge' ? this.#poller : undefined;
      const precheck = poller && pollFirst(poller, client?.checkReset);
      await this.#operate(coil, true, keyFirst(this.#keyCheck(client, false), precheck));
      client?.onTaken?.();
      return { accepted: true };
    });
  }

  /** Throws BAD_INPUT for a trial, and for a message that is meant for another device. */
  protected checkIntent(command: string, message: object, args?: unknown): void {
    const payload = args ?? (message as { payload?: unknown }).payload;
    checkIntent(this.device, this.#names, { command, payload, message, hasArguments: args !== undefined });
  }

  #record<T>(
    command: string,
    subject: Label,
    message: object,
    work: (entry: AuditEntry) => Promise<T> | T,
  ): Promise<T> {
    return this.audit.record(command, subject, message, async (entry) => {
      try {
        return await work(entry);
      } catch (error) {
        throw sayingIfSent(error);
      }
    });
  }

  /** The audit trail names what was asked for even where it is not permitted. */
  #admit(
    command: string,
    payload: unknown,
    message: object,
    client: Client | undefined,
    entry: AuditEntry,
  ): { order: Order; interlocks: Interlocks; release: Label | undefined } {
    let order: Order;
    try {
      order = readOrder(this.device, payload);
      entry.subject = labelOfOrder(order);
      entry.detail = { target: order.target, value: order.value };
    } finally {
      this.checkIntent(command, message, payload);
      permit(this.config.control, command, client);
    }
    const interlocks = (entry.interlocks = new Interlocks(this.config.interlocks, message));
    const release = explainRelease(this.device, order);
    if (release) interlocks.enforce('release', release);
    return { order, interlocks, release };
  }

  #admitAction(action: Action, message: object, client: Client | undefined): Coil {
    this.checkIntent(action, message);
    permit(this.config.control, action, client);
    const coil = this.device.model.commands.actions?.[action];
    if (coil) return coil;
    throw badInput(en`This model has no "${action}".`.ru`У этой модели нет команды "${action}".`);
  }

  /** A register table may be laid over a relay. */
  get #relay(): Device {
    const { device, station } = this;
    return device.model.breaker ? device : (station?.relayAt(device) ?? device);
  }

  #keyCheck(client: Client | undefined, opens: boolean): KeyCheck | undefined {
    const { station, device } = this;
    return station && client?.isRemote ? checkKey(station, device.bus.clock, opens) : undefined;
  }

  #checkSelected(order: Order, interlocks: Interlocks, client: Client): Promise<void> {
    const [relay, { station }, { watch }] = [this.#relay, this, this.#selection];
    const meant = asOrderOf(relay, order);
    const key = this.#keyCheck(client, opensBreaker(relay, meant) === true);
    const closing = checkClosing(relay, meant, { interlocks, watch, station, outcome: NOT_SENT });
    return this.#checkOnly(order.coil, keyFirst(key, closing));
  }

  #checkOnly(coil: Coil, precheck: Precheck | undefined): Promise<void> {
    return this.device.bus.admit('control', () => checkOnly(this.device, coil, precheck));
  }

  async #carryOut(
    order: Order,
    interlocks: Interlocks,
    watch: TripWatch | undefined,
    release: Label | undefined,
    client: Client | undefined,
  ): Promise<Omit<Accepted, 'accepted'>> {
    const { device, station } = this;
    const { clock, config } = device.bus;
    const [relay, given] = [this.#relay, controlGivenNow(device)];
    const meant = asOrderOf(relay, order);
    const ended = { mayActUntil: -Infinity, isConfirmed: false };
    const [outcome, end] = pendingOutcome();
    const opening = opensBreaker(relay, meant);
    const key = this.#keyCheck(client, opening === true);
    // Until the key lets it pass, a command to open must neither drop a close nor hold up another's opening.
    if (key && opening) await key(device.closed);
    if (opening !== false) station?.noteOpening(relay, outcome);
    const noteSent = (): number => (ended.mayActUntil = clock.now() + this.config.confirmTime);
    try {
      const closing = checkClosing(relay, meant, { interlocks, watch, station, outcome });
      const precheck = opening ? closing : keyFirst(key, closing);
      const opens = station && opening === true;
      await this.#operate(order.coil, order.value, precheck, opens, given).then(
        noteSent,
        (error: unknown) => {
          if (mayHaveActed(error)) noteSent();
          throw error;
        },
      );
      client?.onTaken?.();
      const result = release
        ? ({ released: true, warning: release[config.errorLanguage] } as const)
        : await this.#followUp(order);
      ended.isConfirmed = 'position' in result;
      return result;
    } finally {
      end(ended);
    }
  }

  #operate(
    coil: Coil,
    value: boolean,
    precheck: Precheck | undefined,
    opens?: boolean,
    given?: SendOptions,
  ): Promise<void> {
    return this.device.bus.admit('control', () => {
      this.#underWay++;
      return operate(this.device, coil, value, precheck, opens, given).finally(() => {
        // One poll serves a burst of controls.
        if (--this.#underWay === 0) this.changed.notify();
      });
    });
  }

  /** What came of a control that the device has taken. */
  async #followUp({ coil: { moves } }: Order): Promise<Omit<Accepted, 'accepted'>> {
    const { device } = this;
    const { breaker } = device.model;
    // Without polling and without breaker contacts, send only the command and read nothing back.
    const isWatched = hasContacts(device) || this.#poller !== undefined || device.isUpToDate;
    if (!breaker || !moves || !isWatched) return {};
    return followUp(device, breaker, moves, this.config.confirmTime).finally(() => {
      if (hasContacts(device)) this.changed.notify();
    });
  }
}
