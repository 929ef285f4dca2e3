const { Escalation, MemoryStore } = require('#src/index');
const { tagOf } = require('#src/live/origin');
const { Desk, RELAY } = require('../support/alarm-desk');

const STEPS = [
  { after: 0, to: 'duty' },
  { after: 60, to: 'chief' },
  { after: 120, to: 'director' },
];

/** An alarm list and an escalation that knows it only by its transitions. The host's clock can be set. */
class OnCall extends Desk {
  sent = [];
  heard = [];
  clockError = 0;
  store = new MemoryStore();
  #trips = 0;

  static async start(config = {}, listConfig = {}) {
    const onCall = new OnCall({ combineTrips: true, ...listConfig });
    onCall.config = { steps: STEPS, ...config };
    onCall.manager.transitions.listen(({ transition, origin, eventId, tripId }) => {
      const message = { payload: transition, device: tagOf(origin), eventId, tripId };
      onCall.heard.push(message);
      onCall.escalation.take(message);
    });
    await onCall.boot();
    return onCall;
  }

  async boot() {
    const { clock } = this;
    const power = (this.power = { isOn: true });
    this.escalation = new Escalation(this.config, {
      store: this.store,
      clock: {
        now: () => clock.now(),
        epoch: () => clock.epoch() + this.clockError,
        after: (delay, callback) => clock.after(delay, () => power.isOn && callback()),
      },
    });
    this.escalation.messages.listen((message) => this.sent.push(message));
    await this.escalation.restored;
  }

  async powerCut(seconds, clockError = this.clockError) {
    this.power.isOn = false;
    await this.wait(seconds);
    this.clockError = clockError;
    await this.boot();
  }

  wait(seconds) {
    return this.clock.advance(1000 * seconds);
  }

  get recipients() {
    return this.sent.map(({ to }) => to);
  }

  /** Gives the function that brings the trip's record. */
  trip(unit = 1, name = `Feeder ${unit}`) {
    const [device, tripId] = [{ ...RELAY, unit, name }, `trip${++this.#trips}`];
    const take = (point, fields) =>
      this.manager.take({ device, tripId, payload: { timestamp: this.now, point, ...fields } });
    take('trip.overcurrent1', { value: true, previous: false });
    take('trip.overcurrent1', { value: false, previous: true });
    const record = {
      id: tripId,
      time: '2026-03-05T14:07:09.120+02:00',
      type: 'overcurrent1',
      phases: ['A', 'B'],
    };
    const measured = { ...record, primary: { ia: 2400, ib: 2300, ic: 100 } };
    return () => take('fault', { value: 'overcurrent1', severity: 'alarm', record: measured });
  }

  /** The reply, and its acknowledgement at the list. */
  reply(message) {
    const { alarms, user } = this.escalation.reply(message);
    this.manager.operate('acknowledge', alarms, user);
    return user;
  }
}

module.exports = { OnCall };
