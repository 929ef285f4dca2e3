const { Poller } = require('#src/index');
const { EventFeed } = require('#src/records/event-feed');
const { describeChange } = require('#src/reports/setting-change');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { Rig } = require('./rig');

/** Simulated РС80 on a line whose frames take their time, each with a poller and a feed as its node has. */
class RelayLine {
  /** `{ at, unit, ...event }`, in the order in which they were sent. */
  events = [];

  /** @param oldRecords how many faults each journal holds at the start */
  constructor(count, { baudRate = 19200, transport, oldRecords = 0, inStation, timeout, ...polling } = {}) {
    const rig = (this.rig = new Rig({ baudRate, timeout, ...(transport && { transport }) }));
    this.clock = rig.clock;
    rig.deliver = (reply, { frame }) =>
      reply && rig.emit(reply, (10_000 * (frame.length + reply.length)) / baudRate);
    this.relays = Array.from({ length: count }, (_, index) => {
      const unit = index + 1;
      const { device, simulated } = rig.simulate('rs80', { unit });
      SIMULATOR_COMMANDS.setSettings(simulated, { 'overcurrent1.delay': 0 });
      for (let old = 0; old < oldRecords; old++) simulated.fault({ current: 10 + old, reclose: 'none' });
      simulated.set({ 'unacknowledged.overcurrent1': false, 'trip.overcurrent1': false });
      const feed = new EventFeed(new Poller(device, polling), inStation ? { describeChange } : {});
      feed.events.listen((event) => this.events.push({ at: this.clock.now(), unit, ...event }));
      return { device, simulated, feed };
    });
  }

  /** Resolves when each has had a `fault` event, with the events since the trip and their times from it. */
  async trip(units, fault = { reclose: 'none' }) {
    const [start, from] = [this.clock.now(), this.events.length];
    const eventsOf = (wanted) =>
      this.events
        .slice(from)
        .filter(({ point, active }) => point === wanted && active)
        .map((event) => ({ ...event, at: event.at - start }));
    for (const unit of units) this.relays[unit - 1].simulated.fault(fault);
    const isRecorded = (unit) => eventsOf('fault').some((event) => event.unit === unit);
    await this.clock.until(() => units.every(isRecorded), 200_000);
    return { alarms: eventsOf('unacknowledged.overcurrent1'), records: eventsOf('fault') };
  }

  acknowledge() {
    for (const { simulated } of this.relays) simulated.set({ 'unacknowledged.overcurrent1': false });
  }
}

module.exports = { RelayLine };
