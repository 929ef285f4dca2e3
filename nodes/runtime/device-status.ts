import type { NodeStatusFill } from 'node-red';
import type { Severity, StateDescription } from '../../src/device/point';
import { WAITING_FOR_MODEM } from '../../src/link/modem-texts';
import { readPollConfig } from '../../src/polling/config';
import type { Poller, PollReport } from '../../src/polling/poller';
import { byteOrderUnknownError } from '../../src/registers/numbers';
import { en, label } from '../../src/support/label';
import { flatten } from '../../src/support/tree';
import type { Host } from './host';

const FILLS: Readonly<Record<Severity, NodeStatusFill>> = { alarm: 'red', warning: 'yellow', info: 'green' };
/** Every status goes to every open editor, so a moving value is shown only this often, in milliseconds. */
const HEADLINE_PERIOD = 900;
/** Where there are many nodes, the period grows so that all of them show no more values than this in a second. */
const HEADLINES_PER_SECOND = 200;
let nodeCount = 0;

const headlinePeriod = (): number => Math.max(HEADLINE_PERIOD, (1000 * nodeCount) / HEADLINES_PER_SECOND);

/** Updates a device node's status, and reports each outage once. Returns the function that stops it. */
export function showDeviceStatus(host: Host, poller: Poller): () => void {
  const { bus, model, unit } = poller.device;
  const tellByteOrder = byteOrderTeller(host, poller);
  /** Undefined while the line shows no headline. */
  let shownSeverity: Severity | undefined;
  let shownAt = 0;
  let hasHadEvent = false;
  let toldProblem: string | undefined;
  /** The last WRONG_DEVICE that Catch was given in this outage. */
  let toldWrongDevice: string | undefined;

  const showLink = (): void => {
    shownSeverity = undefined;
    if (bus.link.state === 'down') host.status('red', bus.link.error.brief, 'ring');
    else if (bus.link.state === 'connecting' && !poller.isOffline)
      host.status('yellow', bus.listens ? WAITING_FOR_MODEM : label('connecting', 'подключение'), 'ring');
    else if (bus.link.state === 'up' && !poller.isOffline)
      host.status('grey', label('waiting for a reading', 'ожидание данных'), 'ring');
  };

  const show = (report: PollReport<StateDescription>): void => {
    if ('error' in report) {
      shownSeverity = undefined;
      host.status(
        poller.isOffline || bus.link.state === 'down' ? 'red' : 'yellow',
        report.error.brief,
        'ring',
      );
      // Another device may come in the middle of an outage, whose own error has been raised.
      const { code, message } = report.error;
      const isAnother = code === 'WRONG_DEVICE' && poller.isOffline && message !== toldWrongDevice;
      if (isAnother) toldWrongDevice = message;
      if (report.wentOffline || isAnother) host.raise(report.error);
      return;
    }
    toldWrongDevice = undefined;
    const now = bus.clock.now();
    const problem = poller.device.reader.problem?.();
    const isNews = shownSeverity !== report.severity || problem?.message !== toldProblem;
    if (!isNews && now - shownAt < (hasHadEvent ? HEADLINE_PERIOD : headlinePeriod())) return;
    [shownSeverity, shownAt, hasHadEvent] = [report.severity, now, false];
    if (problem && problem.message !== toldProblem) host.raise(problem);
    toldProblem = problem?.message;
    if (problem && report.severity === 'info') host.status('yellow', problem.brief);
    else host.status(FILLS[report.severity], model.headline(report.state, host.language));
    tellByteOrder(report.state);
  };

  poller.reports.listen((report) => {
    show(report);
    host.watchdog.feed(poller.isOffline);
  });
  poller.events.listen(() => (hasHadEvent = true));

  nodeCount++;
  showLink();
  const stopListening = bus.linkChanged.listen(showLink);
  const stopWatching = host.watchdog.watch({ bus, unit, interval: readPollConfig(host.config).interval });
  return () => {
    nodeCount--;
    stopListening();
    stopWatching();
  };
}

/** Says once which order `auto` has found, and once that it cannot find one. */
function byteOrderTeller(host: Host, { device }: Poller): (state: object) => void {
  let isSettled = device.byteOrders.length === 1;
  let hasWarned = false;
  return (state) => {
    if (isSettled) return;
    isSettled = device.byteOrders.length === 1;
    if (isSettled) {
      host.log(
        en`Its byte order is ${device.byteOrders.join()}.`
          .ru`Порядок байтов устройства: ${device.byteOrders.join()}.`,
      );
    } else if (!hasWarned && flatten(state).some(([, value]) => value === 'byteOrderUnknown')) {
      hasWarned = true;
      host.warn(byteOrderUnknownError(device.byteOrders).text);
    }
  };
}
