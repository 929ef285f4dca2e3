import type { Poller } from '../polling/poller';
import { valueAt } from '../support/tree';
import { driftBetween } from './clock-sync';
import type { Commander } from './commander';

/** One reading may straddle a change of summer time, or have waited for the line. */
const POLLS_TO_BELIEVE = 2;
/** Milliseconds. A clock that will not stay set must not fill the device's journal with our writes. */
const LEAST_TIME_BETWEEN_SYNCS = 10 * 60_000;

/** Makes a poll follow every write, and with `maxClockDrift` a setting of the clock follow the polls. */
export function linkToPolls(commander: Commander, poller: Poller): void {
  commander.changed.listen(() => void poller.pollNow());
  const { maxClockDrift } = commander.settings;
  const { bus, model } = poller.device;
  if (maxClockDrift === 0 || !model.commands.clock) return;

  let pollsAdrift = 0;
  let notBefore = -Infinity;
  poller.reports.listen((report) => {
    if ('error' in report) return;
    const drift = driftBetween(valueAt(report.state, ['clock']), report.state.timestamp);
    pollsAdrift = drift === null || Math.abs(drift) > maxClockDrift ? pollsAdrift + 1 : 0;
    if (pollsAdrift < POLLS_TO_BELIEVE || bus.clock.now() < notBefore) return;
    notBefore = bus.clock.now() + LEAST_TIME_BETWEEN_SYNCS;
    // The audit trail tells of a failure.
    commander.syncClock({ isAutomatic: true }).catch(() => undefined);
  });
}
