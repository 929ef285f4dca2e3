import type { NodeAPI } from 'node-red';
import { auditLine, type AuditEvent } from '../src/commands/audit';
import { REPEAT_PERIOD } from '../src/station/state';
import type { Station } from '../src/station/station';
import { label } from '../src/support/label';
import { badProperty } from '../src/support/properties';
import { levelsOf } from '../src/support/topic';
import { showStationStatus } from './runtime/bays-status';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import { DEPLOYS } from './runtime/deploys';
import { OUTPUT } from './runtime/device-node';
import type { Message } from './runtime/host';
import { receiversOf } from './runtime/receivers';
import { stationReport } from './runtime/report-commands';
import { SETTLING_TIME } from './runtime/station-problems';
import { registerOutlet, runningStation } from './runtime/stations';

/** Milliseconds for which the first state waits for the devices' first polls. */
const FIRST_POLLS = 2000;

const NO_STATION = label(
  '"station" is missing, disabled or badly configured. Open the node and choose a station.',
  'Подстанция "station" не задана, отключена или настроена с ошибкой. Откройте узел и выберите подстанцию.',
);

export = (RED: NodeAPI): void => {
  const start: Start = (host, onClose) => {
    const id = host.properties.text('station', label('a station', 'подстанция'));
    host.takeTopic('station');
    const { node } = host;
    const running = (): Station => {
      const station = runningStation(id);
      if (!station) throw badProperty('station', NO_STATION);
      return station;
    };
    const about = (station: Station | undefined, more: object = {}): Message => {
      const simulated = station?.members.some(({ device }) => device.bus.isSimulated) ?? false;
      const name = node.name || (station?.name ?? '');
      return { device: { ...host.ownTag(simulated), name, ...more }, deviceNode: node.id };
    };
    const stateMessage = (station: Station): Message => ({
      ...about(station, { bays: station.layout }),
      payload: station.state,
    });

    const startedAt = performance.now();
    let sent = { state: '', at: -Infinity };
    let isMissed = false;
    const review = (): void => {
      const [station, now] = [runningStation(id), performance.now()];
      host.language = station?.language ?? host.language;
      if (!station) {
        if (isMissed || DEPLOYS.isUnderWay || now < startedAt + SETTLING_TIME) return;
        isMissed = true;
        const error = badProperty('station', NO_STATION);
        host.status('red', error.brief, 'ring');
        host.raise(error);
        return;
      }
      isMissed = false;
      if (sent.state === '' && !station.isKnown && (!station.isLoaded || now < startedAt + FIRST_POLLS)) {
        host.status('grey', label('waiting for a reading', 'ожидание данных'), 'ring');
        return;
      }
      showStationStatus(host, station);
      const state = JSON.stringify({ ...station.state, timestamp: undefined });
      if (state === sent.state && now < sent.at + REPEAT_PERIOD) return;
      sent = { state, at: now };
      host.send(OUTPUT.state, stateMessage(station));
    };
    const timer = setInterval(review, 1000);
    onClose(() => clearInterval(timer));
    onClose(
      DEPLOYS.changed.listen(() => {
        // A receiver that this deploy has started knows no state yet.
        if (DEPLOYS.isUnderWay || sent.state === '') return;
        sent.at = -Infinity;
        review();
      }),
    );
    onClose(
      registerOutlet(id, {
        ...{ node, topic: host.topic, review, ...receiversOf(RED, node, [OUTPUT.events]) },
        raise: (error) => host.raise(error),
        send({ payload, eventId }) {
          if (payload.point.startsWith('audit.')) host.log(auditLine(payload as AuditEvent));
          const topic = `${host.topic}/${levelsOf(payload.point)}`;
          host.send(OUTPUT.events, { topic, ...about(runningStation(id)), payload, eventId });
        },
      }),
    );

    const read: Handler = async (_msg, reply) => {
      const station = running();
      await station.read();
      reply(OUTPUT.state, stateMessage(station));
    };
    const answering =
      (command: (station: Station, msg: Message) => Promise<unknown>): Handler =>
      async (msg, reply) => {
        const station = running();
        reply(OUTPUT.replies, { ...about(station), payload: await command(station, msg) });
      };
    const closing = new AbortController();
    onClose(() => closing.abort());
    return {
      commands: {
        read,
        tag: answering(({ tagging }, msg) => tagging.tag(msg.payload, msg)),
        untag: answering(({ tagging }, msg) => tagging.untag(msg.payload, msg)),
        settingReport: answering((station, msg) => stationReport(station, msg, closing.signal)),
      },
      otherwise: read,
    };
  };
  defineNode(RED, 'substation-bays', start);
};
