import type { NodeAPI } from 'node-red';
import { isState } from '../src/alarms/messages';
import { entryOf } from '../src/event-log/entry';
import { Flattener, type Reading } from '../src/points/flattener';
import { influxOfEntry, influxOfReading } from '../src/points/influx';
import { label } from '../src/support/label';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import type { Message } from './runtime/host';
import { adaptPointsToWidgets } from './runtime/widgets';

const NO_MATCH = label('no point fits', 'нет подходящих точек');
/**
 * For InfluxDB 1.x, the InfluxDB nodes take the precision from the message. For Flux and 2.0 they ignore it.
 */
const IN_MILLISECONDS = { precision: 'ms' };

const FORMATTERS = {
  messages: ({ points }) => points.map((point) => ({ topic: point.id, payload: point.value, point })),
  list: ({ points }) => [{ payload: points }],
  influx: (reading) => [{ payload: [influxOfReading(reading)], ...IN_MILLISECONDS }],
} satisfies Record<string, (reading: Reading) => Message[]>;

export = (RED: NodeAPI): void => {
  const start: Start = (host, onClose) => {
    const flattener = new Flattener(host.config);
    const { format, language } = flattener.config;
    host.language = language;
    if (format === 'messages') onClose(adaptPointsToWidgets(RED));
    let hasMatched = false;

    const take: Handler = (msg, reply) => {
      const readings = flattener.take(msg);
      for (const reading of readings) {
        if (reading.points.length === 0) continue;
        hasMatched = true;
        const about = aboutDevice(reading);
        for (const message of FORMATTERS[format](reading)) reply(1, { ...about, ...message });
      }
      if (format === 'influx' && !isState(msg.payload)) {
        const entry = entryOf(msg, new Date().toISOString());
        reply(1, { topic: msg.topic ?? '', payload: [influxOfEntry(entry)], ...IN_MILLISECONDS });
      }
      if (hasMatched) host.hideStatus();
      else if (readings.length > 0) host.status('yellow', NO_MATCH);
    };
    // The state with which a device node answers `read` still carries that command.
    return { commands: { read: take }, otherwise: take };
  };
  defineNode(RED, 'substation-points', start, { drains: true });
};

/** From the reading, because the outage of a site names no device. */
function aboutDevice({ origin: { site, topic, model, unit, name, simulated } }: Reading): Message {
  return { topic, device: { model, unit, name: name ?? '', simulated }, ...(site !== null && { site }) };
}
