import type { NodeAPI } from 'node-red';
import type { Bus } from '../src/bus/bus';
import { reportOn, type BusReport } from '../src/diagnostics/report';
import { scanBus, type ScanRange } from '../src/diagnostics/scan';
import { readDiagnosticsConfig } from '../src/diagnostics/config';
import { traceBus } from '../src/diagnostics/trace';
import { Schedule } from '../src/polling/schedule';
import { megabytes } from '../src/support/format';
import { en, joinLabels, label } from '../src/support/label';
import { Properties } from '../src/support/properties';
import { isRecord } from '../src/support/typed-values';
import { busOf } from './runtime/bus-node';
import { defineNode, type Handler, type OnClose } from './runtime/define-node';
import type { Host } from './runtime/host';

const OUTPUT = { reports: 1, activity: 2 } as const;

export = (RED: NodeAPI): void => {
  defineNode(RED, 'substation-diagnostics', (host, onClose) => {
    const bus = busOf(RED, host.config.bus);
    host.speakForBus(bus, 'diagnostics');
    const { interval, trace: tracesFromStart } = readDiagnosticsConfig(host.config);
    const trace = traceCommand(host, bus, tracesFromStart, onClose);
    onClose(bus.use());

    const makeReport = (): BusReport => {
      const busReport = reportOn(bus);
      showStatus(host, bus, busReport);
      return busReport;
    };
    const schedule = new Schedule(bus.clock, interval, () => {
      host.send(OUTPUT.reports, { payload: makeReport() });
      host.watchdog.feed();
      return Promise.resolve();
    });
    onClose(() => schedule.stop());
    onClose(host.watchdog.watch({ bus, interval }));
    onClose(bus.linkChanged.listen(makeReport));

    const report: Handler = (_msg, reply) => reply(OUTPUT.reports, { payload: makeReport() });
    return { commands: { report, ...scanCommands(host, bus, onClose), trace }, otherwise: report };
  });
};

function showStatus(host: Host, bus: Bus, { load, units, bytesPerMonthWithHeaders: bytes }: BusReport): void {
  const troubled = units.find((unit) => unit.trouble);
  if (bus.link.state === 'down') host.status('red', bus.link.error.brief, 'ring');
  else if (bus.link.state !== 'up') host.status('yellow', label('connecting', 'подключение'), 'ring');
  else if (troubled?.trouble)
    host.status('yellow', joinLabels(label('unit', 'адрес'), `${troubled.unit}:`, troubled.trouble.label));
  else if (bus.listens && bytes)
    host.status(
      'green',
      en`load ${Math.round(load)}%, ${megabytes(bytes)} MB a month`
        .ru`загрузка ${Math.round(load)}%, ${megabytes(bytes)} МБ в месяц`,
    );
  else host.status('green', joinLabels(label('load', 'загрузка'), `${Math.round(load)}%`));
}

function traceCommand(host: Host, bus: Bus, startsOn: boolean, onClose: OnClose): Handler {
  let stop: (() => void) | undefined;
  const setTrace = (isOn: boolean): void => {
    stop?.();
    stop = isOn
      ? traceBus(bus, (payload) => host.send(OUTPUT.activity, { topic: `${host.topic}/trace`, payload }))
      : undefined;
  };
  setTrace(startsOn);
  onClose(() => setTrace(false));
  return (msg) => setTrace(Properties.ofArguments({ payload: msg.payload }).boolean('payload'));
}

function scanCommands(host: Host, bus: Bus, onClose: OnClose): Record<'scan' | 'cancel', Handler> {
  let scanning = new AbortController();
  const cancel = (): void => {
    scanning.abort();
    scanning = new AbortController();
  };
  onClose(cancel);
  const scan: Handler = async (msg, reply) => {
    const { from, to, timeout }: ScanRange = isRecord(msg.payload) ? msg.payload : {};
    const topic = `${host.topic}/scan`;
    const found = await scanBus(bus, {
      from,
      to,
      timeout,
      signal: scanning.signal,
      onProgress(payload) {
        host.status('blue', joinLabels(label('scanning', 'поиск'), `${payload.done}/${payload.total}`));
        host.send(OUTPUT.activity, { topic: `${topic}/progress`, payload });
      },
    }).finally(() => showStatus(host, bus, reportOn(bus)));
    reply(OUTPUT.reports, { topic, payload: found });
  };
  return { scan, cancel };
}
