const { History } = require('#src/history/history');
const { TimeZone } = require('#src/support/time-zone');
const { VirtualClock } = require('../support/virtual-clock');

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const START = Date.parse('2026-03-05T12:00:00Z');
const open = [];

/** A history on virtual time, fed with the states of a meter. Call `TrendRig.closeAll` after each test. */
class TrendRig {
  problems = [];

  constructor(directory, { config = {}, start = START, zone = 'UTC' } = {}) {
    this.clock = new VirtualClock(new Date(start).toISOString());
    const timezone = new TimeZone(zone);
    this.history = new History(directory, { clock: this.clock, zone: () => timezone });
    this.history.problems.listen((error) => this.problems.push(error));
    this.recorder = this.history.addRecorder(config);
    open.push(this.history);
  }

  static async closeAll() {
    for (const history of open.splice(0)) await history.close();
  }

  /** @param values null for an offline state */
  state(time, values, more = {}) {
    const payload = { timestamp: new Date(time).toISOString(), quality: values ? 'good' : 'offline', values };
    this.recorder.take({ topic: 'meter', payload, ...more });
  }

  /** One reading of `meter/values/x` each period, written every five minutes. */
  async feed(from, to, valueAt, period = SECOND) {
    for (let time = from; time < to; time += period) {
      this.state(time, { x: valueAt(time) });
      if ((time + period - from) % (5 * MINUTE) === 0) await this.history.trends.write();
    }
  }

  /** Each row as `[min, mean, max]`, or null. */
  async trend(from, to, step, point = 'meter/values/x') {
    const rows = await this.history.trend({ point, from, to, step });
    return rows.map(({ min, mean, max }) => (mean === null ? null : [min, mean, max]));
  }
}

module.exports = { TrendRig, START, SECOND, MINUTE, HOUR, DAY };
