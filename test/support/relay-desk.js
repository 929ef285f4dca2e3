const { Desk, RELAY, TRIP } = require('./alarm-desk');

const LATCH = 'unacknowledged.overcurrent1';
const LATCH_ID = 'rs80/1/unacknowledged/overcurrent1';
const TYPES = { 1: 'overcurrent1', 5: 'earthFault1', 18: 'autoreclose1Failed', 19: 'autoreclose1Succeeded' };

/** A fault record as a journal node gives it. The relay's clock is years off. */
function record(number, { code = 1, serial = 8001, journal = 'faults', ...fields } = {}) {
  return {
    id: `rs80-${serial}-1-${journal}-${String(number).padStart(16, '0')}`,
    time: new Date(Date.UTC(2020, 0, 1, 10, number, 0, 120)).toISOString().replace('Z', '+02:00'),
    ...{ label: 'Overcurrent 1', code, type: TYPES[code], phases: code === 1 ? ['A', 'B'] : [] },
    primary: code < 16 ? { ia: 2400 + number, ib: 2380, ic: 90, i0: 12.5, u0: 0 } : null,
    ...fields,
  };
}

/** A desk that is told of one relay's trips. Each poll is a second after the one before. */
class RelayDesk extends Desk {
  get horn() {
    return this.manager.counts.horn;
  }

  /** Sends the events of one poll, and gives its timestamp. */
  async poll(flags = {}, previous) {
    await this.clock.advance(1000);
    for (const [point, value] of Object.entries(flags)) {
      const severity = value ? (point.startsWith('pickup') ? 'warning' : 'alarm') : 'info';
      this.event(point, value, {
        previous: previous === undefined ? !value : previous,
        severity,
        label: undefined,
      });
    }
    return this.now;
  }

  fault(timestamp, fault, fields) {
    const about = { timestamp, time: fault?.time ?? null, record: fault, label: 'Fault', ...fields };
    this.event('fault', fault?.type ?? 'overcurrent1', about);
  }

  journal(payload, rest) {
    this.manager.take({ topic: 'rs80/1', device: RELAY, journal: 'faults', payload, ...rest });
  }
}

module.exports = { LATCH, LATCH_ID, RelayDesk, record, TRIP };
