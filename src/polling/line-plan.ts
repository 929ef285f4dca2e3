// What polls and watches will cost a line, before any has run. Times are in milliseconds.
import { holdsBits } from '../modbus/tables';
import type { Read } from '../registers/read-plan';

/** The requests of a device, and the bytes of those and of their replies. */
export interface Traffic {
  readonly requests: number;
  readonly bytes: number;
}

export interface DeviceTraffic {
  readonly poll: Traffic;
  readonly watch?: Traffic;
}

export interface Intervals {
  readonly interval: number;
  readonly watchInterval: number;
}

export type PlannedDevice = DeviceTraffic & Intervals;

export interface LineEstimate {
  /** The share of the line that is in use. It is above 1 only if the polls alone do not fit. */
  readonly load: number;
  /** The mean time from a signal in this device to its event. Infinity if it is neither polled nor watched. */
  timeToAlarm(device: PlannedDevice): number;
}

const BITS = 10;
/** A request, the frame of its reply, and the silence after each. */
const OVERHEAD = 8 + 5 + 7;
/** Assumed: from the end of a request to the start of its reply. */
const ANSWER_TIME = 2;
const USUAL_INTERVALS = [1000, 2000, 5000, 10_000, 20_000, 30_000, 60_000];
/** The shares of a line that a scan plans for. The rest is for journals, commands and retries. */
const SHARE = { pollsAlone: 0.6, watchedPolls: 0.25, otherPolls: 0.25, all: 0.9 };

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

export function trafficOf(reads: readonly Read[]): Traffic {
  const dataOf = ({ space, count }: Read): number => (holdsBits(space) ? Math.ceil(count / 8) : 2 * count);
  return { requests: reads.length, bytes: sum(reads.map((read) => OVERHEAD + dataOf(read))) };
}

function timeOf(traffic: Traffic | undefined, baudRate: number): number {
  return traffic ? traffic.requests * ANSWER_TIME + (1000 * BITS * traffic.bytes) / baudRate : 0;
}

export function estimateLine(devices: readonly PlannedDevice[], baudRate: number): LineEstimate {
  const shareOf = (traffic: Traffic | undefined, interval: number): number =>
    interval > 0 ? timeOf(traffic, baudRate) / interval : 0;
  const polls = sum(devices.map(({ poll, interval }) => shareOf(poll, interval)));
  const watches = sum(devices.map(({ watch, watchInterval }) => shareOf(watch, watchInterval)));
  const spare = Math.max(0, 1 - polls);
  return {
    load: polls + Math.min(watches, spare),
    timeToAlarm({ poll, watch, interval, watchInterval }) {
      const byPoll = interval > 0 ? (interval * Math.max(1, polls)) / 2 : Infinity;
      const watchPeriod =
        watch && watchInterval > 0 ? watchInterval * Math.max(1, watches / spare) : Infinity;
      return Math.min(byPoll, watchPeriod / 2 + timeOf(watch, baudRate)) + timeOf(poll, baudRate);
    },
  };
}

/** Polls every second where the line allows it. Otherwise it polls less often, and watches what can be watched. */
export function fitIntervals(
  devices: readonly DeviceTraffic[],
  baudRate: number,
): (device: DeviceTraffic) => Intervals {
  const roundOf = (some: readonly DeviceTraffic[], part: keyof DeviceTraffic): number =>
    sum(some.map((device) => timeOf(device[part], baudRate)));
  const intervalFor = (round: number, share: number): number =>
    USUAL_INTERVALS.find((interval) => round / interval <= share) ?? 1000 * Math.ceil(round / share / 1000);
  const [watched, others] = [devices.filter(({ watch }) => watch), devices.filter(({ watch }) => !watch)];
  const plain = intervalFor(roundOf(devices, 'poll'), SHARE.pollsAlone);
  if (plain === USUAL_INTERVALS[0] || watched.length === 0)
    return () => ({ interval: plain, watchInterval: 0 });

  const slow = intervalFor(roundOf(watched, 'poll'), SHARE.watchedPolls);
  const brisk = intervalFor(roundOf(others, 'poll'), SHARE.otherPolls);
  const left = SHARE.all - roundOf(watched, 'poll') / slow - roundOf(others, 'poll') / brisk;
  const watchInterval = 100 * Math.ceil(roundOf(watched, 'watch') / left / 100);
  return ({ watch }) => (watch ? { interval: slow, watchInterval } : { interval: brisk, watchInterval: 0 });
}
