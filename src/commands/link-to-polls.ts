import type { Poller } from '../polling/poller';
import { asSubstationError, type ErrorCode } from '../support/errors';
import { driftBetween } from './clock-sync';
import type { Commander } from './commander';

/** One reading may straddle a change of summer time, or have waited for the line. */
const POLLS_TO_BELIEVE = 2;
/** Milliseconds. A clock that will not stay set must not fill the device's journal with our writes. */
const LEAST_TIME_BETWEEN_SYNCS = 10 * 60_000;
/** Milliseconds by which the host's clock must jump to count as having been set. */
const HOST_STEP = 60_000;

/** Links the commands to the polls. With `maxClockDrift`, it sets a clock that has drifted too far. */
export function linkToPolls(commander: Commander, poller: Poller): void {
  commander.follow(poller);
  const { maxClockDrift } = commander.config;
  const { bus, model } = poller.device;
  const clock = model.commands.clock?.shown;
  if (maxClockDrift === 0 || !clock) return;

  const hostOffset = (): number => bus.clock.epoch() - bus.clock.now();
  let pollsAdrift = 0;
  let lastTry = { at: -Infinity, hostOffset: 0 };
  let toldOf: ErrorCode | undefined;
  const tell = (failure: unknown): void => {
    const error = asSubstationError(failure, 'BAD_REPLY');
    if (error.code !== toldOf && error.code !== 'CLOSED') commander.failures.notify(error);
    toldOf = error.code;
  };
  poller.reports.listen((report) => {
    if ('error' in report) return;
    const drift = driftBetween(poller.device.lastRead(clock), report.state.timestamp);
    pollsAdrift = drift === null || Math.abs(drift) > maxClockDrift ? pollsAdrift + 1 : 0;
    if (pollsAdrift === 0) toldOf = undefined;
    const isDue =
      bus.clock.now() - lastTry.at >= LEAST_TIME_BETWEEN_SYNCS ||
      Math.abs(hostOffset() - lastTry.hostOffset) > HOST_STEP;
    if (pollsAdrift < POLLS_TO_BELIEVE || !isDue) return;
    lastTry = { at: bus.clock.now(), hostOffset: hostOffset() };
    commander.syncClock({ isAutomatic: true }).catch(tell);
  });
}
