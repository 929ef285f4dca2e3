// Whether a device is offline by itself, or because its whole line is lost.
import type { Bus } from '../bus/bus';
import type { UnitHealth } from '../bus/unit-health';
import type { StateDescription } from '../device/point';
import type { Timer } from '../support/clock';
import type { LineReport } from './line-report';
import type { Poller, PollReport } from './poller';

/** All in milliseconds. */
const REVIEW_PERIOD = 250;
/** While a cause is open, a device that has not been asked for this long is polled at once. */
const ASK_AFTER = 2000;
/** The time that a device gets to come back after its line has, or after the last device before it. */
const GRACE = 8000;
/** No outage waits longer than this for its cause. */
const LONGEST_DOUBT = 30_000;

/** The times are on the clock's `now`. */
interface Member {
  readonly poller: Poller;
  readonly name: string;
  readonly health: UnitHealth;
  /** Of its last poll, its last good one, and the one that made it offline. */
  polledAt: number;
  goodAt: number;
  offlineAt: number;
  /** When it last failed for a reason other than the line. */
  failedAloneAt: number;
  /** When it was last polled out of turn. */
  askedAt: number;
}

const WATCHES = new WeakMap<Bus, LineWatch>();

/**
 * From now on the poller says of each outage whether the line is lost. Call it before anything else listens
 * to the poller.
 * @param name the device's, for an operator
 */
export function watchLine(poller: Poller, name: string, line: Pick<LineReport, 'id' | 'name'>): void {
  const { bus } = poller.device;
  const watch = WATCHES.get(bus) ?? new LineWatch(bus, line);
  WATCHES.set(bus, watch);
  watch.add(poller, name);
}

class LineWatch {
  readonly #bus: Bus;
  readonly #line: Pick<LineReport, 'id' | 'name'>;
  readonly #members = new Set<Member>();
  /** When it was last known to be lost, or a device came back from that. */
  #lostAt = -Infinity;
  #isAsking = false;
  #timer: Timer | undefined;

  constructor(bus: Bus, line: Pick<LineReport, 'id' | 'name'>) {
    this.#bus = bus;
    this.#line = line;
  }

  add(poller: Poller, name: string): void {
    const { unit, closed } = poller.device;
    const now = this.#bus.clock.now();
    const times = { polledAt: now, goodAt: now, offlineAt: now, askedAt: now, failedAloneAt: -Infinity };
    const member: Member = { poller, name, health: this.#bus.units.get(unit), ...times };
    this.#members.add(member);
    poller.reports.listen((report) => this.#takePoll(member, report));
    closed.addEventListener('abort', () => {
      this.#members.delete(member);
      if (this.#members.size > 0) return;
      this.#timer?.cancel();
      WATCHES.delete(this.#bus);
    });
  }

  #takePoll(member: Member, report: PollReport<StateDescription>): void {
    const { poller, health, polledAt, goodAt } = member;
    const now = (member.polledAt = this.#bus.clock.now());
    if ('state' in report) {
      if (poller.line?.isLost === null) this.#settleShortOutage(member, report.state.timestamp);
      else if (poller.line?.isLost) this.#lostAt = now;
      poller.line = undefined;
      member.goodAt = now;
      return;
    }
    if (report.error.code === 'LINK_DOWN') this.#lostAt = now;
    // It answers, though not as it should.
    else if (polledAt > goodAt && health.lastReplyAt >= polledAt) member.failedAloneAt = now;
    if (!report.wentOffline) return;
    member.offlineAt = now;
    this.#noteLoss();
    poller.line = this.#report(this.#judge(member));
    this.#planReview();
  }

  /** It is back before the cause was clear. If others were silent too, the line was to blame. */
  #settleShortOutage(member: Member, timestamp: string): void {
    const isShared = [...this.#members].some(
      ({ poller, health }) =>
        health !== member.health && poller.line?.isLost !== false && health.lastMissAt > member.goodAt,
    );
    if (isShared) this.#lostAt = this.#bus.clock.now();
    for (const other of isShared ? this.#members : [member])
      if (other.poller.line?.isLost === null) other.poller.tellOfLine(this.#report(isShared), timestamp);
  }

  /** Tells whether the line is lost now. The silence of a line's only device says nothing about the line. */
  #noteLoss(): boolean {
    const { link, units, clock } = this.#bus;
    // With long timeouts, it takes minutes to ask every device.
    const hasWaitedEnough = ({ offlineAt }: Member): boolean =>
      offlineAt >= units.lastReplyAt && clock.now() - offlineAt >= LONGEST_DOUBT;
    const isQuiet = this.#notSilent.length === 0 || this.#open.some(hasWaitedEnough);
    const isLost = link.state === 'down' || (isQuiet && this.#hasSeveralUnits);
    if (isLost) this.#lostAt = clock.now();
    return isLost;
  }

  get #notSilent(): Member[] {
    const { lastReplyAt } = this.#bus.units;
    return [...this.#members].filter(
      ({ health }) => health.state !== 'offline' && health.lastMissAt <= lastReplyAt,
    );
  }

  get #hasSeveralUnits(): boolean {
    const [first, ...others] = this.#members;
    return others.some(({ health }) => health !== first?.health);
  }

  /** Gives `isLost` for a device that is offline. */
  #judge({ health, goodAt, offlineAt, failedAloneAt }: Member): boolean | null {
    const { units, clock } = this.#bus;
    const isOnlyUnit = !this.#hasSeveralUnits;
    const aloneAt = Math.max(failedAloneAt, isOnlyUnit ? health.lastMissAt : health.missedAloneAt);
    if (this.#lostAt >= goodAt) {
      // A line that has come back for a moment only must not give each device an alarm.
      const isBack = isOnlyUnit || units.lastReplyAt > health.lastMissAt;
      return !(isBack && aloneAt > this.#lostAt + GRACE);
    }
    return aloneAt > goodAt || isOnlyUnit || clock.now() - offlineAt >= LONGEST_DOUBT ? false : null;
  }

  #planReview(): void {
    if (this.#open.length > 0) this.#timer ??= this.#bus.clock.after(REVIEW_PERIOD, () => this.#review());
  }

  /** A device that was offline by itself stays so until it is back. */
  get #open(): Member[] {
    return [...this.#members].filter(({ poller: { line } }) => line && line.isLost !== false);
  }

  #review(): void {
    this.#timer = undefined;
    const isLost = this.#noteLoss();
    for (const member of this.#open) {
      const verdict = this.#judge(member);
      if (verdict !== member.poller.line?.isLost) member.poller.tellOfLine(this.#report(verdict));
    }
    if (!isLost && !this.#isAsking && this.#open.length > 0) void this.#askNext();
    this.#planReview();
  }

  /** Polls a device out of turn. One at a time, so that silent devices do not hold up the polls of the others. */
  async #askNext(): Promise<void> {
    const { clock, units } = this.#bus;
    const [now, open] = [clock.now(), this.#open];
    // First whether anything answers, and then whether the offline devices do.
    const hasAnswer = open.every(({ offlineAt }) => offlineAt < units.lastReplyAt);
    const triedAt = ({ health, askedAt }: Member): number =>
      Math.max(health.lastReplyAt, health.lastMissAt, askedAt);
    const [next] = (hasAnswer ? open : this.#notSilent)
      .filter((member) => now - triedAt(member) >= ASK_AFTER)
      .sort((a, b) => a.askedAt - b.askedAt);
    if (!next) return;
    [next.askedAt, this.#isAsking] = [now, true];
    await next.poller.pollNow();
    this.#isAsking = false;
  }

  #report(isLost: boolean | null): LineReport {
    const members = [...this.#members].sort((a, b) => a.poller.device.unit - b.poller.device.unit);
    // Two nodes may read one device.
    const named = members.filter(({ health }, index) => health !== members[index - 1]?.health);
    return { ...this.#line, isLost, devices: named.map(({ name }) => name) };
  }
}
