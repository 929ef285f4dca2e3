const { AlarmManager } = require('#src/index');
const { VirtualClock } = require('./virtual-clock');

const RELAY = { model: 'rs80', unit: 1, name: 'Feeder 1', simulated: false };
const INPUTS = { model: 'k3201', unit: 5, name: '', simulated: false };
const TRIP = 'trip.overcurrent1';
const TRIP_ID = 'rs80/1/trip/overcurrent1';

/** An alarm list on a virtual clock, fed with messages as device nodes send them. */
class Desk {
  transitions = [];

  constructor(config = {}, { clock = new VirtualClock(), isRunning } = {}) {
    this.clock = clock;
    this.manager = new AlarmManager(config, { clock, isRunning });
    this.operator = this.manager.operator;
    this.manager.transitions.listen(({ transition }) => this.transitions.push(transition));
  }

  get now() {
    return new Date(this.clock.epoch()).toISOString();
  }

  get told() {
    return this.transitions.map(({ transition }) => transition);
  }

  /** One field of each row, or an array of several. */
  column(...fields) {
    return this.manager.alarms.map((row) =>
      fields.length === 1 ? row[fields[0]] : fields.map((f) => row[f]),
    );
  }

  event(point, value, { device = RELAY, site, deviceNode, ...fields } = {}) {
    const active = value !== false && value !== 'good';
    const severity = active ? 'alarm' : 'info';
    const payload = {
      timestamp: this.now,
      point,
      value,
      previous: null,
      label: point,
      severity,
      active,
      ...fields,
    };
    const topic = `${device.model}/${device.unit}/${point.replaceAll('.', '/')}`;
    this.manager.take({ topic, device, site, deviceNode, payload });
  }

  async state(values, { device = RELAY, ...rest } = {}) {
    const payload = { timestamp: this.now, quality: 'good', ...values };
    this.manager.take({ topic: `${device.model}/${device.unit}`, device, payload, ...rest });
    await this.clock.advance(100);
  }

  /** A new list with what this one has saved. */
  restart(config) {
    this.manager.close();
    const next = new this.constructor(config, { clock: this.clock });
    next.manager.restore(JSON.parse(JSON.stringify(this.manager.save())));
    return next;
  }
}

module.exports = { Desk, INPUTS, RELAY, TRIP, TRIP_ID };
