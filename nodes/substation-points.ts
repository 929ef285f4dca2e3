import type { NodeAPI } from 'node-red';
import { eventRowsOf } from '../src/live/event-row';
import { readMessage } from '../src/live/message';
import { tagOf } from '../src/live/origin';
import { Flattener, type Reading } from '../src/points/flattener';
import { InfluxEvents, influxOfReading } from '../src/points/influx';
import { label } from '../src/support/label';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import { deployGate } from './runtime/deploys';
import type { Message } from './runtime/host';
import { surroundingsOf } from './runtime/identities';
import { onPoll } from './runtime/polls';
import { adaptPointsToWidgets } from './runtime/widgets';

const NO_MATCH = label('no point fits', 'нет подходящих точек');
/** The InfluxDB nodes take the precision from the message for 1.x, and ignore it for Flux and 2.0. */
const IN_MILLISECONDS = { precision: 'ms' };

const FORMATTERS = {
  messages: ({ points }) => points.map((point) => ({ topic: point.id, payload: point.value, point })),
  list: ({ points }) => [{ payload: points }],
  influx: (reading) => [{ payload: [influxOfReading(reading)], ...IN_MILLISECONDS }],
} satisfies Record<string, (reading: Reading) => Message[]>;

export = (RED: NodeAPI): void => {
  const start: Start = (host, onClose) => {
    // No `pollerOf`: a table's points are those of the state as it comes, to which a flow may have added.
    const { identify, isRunning } = surroundingsOf(RED, host.node);
    const flattener = new Flattener(host.config, { identify, isRunning });
    const { format, language } = flattener.config;
    host.language = language;
    if (format === 'messages') onClose(adaptPointsToWidgets(RED));
    const messagesOf = (reading: Reading): Message[] =>
      reading.points.length > 0 ? FORMATTERS[format](reading).map(aboutDevice(reading)) : [];

    const closing = new AbortController();
    onClose(() => closing.abort());
    onClose(
      onPoll(RED, host.node, (poll) => {
        if (poll.state) return;
        // A node that a deploy starts again is about to send new values.
        void deployGate(RED)(closing.signal, host.node).then(() => {
          if (closing.signal.aborted || isRunning(poll.deviceNode)) return;
          for (const message of flattener.takeStop(poll).flatMap(messagesOf)) host.send(1, message);
        });
      }),
    );

    const events = new InfluxEvents();
    let hasMatched = false;
    const take: Handler = (msg, reply) => {
      const message = readMessage(msg);
      const readings = flattener.read(message);
      for (const content of readings.flatMap(messagesOf)) {
        hasMatched = true;
        reply(1, content);
      }
      const rows = format === 'influx' ? eventRowsOf(message, identify, new Date().toISOString()) : [];
      const payload = rows.map(({ row, id }) => events.pointOf(row, id));
      if (payload.length > 0) reply(1, { topic: msg.topic ?? '', payload, ...IN_MILLISECONDS });
      if (hasMatched) host.hideStatus();
      else if (readings.length > 0) host.status('yellow', NO_MATCH);
    };
    return { commands: { read: take }, otherwise: take, alsoTakes: 'replies' };
  };
  defineNode(RED, 'substation-points', start, { drains: true });
};

/** From the reading, because the outage of a site names no device. */
function aboutDevice({ origin }: Reading): (content: Message) => Message {
  const { topic, site } = origin;
  return (content) => ({ topic, device: tagOf(origin), ...(site !== null && { site }), ...content });
}
