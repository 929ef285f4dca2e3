// Reads the settings of a line's devices in turn, in the time that polls and watches leave.
import type { Bus } from '../bus/bus';
import { LoadMeter } from '../bus/load-meter';
import { Cost, Routine } from '../bus/routine';
import { catalogOf } from '../commands/settings/catalog';
import { OwnWrites } from '../commands/settings/pending-writes';
import type { Device } from '../device/device';
import type { Model } from '../device/model';
import type { UnitAccess } from '../device/unit-access';
import type { Poller } from '../polling/poller';
import { planOf, planReads, type ReadPlan } from '../registers/read-plan';
import { sleep, type Timer } from '../support/clock';
import { asSubstationError, SubstationError } from '../support/errors';
import { joinLabels, label } from '../support/label';
import { watchedLeaves, type Reading, type SettingChanges } from './setting-changes';

/** Milliseconds between two readings of one device, where the line has room. */
const PERIOD = 5000;
const LONGEST_PAUSE = 60_000;
const FAILURES_UNTIL_UNREADABLE = 3;
/** The share of the line's time: what all other traffic leaves of `full`, within these limits. */
const SHARE = { min: 0.05, max: 0.4, full: 0.95 };
/** Registers. Such a read holds the line no longer than a poll, so a control waits no longer for it. */
const LONGEST_READ = 63;
/** Bytes of a read's two PDUs, beside the registers. */
const READ_OVERHEAD = 7;

const UNREADABLE = label(
  'The settings cannot be read, so a change at the device is not reported.',
  'Уставки не читаются, поэтому об их изменении на устройстве сообщения не будет.',
);

export interface SettingsWatch {
  /** There is a sign of a change, so this device is read next. */
  hurry(): void;
  /** Call it after the device's last write has ended. */
  close(): void;
}

interface Member {
  readonly device: Device;
  readonly changes: SettingChanges;
  readonly routine: Routine;
  readonly tell: (problem: SubstationError) => void;
  /** Its last poll was good. */
  isAnswering: boolean;
  hasAnswered?: boolean;
  /** On the clock's `now`. */
  dueAt: number;
  failures: number;
}

const READERS = new WeakMap<Bus, SettingsReader>();
const PLANS = new WeakMap<Model['settings'], ReadPlan>();

/** @param tell gets the cause, once, if the settings cannot be read */
export function watchSettings(poller: Poller, changes: SettingChanges, tell: Member['tell']): SettingsWatch {
  const { device } = poller;
  const reader = READERS.get(device.bus) ?? new SettingsReader(device.bus);
  READERS.set(device.bus, reader);
  const routine = new Routine(
    () => reader.periodOf(member),
    () => costOf(device.model),
  );
  device.bus.routines.add(routine);
  const member: Member = { device, changes, routine, tell, isAnswering: false, dueAt: -1, failures: 0 };
  const writes = device.shared.part(OwnWrites);
  // Another node may have written while this one was stopped.
  for (const write of writes.last.values()) if (write.at >= changes.readAt) changes.takeWrite(write);
  const stopListening = writes.listen((write) => changes.takeWrite(write));
  reader.members.add(member);
  poller.reports.listen((report) => {
    const wasAnswering = member.isAnswering;
    member.isAnswering = 'state' in report;
    member.hasAnswered ||= member.isAnswering;
    if ('error' in report && report.wentOffline) [member.dueAt, member.failures] = [-1, 0];
    if (member.isAnswering && !wasAnswering) reader.plan();
  });
  return {
    hurry() {
      member.dueAt = -Infinity;
      reader.plan();
    },
    close() {
      stopListening();
      device.bus.routines.delete(routine);
      reader.members.delete(member);
      reader.plan();
    },
  };
}

function planFor(model: Model): ReadPlan {
  let plan = PLANS.get(model.settings);
  if (!plan) {
    const fields = watchedLeaves(model).map(({ field }) => field);
    const { avoid } = catalogOf(model);
    PLANS.set(model.settings, (plan = planReads(fields, { avoid, maxRegisters: LONGEST_READ })));
  }
  return plan;
}

/** Of one reading. It is not measured, because a first reading can take minutes on a slow line. */
function costOf(model: Model): Cost {
  const serialNumber = model.serialNumber ? planOf(model.serialNumber) : [];
  const reads = [...serialNumber, ...planFor(model), ...serialNumber];
  return new Cost(
    reads.length,
    reads.reduce((sum, { count }) => sum + READ_OVERHEAD + 2 * count, 0),
  );
}

class SettingsReader {
  readonly members = new Set<Member>();
  readonly #bus: Bus;
  readonly #ownLoad: LoadMeter;
  #timer: Timer | undefined;
  #isReading = false;
  /** Milliseconds from one request to the next, as a mean that favours the recent ones. */
  #pace: number | undefined;

  constructor(bus: Bus) {
    this.#bus = bus;
    this.#ownLoad = new LoadMeter(bus.clock);
  }

  plan(): void {
    if (this.#isReading) return;
    this.#timer?.cancel();
    const [next] = this.#ready.sort((a, b) => Number(a.dueAt > b.dueAt) - Number(a.dueAt < b.dueAt));
    const { clock } = this.#bus;
    this.#timer = next && clock.after(Math.max(0, next.dueAt - clock.now()), () => void this.#serve(next));
  }

  /** Milliseconds between its readings. 0 if another node's readings serve it. */
  periodOf(member: Member): number {
    const known = [...this.members].filter(({ hasAnswered }) => hasAnswered);
    const served = new Map(known.map((one) => [one.device.unit, one]));
    if (served.get(member.device.unit) !== member) return 0;
    const requests = [...served.values()].reduce((sum, { device }) => sum + costOf(device.model).requests, 0);
    return Math.max(PERIOD, requests * (this.#pace ?? 0));
  }

  get #ready(): Member[] {
    return [...this.members].filter(({ isAnswering, device }) => isAnswering && !device.isClosed);
  }

  /** One reading serves all the nodes of a device. */
  async #serve(first: Member): Promise<void> {
    const { clock } = this.#bus;
    const members = this.#ready.filter(({ device }) => device.unit === first.device.unit);
    this.#isReading = true;
    for (const member of members) member.dueAt = clock.now() + PERIOD;
    try {
      const reading = members.includes(first) ? await this.#read(first.device) : undefined;
      for (const member of members) {
        member.failures = 0;
        if (reading && !member.device.isClosed) member.changes.takeReading(reading);
      }
    } catch (error) {
      const { code, text } = asSubstationError(error, 'BAD_REPLY');
      for (const member of code === 'CLOSED' ? [] : members) {
        member.dueAt = clock.now() + Math.min(PERIOD * 2 ** member.failures, LONGEST_PAUSE);
        if (++member.failures === FAILURES_UNTIL_UNREADABLE)
          member.tell(new SubstationError(code, joinLabels(UNREADABLE, text)));
      }
    }
    this.#isReading = false;
    this.plan();
  }

  /** Undefined if the device was replaced meanwhile. */
  async #read(device: Device): Promise<Reading | undefined> {
    const [image, beganAt] = [device.newImage(), this.#bus.clock.epoch()];
    const readSerialNumber = (): Promise<number | null> =>
      this.#paced(device, (access) => device.readSerialNumber(access));
    const serialNumber = await readSerialNumber();
    for (const read of planFor(device.model))
      await this.#paced(device, (access) => access.loadIfServed([read], image));
    return serialNumber === (await readSerialNumber()) ? { image, serialNumber, beganAt } : undefined;
  }

  /** Then leaves the line alone for long enough to keep within the share. */
  async #paced<T>(device: Device, read: (access: UnitAccess) => Promise<T>): Promise<T> {
    const { clock, demand } = this.#bus;
    const [turn, began] = [{ lineTime: 0 }, clock.now()];
    const result = await read(device.access({ priority: 'bulk', turn }));
    this.#ownLoad.record(turn.lineTime);
    const taken = Math.max(demand.total, this.#bus.statistics.load - this.#ownLoad.load);
    const share = Math.min(Math.max(SHARE.full - taken, SHARE.min), SHARE.max);
    const pace = turn.lineTime / share;
    if (pace > 0) this.#pace = (7 * (this.#pace ?? pace) + pace) / 8;
    await sleep(clock, Math.max(0, began + pace - clock.now()), device.closed);
    return result;
  }
}
